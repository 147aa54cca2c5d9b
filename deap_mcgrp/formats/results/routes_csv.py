"""Follows routes that are given street by street, as `export` writes them in routes.csv."""

from collections import defaultdict

from deap_mcgrp.formats.results.route_table import RouteRow, RouteTable, UndrivableError, vehicle_of
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg, with_turns
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.fleet import REFILL, TIP, Vehicle
from deap_mcgrp.model.town.streets import Arc, Node, Task, arcs


def follow_routes(table: RouteTable, instance: Instance) -> list[tuple[Vehicle, list[Leg]]]:
    streets, routes = _Streets(instance), []
    for name, rows in table.routes.items():
        vehicle, legs = vehicle_of(instance, rows), list[Leg]()
        for row in rows:
            try:
                if not legs and vehicle.name and row.start != str(vehicle.start):
                    raise UndrivableError(
                        f"{vehicle.name} starts at {vehicle.start}, not {row.start}"
                    )
                legs.append(streets.leg(row, legs[-1].end if legs else vehicle.start))
            except UndrivableError as error:
                raise UndrivableError(row.fault(str(error))) from None
        if vehicle.end not in (None, legs[-1].end):
            end = f"{vehicle.end}, where {vehicle.name} must end" if vehicle.name else "the depot"
            raise UndrivableError(f"route {name} ends at {legs[-1].end}, not at {end}")
        routes.append((vehicle, _loops_turned_best(instance, vehicle, legs)))
    return routes


def with_ids(table: RouteTable, followed: list[tuple[Vehicle, list[Leg]]]) -> RouteTable:
    """Each row names the street that it was taken for."""
    routes = {
        name: [row._replace(id=str(leg.id)) for row, leg in zip(rows, legs, strict=True)]
        for (name, rows), (_, legs) in zip(table.routes.items(), followed, strict=True)
    }
    return table._replace(routes=routes)


class _Streets:
    """Finds what each row means. Without ids, its cost tells parallel streets apart."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._tasks = {str(task.id): task for task in instance.tasks}
        self._nodes = {str(node): node for node in instance.nodes}
        self._served: set[str] = set()
        self._between: dict[tuple[str, str], list[tuple[Arc | None, Task | None]]]
        self._between = defaultdict(list)
        links = set(instance.links)
        for arc in arcs(instance.links):
            self._between[str(arc.start), str(arc.end)].append(
                (arc, self._tasks.get(str(arc.link.id)))
            )
        for task in (task for task in instance.tasks if task.link not in links):
            self._between[str(task.start), str(task.end)].append((None, task))

    def leg(self, row: RouteRow, position: Node) -> Leg:
        action = row.action
        if action == "serve" and row.id and row.id not in self._tasks:
            raise UndrivableError(f"the instance has no task {row.id}")
        if row.start != str(position):
            raise UndrivableError(f"route {row.route} jumps from {position} to {row.start}")
        if action in (TIP, REFILL):
            facility = self._instance.facilities.get(position)
            if not facility or action != self._instance.stop_kind or row.end != row.start:
                raise UndrivableError(f"node {row.end} is no {action}")
            return Leg.along(facility)
        if self._instance.matrix and action != "serve":
            end = self._nodes.get(row.end)
            if end is None or not (way := self._instance.matrix.arc(position, end)):
                raise UndrivableError(f"the matrix has no way from {row.start} to {row.end}")
            return Leg(way)
        options = [
            Leg(arc, task if action == "serve" else None)
            for arc, task in self._between.get((row.start, row.end), ())
            if (task if action == "serve" else arc)
        ]
        if not (options := [leg for leg in options if row.id in ("", str(leg.id))]):
            street = f"street {row.id}".strip()
            verb = "served" if action == "serve" and not row.id else "driven"
            raise UndrivableError(f"no {street} may be {verb} from {row.start} to {row.end}")
        leg = min(options, key=lambda leg: self._misfit(leg, row.cost))
        self._served |= {leg.id} if leg.task else set()
        return leg

    def _misfit(self, leg: Leg, stated: Amount | None) -> tuple[bool, Amount]:
        street = leg.task or leg.link
        assert street is not None
        cost = self._instance.cost_from(leg.start, street) + (
            leg.task.service_cost if leg.task else 0
        )
        return bool(leg.task) and leg.id in self._served, abs(cost - (stated or 0))


def _loops_turned_best(instance: Instance, vehicle: Vehicle, legs: list[Leg]) -> list[Leg]:
    """A row cannot say which way round a two-way loop is driven."""

    def price(legs: list[Leg]) -> tuple[int, float]:
        costs = [leg.turn_cost for leg in with_turns(instance, vehicle, legs)]
        return costs.count(None), sum(filter(None, costs))

    for at, leg in enumerate(legs if instance.has_turns else ()):
        if leg.link and leg.start == leg.end:
            ways = ([*legs[:at], Leg(arc, leg.task), *legs[at + 1 :]] for arc in arcs([leg.link]))
            legs = min(ways, key=price)
    return legs
