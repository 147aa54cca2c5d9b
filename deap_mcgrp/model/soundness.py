"""What holds for every instance, however it was made, so that nothing later has to check it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from deap_mcgrp.model.errors import InputError, TaskError, UnreachableError
from deap_mcgrp.model.streets import Link, Node, Task, arcs
from deap_mcgrp.model.units import Amount, Unit


def check_types(
    vehicles: object, rows: Sequence[Link | Task], labels: Iterable[object], texts: Iterable[object]
) -> None:
    if vehicles is not None and not (type(vehicles) is int and vehicles > 0):
        raise InputError(f"vehicles must be None or a count from 1 up, not {vehicles!r}")
    for word in chain(labels, *(row[:3] for row in rows)):
        if not isinstance(word, int | str):
            raise InputError(f"an id or node must be text or a whole number, not {word!r}")
    for row in rows:
        if not isinstance(row.two_way, int) or row.two_way not in (0, 1):
            raise InputError(f"two_way of {row.id} must be true or false, not {row.two_way!r}")
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"a name or credit must be text, not {text!r}")


def check_tasks(
    depot: Node, links: Sequence[Link], tasks: Sequence[Task], capacity: Amount, unit: Unit
) -> None:
    known, ticks = set(links), unit.ticks
    seen: set[str] = set()
    for index, task in enumerate(tasks):
        if task.id in seen:
            fault = "is listed twice"
        elif (task.start != task.end or task.cost) and task.link not in known:
            fault = "lies neither at a node nor on a link of the same id, ends and cost"
        else:
            seen.add(task.id)
            continue
        raise TaskError(f"task {task.id} {fault}", index)
    if causes := dict(_unreachable(depot, links, tasks)):
        raise UnreachableError("\n".join(causes.values()), causes)
    for index, task in enumerate(tasks):
        if ticks(task.demand) > ticks(capacity):
            fault = f"has demand {task.demand}, over the capacity of {capacity}"
            advice = "split its row into parts that each fit in a vehicle, or raise the capacity"
            raise TaskError(f"task {task.id} {fault}; {advice}", index)


def check_reverse_costs(links: Sequence[Link], names: Collection[str]) -> None:
    counts = Counter(link.id for link in links if link.id in names)
    reversible = {link.id for link in links if link.two_way and link.start != link.end}
    for name in names:
        if counts[name] != 1 or name not in reversible:
            raise InputError(f"a reverse cost needs one two-way link with two ends, not {name!r}")


def _unreachable(
    depot: Node, links: Sequence[Link], tasks: Sequence[Task]
) -> Iterator[tuple[int, str]]:
    reached = _reachable(depot, [(start, end) for start, end, _ in arcs(links)])
    returning = _reachable(depot, [(end, start) for start, end, _ in arcs(links)])
    for index, (name, start, end, *_) in enumerate(tasks):
        if start not in reached:
            fault = f"cannot be reached: no way leads from the depot to node {start}"
        elif end not in returning:
            fault = f"cannot be left: no way leads from node {end} to the depot"
        else:
            continue
        yield index, f"task {name} {fault}"


def _reachable(source: Node, steps: list[tuple[Node, Node]]) -> set[Node]:
    successors = defaultdict(list)
    for start, end in steps:
        successors[start].append(end)
    reached, frontier = {source}, {source}
    while frontier:
        frontier = {end for start in frontier for end in successors[start]} - reached
        reached |= frontier
    return reached
