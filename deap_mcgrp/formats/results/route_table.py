"""A table of routes, whichever kind: its rows, route by route."""

import warnings
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.results.route_days import read_days
from deap_mcgrp.formats.results.route_names import numbers_and_names, same_spelling
from deap_mcgrp.formats.results.routes_xlsx import sheet_of_workbook
from deap_mcgrp.formats.text.decoding import read_bytes
from deap_mcgrp.formats.text.sheet import NOTHING, MissingColumnError, Schema, Sheet
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet, sheet_of_bytes
from deap_mcgrp.formats.text.sheet_xlsx import Workbook, is_workbook
from deap_mcgrp.formats.text.sums_row import is_label
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.amounts.yes_no import TABLE_WORDS
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.matching.outline import Outline
from deap_mcgrp.model.town.fleet import REFILL, TIP, Vehicle
from deap_mcgrp.model.town.week import Days, on_day

SERVE, DRIVE, BREAK = "serve", "drive", "break"
ROUTES = Schema(
    "routes",
    required={
        "route": ("route_id", "route_no", "round", "tour", "district", "vehicle", "truck", "driver")
    },
    optional={
        "id": ("street_id", "task_id", "street", "task", "segment_id", "segment", "edge_id"),
        "step": ("order", "sequence", "seq", "position"),
        **dict.fromkeys(("action", "from", "to", "cost", "demand"), ()),
        "name": ("street_name",),
        "vehicle": ("vehicle_type", "truck"),
        "route_name": (),
        "locked": ("lock", "fixed", "pinned"),
        "day": ("days", "weekday", "collection_day"),
    },
    numeric=("step", "cost", "demand"),
    most_rows=2_000_000,
    unread=(
        *("cumulative_cost", "cumulative_load", "turn", "turn_cost"),
        *("arrival", "start", "end", "pass"),
    ),
)
_ACTIONS = (SERVE, DRIVE, TIP, REFILL)
FREE, LOCKED, IN_ORDER = "", "yes", "order"
_LOCKS = {
    **dict.fromkeys(NOTHING | {"free", "unlocked", "0.0", "0,0"}, FREE),
    **{word: LOCKED if is_yes else FREE for word, is_yes in TABLE_WORDS.items()},
    **dict.fromkeys(("locked", "lock", "fixed", "pinned", "1.0", "1,0", "✓", "✔"), LOCKED),
    **dict.fromkeys(("order", "in order", "ordered", "sequence"), IN_ORDER),
}


class UndrivableError(ValueError):
    """The table can be read, but no vehicle could follow it."""


class RouteRow(NamedTuple):
    route: str
    action: str
    start: str
    end: str
    id: str
    vehicle: str
    name: str  # this and the figures tell streets apart, where ids do not
    cost: Amount | None
    demand: Amount | None
    step: Amount
    line: int
    lock: str
    day: int = 0  # its route is another on each
    is_moved: bool = False  # from another route, so that its step means nothing here

    @property
    def has_ends(self) -> bool:
        return bool(self.start and self.end)

    def fault(self, cause: str) -> str:
        return f"line {self.line}: {cause}"


class RouteTable(NamedTuple):
    source: str
    routes: dict[str, list[RouteRow]]
    names: dict[str, tuple[int, str]]  # each route's number, and its name if that is another
    is_numbered: bool  # whether it states the order
    is_interleaved: bool
    is_altered: bool = False  # by a planner's moves or a changed town, so that it cannot be driven
    outlines: Mapping[int, Outline] = {}  # where each served row lay, by its line, if that is known

    @property
    def served(self) -> list[RouteRow]:
        return [row for own in self.routes.values() for row in own if row.action == SERVE]

    @property
    def is_street_by_street(self) -> bool:
        """Then it gives the deadheading too."""
        rows = [row for own in self.routes.values() for row in own]
        return any(row.action == DRIVE for row in rows) and all(row.has_ends for row in rows)


def read_route_table(source: Source, encoding: str | None = None, days: Days = ()) -> RouteTable:
    """With `days`, a calendar will do: it has one route on each."""
    schema = ROUTES._replace(substitutes={"route": "day"}) if days else ROUTES
    if not isinstance(source, str | PathLike):
        return table_of_sheet(read_sheet(source, schema), days)
    if is_workbook(data := read_bytes(path := Path(source))):
        return table_of_sheet(sheet_of_workbook(str(path), Workbook(path, data), schema), days)
    return table_of_sheet(sheet_of_bytes(path, data, schema, encoding), days)


