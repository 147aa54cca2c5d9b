"""Which tasks of today's town the served rows of a table mean, whatever their ids say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

from deap_mcgrp.formats.results.route_table import DRIVE, RouteRow, RouteTable
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.matching import by_shape
from deap_mcgrp.model.matching.by_network import NetworkMatch
from deap_mcgrp.model.matching.outline import task_outlines
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.matching.trace import Trace
from deap_mcgrp.model.town.streets import Task

_LEAST_FOUND = 0.75  # of the rows, or of the tasks if they are fewer
_FEW = 3
_ADVICE = "Start from the run folder that it was exported from, which knows where its streets lay"


def find_rows(table: RouteTable, instance: Instance) -> list[Overlap] | None:
    """Of its served rows with the instance's tasks. None if its ids are to be taken as they are.

    Raises InputError if the ids are wrong, and the streets cannot be told safely.
    """
    rows, tasks = table.served, {str(task.id): task for task in instance.tasks}
    if not any(row.name or (row.id and row.has_ends) for row in rows):
        return None
    if _is_most(found := _by_shape(table, instance), rows, tasks):
        return _without_left_out(found, rows, instance)
    names = {name.casefold() for name in instance.names.values()}
    misnamed = [row for row in rows if _is_misnamed(row, tasks.get(row.id), instance, names)]
    astray = [row for row in rows if row.has_ends and not _is_at(row, tasks.get(row.id))]
    needed = tasks.keys() - instance.penalties.keys()
    if not (misnamed or astray) and needed <= {row.id for row in rows} <= tasks.keys():
        return None
    is_by_name = any(row.id not in tasks and row.id.casefold() in names for row in rows)
    if is_by_name or 2 * sum(row.has_ends for row in rows) < len(rows):
        for row in misnamed:
            fact = f"{row.id} is {instance.names.get(row.id) or 'unnamed'} now, not {row.name}"
            cause = f"{fact}, and the table has no from and to by which to find its streets"
            advice = f"{_ADVICE}. If the ids are right, mend the name"
            raise InputError.at(table.source, row.line, f"{cause}. {advice}")
        return None
    found, is_doubtful = _by_network(table, instance)
    if is_doubtful or not _is_most(found, rows, tasks):
        if not (doubtful := misnamed + astray):
            return None
        cause = (
            f"{len(set(doubtful))} of its {len(rows)} tasks, such as this one, are not where their "
            "ids are in this town, and they cannot be found safely by their names, ends and figures"
        )
        raise InputError.at(table.source, doubtful[0].line, f"{cause}. {_ADVICE}")
    return found


def _is_most(found: Sequence[Overlap], rows: Sequence[RouteRow], tasks: dict[str, Task]) -> bool:
    gone = len(rows) - len({one.old for one in found})
    new = len(tasks) - len({one.new for one in found})
    most = max(_FEW, (1 - _LEAST_FOUND) * min(len(rows), len(tasks)))
    return bool(found) and min(gone, new) <= most


def _without_left_out(
    found: Sequence[Overlap], rows: Sequence[RouteRow], instance: Instance
) -> list[Overlap]:
    """A street that is still there gains no other kerb which the plan may have left out."""
    ids = [instance.tasks[one.new].id for one in found]
    is_own = [str(key) == rows[one.old].id for key, one in zip(ids, found, strict=True)]
    whole = {one.old for one in compress(found, is_own) if one.of_old == 1}
    return [
        one
        for one, key, own in zip(found, ids, is_own, strict=True)
        if own or one.old not in whole or key not in instance.penalties
    ]


def _is_misnamed(row: RouteRow, task: Task | None, instance: Instance, names: set[str]) -> bool:
    """A name that no street has may be the planner's own spelling."""
    name = row.name.casefold()
    if task is None or (task.start == task.end and task.id not in instance.names):
        return False  # a point may go by the name of its street
    return name in names and name != instance.names.get(task.id, "").casefold()


def _is_at(row: RouteRow, task: Task | None) -> bool:
    return task is not None and {row.start, row.end} == {str(task.start), str(task.end)}


def _by_shape(table: RouteTable, instance: Instance) -> list[Overlap]:
    try:
        old = [table.outlines[row.line] for row in table.served]
        new = task_outlines(instance)
    except KeyError:  # one of the two towns lacks coordinates
        return []
    # The passes of one task are sought once.
    listings = defaultdict(list)
    for at, outline in enumerate(old):
        listings[(outline.id, frozenset(outline.line)) if outline.id else at].append(at)
    groups, found = list(listings.values()), []
    for one in by_shape.overlaps([old[own[0]] for own in groups], new, instance.is_geographic):
        for at in (own := groups[one.old]):
            is_turned = old[at].line != old[own[0]].line
            found.append(one._replace(old=at, is_reversed=one.is_reversed != is_turned))
    return found


def _by_network(table: RouteTable, instance: Instance) -> tuple[list[Overlap], bool]:
    rows = table.served
    served = {(row.id, frozenset((row.start, row.end))) for row in rows}
    driven = {
        key: row
        for own in table.routes.values()
        for row in own
        if row.action == DRIVE and (key := (row.id, frozenset((row.start, row.end)))) not in served
    }
    old = [_old_trace(row, is_task=True) for row in rows]
    old += (_old_trace(row, is_task=False) for row in driven.values())
    ways = {(trace.name, trace.start, trace.end) for trace in old if trace.is_task}
    old = [
        trace._replace(is_directed=(trace.name, trace.end, trace.start) in ways) for trace in old
    ]
    has_names = any(trace.name for trace in old)
    new = [trace if has_names else trace._replace(name="") for trace in _new_traces(instance)]
    # A task that is listed twice is sought once.
    distinct = list(dict.fromkeys(old))
    match = NetworkMatch(distinct, new)
    heirs = defaultdict(list)
    for one in match.overlaps:
        if one.new < len(instance.tasks):
            heirs[distinct[one.old]].append(one)
    found = [one._replace(old=at) for at in range(len(rows)) for one in heirs[old[at]]]
    has_shifted = any(rows[one.old].id != new[one.new].id and one.of_old == 1 for one in found)
    positions = {trace.id: at for at, trace in enumerate(new) if trace.is_task}
    for at, row in enumerate(rows):
        if not (row.has_ends or heirs[old[at]]):
            if has_shifted:
                cause = "the ids have shifted, and this row has no from and to by which to find it"
                raise InputError.at(table.source, row.line, cause)
            found += [Overlap(at, positions[row.id])] if row.id in positions else []
    return found, match.is_doubtful


def _old_trace(row: RouteRow, is_task: bool) -> Trace:
    """A row's cost takes in the service, if the run counted that."""
    cost, ends = row.cost or 0, (row.start, row.end) if row.has_ends else (f"\n{row.line}",) * 2
    figures = (row.demand or 0, cost, cost) if is_task else (0, cost, 0)
    return Trace(row.id, row.name.casefold(), *ends, figures, is_task, False)


def _new_traces(instance: Instance) -> Iterator[Trace]:
    """The tasks come first."""
    others = (Task.along(link) for link in instance.links if link.id not in instance.demand_ticks)
    for one in (*instance.tasks, *others):
        name, ends = instance.names.get(one.id, "").casefold(), (str(one.start), str(one.end))
        figures = one.demand, one.cost, one.cost + one.service_cost
        yield Trace(
            str(one.id), name, *ends, figures, one.id in instance.demand_ticks, not one.two_way
        )
