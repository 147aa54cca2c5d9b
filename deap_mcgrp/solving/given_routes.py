"""Prices a table of routes: one that goes street by street, or a planner's lists of tasks."""

from collections.abc import Mapping, Sequence

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.plus.reordering import Reordering
from deap_mcgrp.formats.results.relocating import relocated
from deap_mcgrp.formats.results.route_edits import with_moves
from deap_mcgrp.formats.results.route_lists import ListedRoute, read_lists, start_of
from deap_mcgrp.formats.results.route_table import RouteTable, UndrivableError
from deap_mcgrp.formats.results.routes_csv import follow_routes, with_ids
from deap_mcgrp.model.amounts.quantities import counted, spoken
from deap_mcgrp.model.audit.auditor import Verdict
from deap_mcgrp.model.distances.completing import completed
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start

_MOST_OVER_BEST = 1.5  # times the cost of the best order. A list that costs more has no order


class GivenRoutes:
    """Raises UndrivableError if a route's vehicle is not known."""

    def __init__(self, table: RouteTable, network: Network) -> None:
        self._legs, self._faults = None, []
        if table.is_street_by_street:
            try:
                self._legs = follow_routes(table, network.instance)
                table = with_ids(table, self._legs)
            except UndrivableError as error:
                self._faults.append(str(error))
                table = with_moves(table)
        moved = sum(row.is_moved for row in table.served)
        self._notes = [
            f"{counted(moved, 'task')} moved by hand, and fitted in at least cost"
        ] * bool(moved)
        table, self.findings = relocated(table, network.instance)
        if table.is_altered:
            self._legs, self._faults = None, []
        self._table, self._instance = table, network.instance
        self._lists, self.unread = read_lists(table, network)
        if network.instance.days and not any(row.day for row in table.served):
            self._notes.append("it has no day column, so its routes are dealt out to the days")

    @property
    def start(self) -> Start:
        return start_of(self._instance, self._table, self._lists)

    def priced(self, encoding: Encoding) -> Verdict:
        """Its one plan. The search fills in what a list leaves open, and the audit prices that."""
        if self._legs:
            days = {route.label: route.day for route in self._lists}
            pairs = zip(self._legs, self._table.routes.items(), strict=True)
            first = bool(self._instance.days)
            routes = [(*one, days.get(label, rows[0].day or first)) for one, (label, rows) in pairs]
            return encoding.auditor.of_legs(routes)._replace(notes=self._notes)
        plan, notes = _in_some_order(self._table, self._lists, encoding)
        plans, broken, _ = encoding.auditor.of_routes(plan.routes)
        return Verdict(plans, [*self._faults, *self.unread, *broken], [*self._notes, *notes])


def price_routes(table: RouteTable, encoding: Encoding) -> Verdict:
    """A table that was made for another town is at fault, even if its streets are found."""
    given = GivenRoutes(table, encoding.network)
    plans, faults, notes = given.priced(encoding)
    plans = plans if faults else list(map(encoding.explained, plans))
    return Verdict(plans, [*given.findings, *faults], notes)


def _in_some_order(
    table: RouteTable, lists: Sequence[ListedRoute], encoding: Encoding
) -> tuple[Plan, list[str]]:
    network, instance = encoding.network, encoding.instance
    has_stops = any(route.stops for route in lists)
    lists_all_stops = has_stops and not table.is_altered
    routes = [
        completed(network, vehicle, tasks, stops if stops or lists_all_stops else None).on(day)
        for _, vehicle, tasks, stops, _, day in lists
    ]
    listed = Plan.of(instance, routes, encoding.rules)
    notes = ["the driving between its tasks is taken to be the shortest"]
    if instance.facilities and not has_stops:
        notes.append(f"it lists no {instance.stop_kind} stops, so the best are made")
    if table.is_numbered or table.is_street_by_street or has_stops:
        return listed, notes
    reordering, pairs = Reordering(encoding), zip(lists, routes, strict=True)
    ordered = (route if given.in_order else reordering.best(route) for given, route in pairs)
    best = Plan.of(instance, ordered, encoding.rules)
    if best.cost >= listed.cost:
        return listed, notes
    as_listed, at_best = (spoken(plan.cost, instance.units.cost) for plan in (listed, best))
    positions = {task.id: at for at, task in enumerate(instance.tasks)}
    is_sorted = all(_is_sorted(route, positions, instance.names) for route in lists)
    if table.is_interleaved or is_sorted or listed.cost > _MOST_OVER_BEST * best.cost:
        notes.append("its rows seem to be in no order, so the best order that we find is priced")
        return best, [*notes, f"as listed it would cost {as_listed}; a step column fixes the order"]
    return listed, [*notes, f"it is priced as listed. In the best order it costs {at_best}"]


def _is_sorted(route: ListedRoute, positions: dict[str, int], names: Mapping[str, str]) -> bool:
    """As the table of streets is, by id, or by name if it has several."""
    ids = [task.id for task, _ in route.tasks]
    own = [names.get(key, "").casefold() for key in ids]
    is_by_name = len(set(own)) > 1 and own == sorted(own)
    return is_by_name or ids in (sorted(ids, key=positions.__getitem__), sorted(ids, key=str))