def table_of_sheet(sheet: Sheet, days: Days = ()) -> RouteTable:
    if not ("id" in sheet or ("from" in sheet and "to" in sheet)):
        cause = "a table of routes needs an id column, or from and to"
        raise MissingColumnError.at(sheet.source, sheet.header_line, cause)
    sheet.tell_of_columns()
    # The break is planned anew, wherever a table has it.
    sheet.keep([at for at, word in enumerate(sheet.texts("action")) if word.lower() != BREAK])
    _drop_sums(sheet)
    _drop_remarks(sheet)
    if "route" not in sheet:
        sheet.keep([at for at, cell in enumerate(sheet.texts("day")) if cell])
    names = sheet.texts("route", may_be_empty=True) if "route" in sheet else ["1"] * len(sheet)
    if names and not names[0]:
        raise sheet.error(0, "route is empty")
    for at, name in enumerate(names):  # people name a route only in its first row
        names[at] = name or names[at - 1]
    actions = [word.lower() or SERVE for word in sheet.texts("action")]
    for number in (number for number, action in enumerate(actions) if action not in _ACTIONS):
        cause = f"the action must be {', '.join(_ACTIONS[:-1])} or {REFILL}"
        raise sheet.error(number, f"{cause}, not {actions[number]!r}")
    texts, steps = map(sheet.texts, ("from", "to", "id", "vehicle", "name")), sheet.numbers("step")
    costs = _if_numbers(sheet, "cost") if "id" in sheet else sheet.numbers("cost")
    figures = costs, _if_numbers(sheet, "demand"), [step or 0 for step in steps]
    rows = list(map(RouteRow, names, actions, *texts, *figures, sheet.lines, _locks(sheet)))
    listed = zip(rows, sheet.texts("route_name"), read_days(sheet, names, days), strict=True)
    dated = [(row._replace(day=day), name) for row, name, own in listed for day in own]
    rows, called = _labelled(dated, days)
    is_numbered, routes = None not in steps, dict[str, list[RouteRow]]({x.route: [] for x in rows})
    for row in sorted(rows, key=lambda row: row.step * is_numbered):
        routes[row.route].append(row)
    is_interleaved = len(list(groupby(row.route for row in rows))) > len(routes)
    return RouteTable(sheet.source, routes, called, is_numbered, is_interleaved)


def _labelled(
    listed: list[tuple[RouteRow, str]], days: Days
) -> tuple[list[RouteRow], dict[str, tuple[int, str]]]:
    """Each row, with its `route_name`, gets its route's one label. Also those routes' names."""
    rows, called = [row for row, _ in listed], dict[str, tuple[int, str]]()
    for day in {row.day for row in rows}:
        own, when = [at for at, row in enumerate(rows) if row.day == day], on_day(days, day)
        given = [listed[at][1] for at in own]
        names = same_spelling([rows[at].route for at in own], given)
        called |= {name + when: one for name, one in numbers_and_names(names, given).items()}
        for at, name in zip(own, names, strict=True):
            rows[at] = rows[at]._replace(route=name + when)
    return rows, called


def _drop_sums(sheet: Sheet) -> None:
    """Such a row has no place, and a label of its own or nothing but figures."""
    columns = (sheet.texts(name, may_be_empty=True) for name in ("route", "id", "from", "to"))
    rows = list(zip(*columns, strict=True))
    sizes = Counter(route for route, *_ in rows)

    def is_sum(route: str, task: str, start: str, end: str) -> bool:
        if start or end:
            return False
        if not route:
            return not task or is_label(task)
        if task:  # which may be a count of the tasks
            return is_label(route) and task.isdigit() and sizes[route] == 1
        return any(map(is_label, route.split()))  # a subtotal has its route's name, too

    sums = {at for at, row in enumerate(rows) if is_sum(*row)}
    for at in (at for at in sorted(sums) if rows[at][1].isdigit()):
        sheet.warn(at, "this row is taken for the sums of the others, and left out")
    sheet.keep([at for at in range(len(rows)) if at not in sums])


def _drop_remarks(sheet: Sheet) -> None:
    """A line of text among numbered rows is no route, and must not cost the others their order."""
    if any(sheet.texts("step")):
        names = "step", "action", "id", "from", "to"
        rows = zip(*(sheet.texts(name, may_be_empty=True) for name in names), strict=True)
        is_kept = [any(cell.casefold() not in NOTHING for cell in row) for row in rows]
        for at in [at for at, kept in enumerate(is_kept) if not kept][:1]:
            sheet.warn(at, "rows without a step or a task, such as this one, are left out")
        sheet.keep([at for at, kept in enumerate(is_kept) if kept])


def _if_numbers(sheet: Sheet, column: str) -> list[Amount | None]:
    """No plan depends on it, so it may hold anything."""
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return sheet.numbers(column)
    return [None] * len(sheet)


def _locks(sheet: Sheet) -> list[str]:
    words = sheet.texts("locked")
    for at in (at for at, word in enumerate(words) if word.casefold() not in _LOCKS):
        raise sheet.error(at, f"locked must be yes, order, no or blank, not {words[at]!r}")
    return [_LOCKS[word.casefold()] for word in words]


def vehicle_of(instance: Instance, rows: list[RouteRow]) -> Vehicle:
    """It is named in the vehicle column, or else by the route's name."""
    first, named = rows[0], [row for row in rows if row.vehicle]
    if len(instance.vehicle_types) == 1:
        return instance.vehicle_types[0]
    for row in (row for row in named if row.vehicle.casefold() != named[0].vehicle.casefold()):
        raise UndrivableError(row.fault(f"route {row.route} has two vehicles"))
    kinds = {kind.name.casefold(): kind for kind in instance.vehicle_types} | instance.vehicle_named
    bare = first.route.removesuffix(on_day(instance.days, first.day))
    names = [*(row.vehicle for row in named[:1]), bare]  # the column may hold a plate
    for name in names:
        if vehicle := kinds.get(name) or kinds.get(name.casefold()):
            return vehicle
    cause = f"a vehicle column must name one of {', '.join(instance.vehicle_named)}"
    cause = f"{cause}, not {names[0]!r}" if named else f"route {names[0]} has no vehicle: {cause}"
    raise UndrivableError(first.fault(cause))
