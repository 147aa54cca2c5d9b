"""A planner's list of the tasks of each route, without the driving between them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deap_mcgrp.formats.results.route_days import dealt_days
from deap_mcgrp.formats.results.route_table import (
    DRIVE,
    IN_ORDER,
    SERVE,
    RouteRow,
    RouteTable,
    vehicle_of,
)
from deap_mcgrp.model.amounts.quantities import first_few
from deap_mcgrp.model.distances.completing import Listed, fitted_in, nearest_first
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Stop
from deap_mcgrp.model.plans.start import Start, StartRoute
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Node, Task
from deap_mcgrp.model.town.week import written

_PART = re.compile(r"(.+)\.\d+")  # of a layer's line that `convert` has cut


class ListedRoute(NamedTuple):
    label: str  # as the table has it
    vehicle: Vehicle
    tasks: list[Listed]
    stops: list[Stop]
    rows: dict[str, list[RouteRow]]  # of each task, by pass
    day: int

    @property
    def in_order(self) -> tuple[tuple[str, Node | None], ...]:
        rows = {key: iter(own) for key, own in self.rows.items()}
        locked = (one for one in self.tasks if next(rows[one[0].id]).lock == IN_ORDER)
        return tuple((task.id, start) for task, start in locked)


def read_lists(table: RouteTable, network: Network) -> tuple[list[ListedRoute], list[str]]:
    """With the faults of rows that are left out, or taken in another direction."""
    instance, routes, faults = network.instance, list[ListedRoute](), list[str]()
    index, strangers = _Index(instance), list[RouteRow]()
    for label, rows in table.routes.items():
        route = ListedRoute(label, vehicle_of(instance, rows), [], [], {}, rows[0].day)
        for row in (row for row in rows if row.action != DRIVE):
            tasks = index.tasks(row) if row.action == SERVE else []
            if not tasks and (node := index.facility(row)) is not None:
                route.stops.append(Stop(len(route.tasks), node))
            elif not tasks:
                strangers.append(row)
            if len(tasks) > 1:
                tasks = nearest_first(network, route.vehicle, route.tasks, tasks)
            for task in tasks:
                if hindrance := instance.hopeless.get(task.id):
                    if row.lock:
                        cause = f"task {task.id} is locked, but {hindrance.cause}"
                        raise InputError.at(table.source, row.line, cause)
                    faults.append(row.fault(f"task {task.id} {hindrance.cause}"))
                    continue
                if len(own := route.rows.setdefault(task.id, [])) == instance.passes(task.id):
                    own[0] = own[0]._replace(lock=own[0].lock or row.lock)
                    times = "too often" if own[1:] else "twice"
                    faults.append(row.fault(f"route {row.route} lists {task.id} {times}"))
                    continue
                own.append(row)
                start = _start(network, task, row)
                if start is None and row.start and len(tasks) == 1:
                    faults.append(row.fault(f"{task.id} cannot be served from {row.start}"))
                route.tasks.append((task, start))
        if moved := {
            key
            for key, own in route.rows.items()
            if all(row.is_moved and row.lock != IN_ORDER for row in own)
        }:
            route.tasks[:] = fitted_in(network, route.vehicle, route.tasks, moved)
        routes.extend([route] if route.tasks else [])
    if instance.days and not any(route.day for route in routes):
        days = dealt_days(instance, [(one.label, one.vehicle, [*one.rows]) for one in routes])
        routes = [route._replace(day=day) for route, day in zip(routes, days, strict=True)]
    return routes, [*_described(instance, strangers), *faults]


def start_of(instance: Instance, table: RouteTable, lists: Sequence[ListedRoute]) -> Start:
    """A task that too many routes list belongs to the first."""
    homes: dict[str, list[RouteRow]] = defaultdict(list)
    routes, locked_days = [], defaultdict[str, list[int]](list)
    for route in lists:
        kept = []
        for task, row in ((task, row) for task, own in route.rows.items() for row in own):
            locked_days[task] += [route.day] * bool(row.lock and instance.days)
            if row.lock and not instance.may_have(task, locked_days[task]):
                days = written(instance.days, sorted(locked_days[task]))
                cause = f"{task} is locked to the days {days}, which fit none of its patterns"
                raise InputError.at(table.source, row.line, cause)
            if len(homes[task]) < instance.visits(task):
                homes[task].append(row)
                kept.append((task, row))
            elif row.lock:
                first = homes[task][0]
                cause = f"{task} is locked to route {row.route}, but line {first.line} gives it"
                raise InputError.at(table.source, row.line, f"{cause} to route {first.route}")
        tasks, locked = tuple(task for task, _ in kept), tuple(x for x, row in kept if row.lock)
        names, vehicle = table.names[route.label], route.vehicle.name
        routes.append(StartRoute(*names, tasks, locked, route.in_order, vehicle, route.day))
    return Start(tuple(routes))


def _start(network: Network, task: Task, row: RouteRow) -> Node | None:
    starts = (start for start, _ in task.ways if (task.id, start) in network.passages)
    return next((start for start in starts if str(start) == row.start), None)


def _described(instance: Instance, rows: list[RouteRow]) -> Iterable[str]:
    streets, groups = {str(link.id) for link in instance.links}, defaultdict(list)
    for row in rows:
        if row.action != SERVE:
            fault = f"no {row.action}"
        elif not (row.id or row.start or row.end):
            yield row.fault("the row names no task, since its id is blank")
            continue
        else:
            fault = "not to be served" if row.id in streets else "not in the instance"
        groups[fault].append(row)
    for fault, own in groups.items():
        names = [row.id or "-".join(dict.fromkeys((row.start, row.end))) for row in own]
        yield own[0].fault(f"{fault}: {first_few(names)}")


class _Index:
    def __init__(self, instance: Instance) -> None:
        self._by_id: dict[str, list[Task]] = defaultdict(list)
        self._by_ends: dict[frozenset[str], list[Task]] = defaultdict(list)
        for task in instance.tasks:
            self._by_ends[frozenset(map(str, task[1:3]))].append(task)
            if part := _PART.fullmatch(str(task.id)):
                self._by_id[part[1]].append(task)
        self._by_id |= {str(task.id): [task] for task in instance.tasks}
        self._by_name: dict[str, list[Task]] = defaultdict(list)
        for task in instance.tasks:
            self._by_name[instance.names.get(task.id, "").casefold()].append(task)
        self._facilities = {
            label.casefold(): node
            for node, _, name in instance.facilities.values()
            for label in filter(None, (name, str(node)))
        }

    def tasks(self, row: RouteRow) -> list[Task]:
        if row.id:
            found = self._by_id.get(row.id) or self._by_id.get(row.id.removesuffix(".0"))
            return found or (
                [] if self.facility(row) is not None else self._by_name.get(row.id.casefold(), [])
            )
        parallel = self._by_ends.get(frozenset((row.start, row.end)), [])
        parallel.sort(key=lambda task: not task.two_way and str(task.start) != row.start)
        return [parallel.pop(0)] if len(parallel) > 1 else parallel

    def facility(self, row: RouteRow) -> Node | None:
        label = row.id if row.action == SERVE else row.start or row.id
        return self._facilities.get(label.casefold())
