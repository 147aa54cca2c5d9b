"""What holds for every instance, however it was made, so that nothing later has to check it."""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.amounts.validators import AMOUNT, is_amount
from deap_mcgrp.model.errors import InputError, TaskError, UnreachableError
from deap_mcgrp.model.instances.limits import MOST_KINDS, MOST_MODES
from deap_mcgrp.model.town.fleet import (
    ANYWHERE,
    ONE_KIND,
    REFILL,
    TIP,
    Facility,
    Places,
    VehicleType,
)
from deap_mcgrp.model.town.graph import Graph, service_areas, shared_modes
from deap_mcgrp.model.town.guidance import SIDES, Guidance
from deap_mcgrp.model.town.streets import Link, Node, Task
from deap_mcgrp.model.town.terms import Duty, Terms
from deap_mcgrp.model.town.turns import ALLOWED, AS_U_TURN, BANNED, Turn

Joins: TypeAlias = Sequence[tuple[Node, Node]]  # from where to where a way leads
Numbered: TypeAlias = Sequence[tuple[int, Task]]  # tasks, each after its index
_Record = TypeVar("_Record", Terms, Duty)

IN_PASSES = "--split-heavy serves it in several passes"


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


def plain_guidance(given: Any) -> Guidance:
    """A copy whose keys are text, as they are once it is stored."""
    try:
        *tables, on_foot = Guidance(*given)
        copies: list[Any] = [{str(key): text for key, text in dict(one).items()} for one in tables]
    except (TypeError, ValueError):
        raise InputError(f"guidance must be a Guidance of mappings, not {given!r}") from None
    guidance = Guidance(*copies)._replace(on_foot=bool(on_foot))
    for text in (text for one in copies for text in one.values() if not isinstance(text, str)):
        raise InputError(f"guidance must hold text, not {text!r}")
    for side in set(guidance.sides.values()).difference(SIDES):
        raise InputError(f"a side must be left, right or both, not {side!r}")
    return guidance


def check_tasks(links: Sequence[Link], tasks: Sequence[Task]) -> None:
    known = set(links)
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


def check_reach(places: Places, joins: Joins, tasks: Numbered) -> None:
    if causes := dict(_unreachable(places, joins, tasks)):
        raise UnreachableError("\n".join(causes.values()), causes)


def check_demands(tasks: Numbered, capacity: Amount, unit: Unit) -> None:
    for index, task in tasks:
        if unit.ticks(task.demand) > unit.ticks(capacity):
            fault = f"has demand {task.demand}, over the capacity of {capacity}"
            raise TaskError(f"task {task.id} {fault}; {IN_PASSES}", index)


def check_reverse_costs(links: Sequence[Link], names: Collection[str]) -> None:
    counts = Counter(link.id for link in links if link.id in names)
    reversible = {link.id for link in links if link.two_way and link.start != link.end}
    for name in names:
        if counts[name] != 1 or name not in reversible:
            raise InputError(f"a reverse cost needs one two-way link with two ends, not {name!r}")


def _node_areas(places: Places, steps: Joins) -> list[tuple[set[Node], set[Node]]]:
    def at(node: Node | None) -> Collection[Node]:
        return {*places.nodes, *chain(*steps)} if node is None else [node]

    return service_areas(places, steps, lambda node: node, at)


def _unreachable(places: Places, joins: Joins, tasks: Numbered) -> Iterator[tuple[int, str]]:
    areas = _node_areas(places, joins)
    depot = "the depot" if len(places.ends) == 1 else "any vehicle's start"
    home = "the depot" if places.ends == places.around(places.nodes[0]).ends else "a route's end"
    home = f"a tip and on to {home}" if places.must_empty else home
    for index, task in tasks:
        if any(a in there and b in back for there, back in areas for a, b in task.ways):
            continue
        if not any(task.start in reached for reached, _ in areas):
            fault = f"cannot be reached: no way leads from {depot} to node {task.start}"
        else:
            fault = f"cannot be left: no way leads from node {task.end} to {home}"
        yield index, f"task {task.id} {fault}"


