"""Rewrites a table of routes for a town that has changed since, and says what has."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from deap_mcgrp.formats.results.finding_rows import find_rows
from deap_mcgrp.formats.results.route_table import DRIVE, SERVE, RouteRow, RouteTable
from deap_mcgrp.model.amounts.quantities import counted, first_few
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.town.streets import Task


def relocated(table: RouteTable, instance: Instance) -> tuple[RouteTable, list[str]]:
    """With what is new, gone or found by place."""
    if (found := find_rows(table, instance)) is None:
        return table, []
    rows, tasks = table.served, instance.tasks
    heirs: dict[int, list[RouteRow]] = {row.line: [] for row in rows}
    for one in sorted(_one_row_a_task(table, found, tasks), key=lambda one: one.position):
        row = rows[one.old]
        heirs[row.line].append(_heir(row, tasks[one.new], one))
    findings = list(_findings(rows, found, instance))
    for own in table.routes.values():
        stops = [row for row in own if row.action not in (SERVE, DRIVE)]
        moved = [_stop_now(stop, instance) for stop in stops]
        # With one of its stops gone, a route gets the best ones.
        heirs |= {stop.line: now * all(moved) for stop, now in zip(stops, moved, strict=True)}
    routes = {
        label: [heir for row in own for heir in heirs.get(row.line, [row])]
        for label, own in table.routes.items()
    }
    if routes == table.routes:
        return table, findings
    routes = {label: own for label, own in routes.items() if own}
    return table._replace(routes=routes, is_altered=True), findings


def _one_row_a_task(
    table: RouteTable, found: Sequence[Overlap], tasks: Sequence[Task]
) -> Iterator[Overlap]:
    """Streets that were joined go where a locked one is, or else where most of them are."""
    rows, parts = table.served, defaultdict(list)
    for one in found:
        parts[one.new].append(one)
    for new, own in parts.items():
        if len({rows[one.old].id for one in own}) == 1:  # perhaps listed twice, which is a fault
            yield from own
            continue
        shares = Counter[str]()
        for one in own:
            shares[rows[one.old].route] += round(1000 * one.of_new)
        locked = {row.route: row for one in own if (row := rows[one.old]).lock}
        if len(locked) > 1:
            first, second, *_ = locked.values()
            cause = (
                f"{second.id} is locked to route {second.route}, and {first.id} to route "
                f"{first.route}, but they are one street now, {tasks[new].id}; unlock one of them"
            )
            raise InputError.at(table.source, second.line, cause)
        yield max(
            own, key=lambda one: ((row := rows[one.old]).lock != "", shares[row.route], one.of_new)
        )


def _heir(row: RouteRow, task: Task, overlap: Overlap) -> RouteRow:
    """In the row's direction, unless it has none or the street is one-way the other way now."""
    start, end = str(task.start), str(task.end)
    is_against = overlap.is_reversed and not task.two_way
    if row.id == str(task.id) and (not row.has_ends or (is_against and row.start == end)):
        return row  # a direction that it cannot have is told as a fault
    if not row.has_ends or is_against:
        start, end = "", ""
    if overlap.is_reversed:
        start, end = end, start
    return row._replace(id=str(task.id), start=start, end=end)


def _stop_now(stop: RouteRow, instance: Instance) -> list[RouteRow]:
    """Its node may have another number. Empty if it is not known which."""
    nodes = [str(node) for node, _, name in instance.facilities.values() if stop.name in ("", name)]
    if not stop.has_ends or stop.start in nodes:
        return [stop]
    return [stop._replace(start=node, end=node) for node in nodes if len(nodes) == 1]


def _findings(
    rows: Sequence[RouteRow], found: Sequence[Overlap], instance: Instance
) -> Iterator[str]:
    tasks = [_called(task.id, instance.names.get(task.id)) for task in instance.tasks]
    heirs: dict[int, set[int]] = defaultdict(set)
    parents: dict[int, dict[str, str]] = defaultdict(dict)  # each one's id and route
    for one in found:
        heirs[one.old].add(one.new)
        parents[one.new][rows[one.old].id] = rows[one.old].route
    cut = [at for at in sorted(heirs) if len(heirs[at]) > 1]
    joined = [at for at in sorted(parents) if len(parents[at]) > 1]
    renumbered = [
        one
        for one in found
        if len(heirs[one.old]) == len(parents[one.new]) == 1
        and rows[one.old].id not in ("", str(instance.tasks[one.new].id))
    ]
    if renumbered:
        row, task = rows[renumbered[0].old], instance.tasks[renumbered[0].new]
        example = f"{_called(row.id, row.name)}, which is {task.id} now"
        count = counted(len(renumbered), "task")
        yield f"matched by place, under other ids: {count}, such as {example}"
    olds = [_called(row.id or f"line {row.line}", row.name) for row in rows]
    lists = {
        "cut since, and matched by place": [olds[at] for at in cut],
        "joined since, and matched by place": [tasks[at] for at in joined],
        "joined from several routes, and left on one": [
            tasks[at] for at in joined if len(set(parents[at].values())) > 1
        ],
        "gone, or no longer served": [one for at, one in enumerate(olds) if at not in heirs],
        "new, or without a route": [
            tasks[at]
            for at, task in enumerate(instance.tasks)
            if at not in parents and task.id not in instance.penalties
        ],
    }
    yield from (f"{what}: {first_few(names)}" for what, names in lists.items() if names)


def _called(key: str, name: str | None) -> str:
    return f"{name} ({key})" if name else str(key)
