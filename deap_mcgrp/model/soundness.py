"""What holds for every instance, however it was made, so that nothing later has to check it."""

from collections import defaultdict
from itertools import chain
from typing import TYPE_CHECKING

from deap_mcgrp.model.errors import InputError, TaskError
from deap_mcgrp.model.limits import check_size
from deap_mcgrp.model.totals import check_amounts

if TYPE_CHECKING:
    from deap_mcgrp.model.instance import Instance, Link, Node, Task


def check_instance(instance: "Instance") -> None:
    check_size("nodes", len(instance.nodes))
    _check_types(instance)
    check_amounts(instance)
    _check_tasks(instance)


def _check_types(instance: "Instance") -> None:
    vehicles = instance.vehicles
    if vehicles is not None and not (type(vehicles) is int and vehicles > 0):
        raise InputError(f"vehicles must be None or a count from 1 up, not {vehicles!r}")
    rows: list[Link | Task] = [*instance.links, *instance.tasks]
    keys = chain(instance.coordinates, instance.names, instance.shapes)
    for word in chain([instance.depot], keys, *(row[:3] for row in rows)):
        if not isinstance(word, int | str):
            raise InputError(f"an id or node must be text or a whole number, not {word!r}")
    for row in rows:
        if not isinstance(row.two_way, int) or row.two_way not in (0, 1):
            raise InputError(f"two_way of {row.id} must be true or false, not {row.two_way!r}")
    for text in (instance.credit, *instance.names.values()):
        if not isinstance(text, str):
            raise InputError(f"a name or credit must be text, not {text!r}")


def _check_tasks(instance: "Instance") -> None:
    reached = _reachable(instance.depot, [(start, end) for start, end, _ in instance.arcs()])
    returning = _reachable(instance.depot, [(end, start) for start, end, _ in instance.arcs()])
    links, ticks = set(instance.links), instance.demand_unit.ticks
    seen: set[str] = set()
    for index, task in enumerate(instance.tasks):
        if task.id in seen:
            fault = "is listed twice"
        elif (task.start != task.end or task.cost) and task.link not in links:
            fault = "lies neither at a node nor on a link of the same id, ends and cost"
        elif ticks(task.demand) > ticks(instance.capacity):
            fault = f"has demand {task.demand}, over the capacity of {instance.capacity}"
        elif task.start not in reached:
            fault = f"cannot be reached: no way leads from the depot to node {task.start}"
        elif task.end not in returning:
            fault = f"cannot be left: no way leads from node {task.end} to the depot"
        else:
            seen.add(task.id)
            continue
        raise TaskError(f"task {task.id} {fault}", index)


def _reachable(source: "Node", arcs: "list[tuple[Node, Node]]") -> "set[Node]":
    successors = defaultdict(list)
    for start, end in arcs:
        successors[start].append(end)
    reached, frontier = {source}, {source}
    while frontier:
        frontier = {end for start in frontier for end in successors[start]} - reached
        reached |= frontier
    return reached
