"""What holds for every instance, however it was made, so that nothing later has to check it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from deap_mcgrp.model.errors import InputError, TaskError, UnreachableError
from deap_mcgrp.model.graph import reachable
from deap_mcgrp.model.limits import MOST_MODES
from deap_mcgrp.model.line_graph import LineGraph
from deap_mcgrp.model.streets import Link, Node, Task, arcs
from deap_mcgrp.model.turns import ALLOWED, BANNED, Turn
from deap_mcgrp.model.units import Amount, Unit
from deap_mcgrp.model.validators import is_amount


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
    reached = _reachable(depot, [(start, end) for start, end, *_ in arcs(links)])
    returning = _reachable(depot, [(end, start) for start, end, *_ in arcs(links)])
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
    return reachable([source], successors)


def plain_turn(turn: Any) -> Turn:
    with suppress(TypeError, ValueError):
        nodes, cost, streets = Turn(*turn)
        nodes, streets = tuple(nodes), tuple(streets)
        is_whole = len(nodes) > 2 and len(streets) in (0, len(nodes) - 1)
        is_named = all(isinstance(word, int | str) for word in (*nodes, *streets))
        if is_whole and is_named and (cost in (BANNED, ALLOWED) or is_amount(cost)):
            return Turn(nodes, cost, streets)
    raise InputError(f"a turn must be three nodes and a cost or {BANNED!r}, not {turn!r}")


def check_legal(graph: LineGraph, tasks: Sequence[Task]) -> None:
    causes = {}
    for index, task in enumerate(tasks):
        if not (count := len(graph.modes(task))):
            fault = "cannot be reached or left: every way there and back takes a banned turn"
            causes[index] = f"task {task.id} {fault}"
        elif count > MOST_MODES:
            raise TaskError(f"task {task.id} has over {MOST_MODES} ways to arrive", index)
    if causes:
        raise UnreachableError("\n".join(causes.values()), causes)
