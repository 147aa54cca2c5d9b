"""Makes a route of what a planner lists: the best directions and stops for that order."""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from itertools import accumulate

import numpy as np

from deap_mcgrp.model.audit.faults import delays
from deap_mcgrp.model.audit.pricing import Passage, cheapest, drive, service_of
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.route import Route, Stop, Visit
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Node, Task

Listed = tuple[Task, Node | None]  # with the end that it is served from, if that is known


def completed(
    network: Network, vehicle: Vehicle, tasks: Sequence[Listed], stops: Sequence[Stop] | None = None
) -> Route:
    """With no `stops`, it makes those that it must. The last stop at a tip may be left out."""
    are_given = stops is not None
    if stops is None:
        stops = _best_stops(network, vehicle, tasks, _best_passages(network, vehicle, tasks, ()))
    passages = _best_passages(network, vehicle, tasks, stops)
    visits = [_visit(task, one) for (task, _), one in zip(tasks, passages, strict=True)]
    fixed = len(stops) * are_given
    if network.instance.tips and not (stops and stops[-1].after == len(tasks)):
        stops = [*stops, Stop(len(tasks), network.last_tip(passages[-1].row, vehicle))]
    route = drive(network, vehicle, visits, stops)
    if any(delays(network.instance, route)):
        others = (drive(network, vehicle, *one) for one in _on_time(network, route, tasks, fixed))
        return next((other for other in others if not any(delays(network.instance, other))), route)
    return route


def _visit(task: Task, passage: Passage) -> Visit:
    return Visit(task, *(passage.arc[:2] if passage.arc else task[1:3]))


def _on_time(
    network: Network, route: Route, tasks: Sequence[Listed], fixed: int
) -> Iterator[tuple[list[Visit], list[Stop]]]:
    """Other directions and facilities that keep the windows, cheapest first, but for the break.

    The first `fixed` stops stay as they are.
    """
    instance, vehicle = network.instance, network.instance.vehicle_named[route.vehicle]
    clock, home = instance.clock, network.ends[vehicle.ends]
    distance, duration = network.travel(vehicle)
    choices: list[list[tuple[Visit | Stop, Passage]]] = [
        [(_visit(task, one), one) for one in network.choices(task, start)] for task, start in tasks
    ]
    for at, (after, node) in enumerate(route.stops):
        nodes = [node] if at < fixed else vehicle.stops
        choices.insert(after + at, [(Stop(after, one), network.stops[one]) for one in nodes])
    # Each is a cost, a time, a row, and what led there. None is both dearer and later than another.
    labels: list[tuple[int, int, int, tuple[Visit | Stop, ...]]]
    labels = [(0, clock.hours(vehicle).earliest, home.row, ())]
    for own in choices:
        before, labels = labels, []
        for deed, (column, next_row, *_) in own:
            earliest, latest, takes = service_of(clock, deed)
            options = [
                (cost + distance(row, column), max(arrival, earliest) + takes, deeds)
                for cost, time, row, deeds in before
                if (arrival := time + duration(row, column)) <= latest
            ]
            for cost, time, deeds in non_dominated(options, lambda one: one[:2]):
                labels.append((cost, time, next_row, (*deeds, deed)))
    for *_, deeds in sorted(labels, key=lambda one: one[0] + distance(one[2], home.column)):
        stops = [deed for deed in deeds if isinstance(deed, Stop)]
        yield [deed for deed in deeds if isinstance(deed, Visit)], stops


def nearest_first(
    network: Network, vehicle: Vehicle, before: Sequence[Listed], tasks: Sequence[Task]
) -> list[Task]:
    """An order for tasks that are listed as one, such as a street's pieces, after those before."""
    rows, distances = [network.ends[vehicle.ends].row], network.distances[network.rows_of(vehicle)]
    if before:
        rows = [passage.row for passage in network.choices(*before[-1])]
    left, order = [(task, passage) for task in tasks for passage in network.choices(task)], []
    while left:
        gaps = distances[np.ix_(rows, [passage.column for _, passage in left])].min(axis=0)
        task, passage = left[int(gaps.argmin())]
        order.append(task)
        left, rows = [other for other in left if other[0] is not task], [passage.row]
    return order


def fitted_in(
    network: Network, vehicle: Vehicle, tasks: Sequence[Listed], loose: Container[str]
) -> list[Listed]:
    """The `loose` tasks go where they cost least, either way round. The others keep their order."""
    order = [one for one in tasks if one[0].id not in loose]
    home, distances = network.closings[vehicle.name], network.distances[network.rows_of(vehicle)]
    passages = [home, *(_best_passages(network, vehicle, order, ()) if order else ()), home]
    for task in (task for task, _ in tasks if task.id in loose):
        rows, columns = [one.row for one in passages[:-1]], [one.column for one in passages[1:]]
        direct, choices = distances[rows, columns].astype(np.int64), network.choices(task)
        detours = [
            distances[rows, one.column] - direct + distances[one.row, columns] for one in choices
        ]
        choice, at = divmod(int(np.argmin(detours)), len(rows))
        order.insert(at, (task, None))
        passages.insert(at + 1, choices[choice])
    return order


def _best_passages(
    network: Network, vehicle: Vehicle, tasks: Sequence[Listed], stops: Sequence[Stop]
) -> list[Passage]:
    """Of the tasks alone."""
    choices = [network.choices(*listed) for listed in tasks]
    between = [stop for stop in stops if stop.after < len(tasks)]
    for stop in reversed(between):
        choices.insert(stop.after, [network.stops[stop.node]])
    passages = cheapest(network, vehicle, network.closings[vehicle.name], choices)
    for stop in between:
        del passages[stop.after]
    return passages


def _best_stops(
    network: Network, vehicle: Vehicle, tasks: Sequence[Listed], passages: Sequence[Passage]
) -> list[Stop]:
    if not vehicle.stops:
        return []
    instance, distance = network.instance, network.travel(vehicle).distance
    limits = [(instance.demand_ticks, instance.demand_unit.ticks(vehicle.capacity))]
    for load in (load for load in instance.further_loads if vehicle.name in load.capacities):
        limits.append((load.demands, load.capacities[vehicle.name]))
    loads = [
        ([0, *accumulate(own.get(one.id, 0) for one, _ in tasks)], most) for own, most in limits
    ]
    # By position: the least sum of detours up to and with a stop there, and the stops.
    best: list[tuple[int, tuple[Stop, ...]]] = [(0, ())]
    for at in range(1, len(tasks) + 1):
        first = min(max(bisect_left(own, own[at] - most) for own, most in loads), at - 1)
        total, stops = min(best[first:at], key=lambda one: (one[0], len(one[1])))
        if at < len(tasks):
            row, column = passages[at - 1].row, passages[at].column
            via = {
                node: distance(row, passage.column) + distance(passage.row, column)
                for node, passage in network.stops.items()
            }
            node = min(vehicle.stops, key=via.__getitem__)
            best.append((total + via[node] - distance(row, column), (*stops, Stop(at, node))))
    return list(stops)