def useless_facilities(places: Places, joins: Joins) -> list[Facility]:
    areas = _node_areas(places._replace(must_empty=False), joins) if places.facilities else []
    usable: set[Node] = set().union(*(reached & leavable for reached, leavable in areas))
    return [facility for facility in places.facilities if facility.node not in usable]


def check_fleet(fleet: Sequence[VehicleType], nodes: Collection[Node]) -> None:
    if len(fleet) > MOST_KINDS:
        raise InputError(f"{len(fleet)} kinds of vehicle are more than the limit of {MOST_KINDS}")
    names = Counter(kind.name for kind in fleet if isinstance(kind.name, str))
    for name, count, _, start, end, shift, _ in fleet:
        if not (isinstance(name, str) and name and names[name] == 1):
            raise InputError(f"each kind of vehicle needs a name of its own, not {name!r}")
        if count is not None and not (type(count) is int and count > 0):
            raise InputError(f"the count of {name} must be None or from 1 up, not {count!r}")
        if shift is not None and not is_amount(shift):
            raise InputError(f"the max route cost of {name} must be {AMOUNT}, not {shift!r}")
        for node in start, None if end == ANYWHERE else end:
            if node is not None and not (isinstance(node, int | str) and node in nodes):
                raise InputError(f"{name} starts or ends at node {node!r}, which is on no street")


def check_facilities(
    tips: Sequence[Facility], refills: Sequence[Facility], nodes: Collection[Node]
) -> None:
    if tips and refills:
        raise InputError(ONE_KIND)
    kind, facilities = (TIP, tips) if tips else (REFILL, refills)
    if len(facilities) > MOST_KINDS:
        raise InputError(f"{len(facilities)} {kind}s are more than the limit of {MOST_KINDS}")
    seen = set()
    for node, _, name in facilities:
        if not (isinstance(node, int | str) and node in nodes):
            raise InputError(f"the {kind} at node {node!r} is on no street")
        if node in seen or not isinstance(name, str):
            raise InputError(f"the {kind} at node {node} is listed twice, or its name is no text")
        seen.add(node)


def plain_records(kind: type[_Record], given: Any) -> dict[Any, _Record]:
    """Each may be a mapping of its fields. Those that say nothing are left out."""
    try:
        pairs = dict(given).items()
        records = {key: one if isinstance(one, kind) else kind(**one) for key, one in pairs}
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"expected a {kind.__name__} for each key, not {given!r}") from None
    blank = kind()
    return {key: record for key, record in records.items() if record != blank}


def check_keys(what: str, keys: Iterable[object], known: Collection[object]) -> None:
    for key in (key for key in keys if key not in known):
        raise InputError(f"there is no {what} {key!r}, though something is said of it")


def plain_turn(turn: Any) -> Turn:
    with suppress(TypeError, ValueError):
        nodes, cost, streets = Turn(*turn)
        nodes, streets = tuple(nodes), tuple(streets)
        is_whole = len(nodes) > 2 and len(streets) in (0, len(nodes) - 1)
        is_named = all(isinstance(word, int | str) for word in (*nodes, *streets))
        if is_whole and is_named and (cost in (BANNED, ALLOWED, AS_U_TURN) or is_amount(cost)):
            return Turn(nodes, cost, streets)
    raise InputError(f"a turn must be three nodes and a cost or {BANNED!r}, not {turn!r}")


def check_legal(graphs: Sequence[Graph], tasks: Sequence[Task], excused: Container[str]) -> None:
    causes = {}
    for index, task in enumerate(tasks):
        if not (count := len(shared_modes(graphs, task))) and task.id not in excused:
            fault = "cannot be reached or left: every way there and back takes a banned turn"
            causes[index] = f"task {task.id} {fault}"
        elif count > MOST_MODES:
            raise TaskError(f"task {task.id} has over {MOST_MODES} ways to arrive", index)
    if causes:
        raise UnreachableError("\n".join(causes.values()), causes)
