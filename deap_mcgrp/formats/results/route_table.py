"""A table of routes, whichever kind: its rows, route by route."""

from itertools import groupby
from typing import NamedTuple

from deap_mcgrp.formats.text.sheet import MissingColumnError, Schema
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.fleet import REFILL, TIP, Vehicle

SERVE, DRIVE = "serve", "drive"
ROUTES = Schema(
    "routes",
    required={
        "route": ("route_id", "route_no", "round", "tour", "district", "vehicle", "truck", "driver")
    },
    optional={
        "id": ("street_id", "task_id", "street", "task", "segment_id", "segment", "edge_id"),
        "step": ("order", "sequence", "seq", "position"),
        **dict.fromkeys(("action", "from", "to", "cost"), ()),
        "vehicle": ("vehicle_type", "truck"),
    },
    numeric=("step", "cost"),
    most_rows=2_000_000,
    unread=("name", "demand", "cumulative_cost", "cumulative_load", "turn", "turn_cost"),
)
_ACTIONS = (SERVE, DRIVE, TIP, REFILL)


class UndrivableError(ValueError):
    """The table can be read, but no vehicle could follow it."""


class RouteRow(NamedTuple):
    route: str
    action: str
    start: str
    end: str
    id: str
    vehicle: str
    cost: Amount | None  # read only where there are no ids, to tell parallel streets apart
    line: int

    def fault(self, cause: str) -> str:
        return f"line {self.line}: {cause}"


class RouteTable(NamedTuple):
    routes: dict[str, list[RouteRow]]
    is_numbered: bool  # whether it states the order
    is_interleaved: bool

    @property
    def is_street_by_street(self) -> bool:
        """Then it gives the deadheading too."""
        rows = [row for own in self.routes.values() for row in own]
        return any(row.action == DRIVE for row in rows) and all(r.start and r.end for r in rows)


def read_route_table(source: Source, encoding: str | None = None) -> RouteTable:
    sheet = read_sheet(source, ROUTES, encoding)
    if not ("id" in sheet or ("from" in sheet and "to" in sheet)):
        cause = "a table of routes needs an id column, or from and to"
        raise MissingColumnError.at(sheet.source, sheet.header_line, cause)
    sheet.tell_of_columns()
    names = sheet.texts("route", may_be_empty=True)
    if names and not names[0]:
        raise sheet.error(0, "route is empty")
    spellings: dict[str, str] = {}
    for at, name in enumerate(names):  # people name a route only in its first row
        names[at] = spellings.setdefault(name.casefold(), name) if name else names[at - 1]
    actions = [word.lower() or SERVE for word in sheet.texts("action")]
    for number in (number for number, action in enumerate(actions) if action not in _ACTIONS):
        cause = f"the action must be {', '.join(_ACTIONS[:-1])} or {REFILL}"
        raise sheet.error(number, f"{cause}, not {actions[number]!r}")
    costs = [None] * len(sheet) if "id" in sheet else sheet.numbers("cost")
    texts = map(sheet.texts, ("from", "to", "id", "vehicle"))
    rows, steps = (
        list(map(RouteRow, names, actions, *texts, costs, sheet.lines)),
        sheet.numbers("step"),
    )
    is_numbered, routes = None not in steps, dict[str, list[RouteRow]]({name: [] for name in names})
    for at in sorted(range(len(rows)), key=lambda at: (steps[at] or 0) if is_numbered else 0):
        routes[names[at]].append(rows[at])
    return RouteTable(routes, is_numbered, len(list(groupby(names))) > len(routes))


def vehicle_of(instance: Instance, rows: list[RouteRow]) -> Vehicle:
    """It is named in the vehicle column, or else by the route's name."""
    first, named = rows[0], [row for row in rows if row.vehicle]
    if len(instance.vehicle_types) == 1:
        return instance.vehicle_types[0]
    for row in (row for row in named if row.vehicle.casefold() != named[0].vehicle.casefold()):
        raise UndrivableError(row.fault(f"route {row.route} has two vehicles"))
    kinds = {kind.name.casefold(): kind for kind in instance.vehicle_types} | instance.vehicle_named
    names = [*(row.vehicle for row in named[:1]), first.route]  # the column may hold a plate
    for name in names:
        if vehicle := kinds.get(name) or kinds.get(name.casefold()):
            return vehicle
    cause = f"a vehicle column must name one of {', '.join(instance.vehicle_named)}"
    cause = f"{cause}, not {names[0]!r}" if named else f"route {names[0]} has no vehicle: {cause}"
    raise UndrivableError(first.fault(cause))
