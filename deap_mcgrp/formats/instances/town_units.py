"""A town's units are those of its streets. Amounts that are given in others are converted."""

import re
from collections.abc import Iterable

from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts.quantities import Units, is_known, ratio

_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,12})[)\]]$")
_COSTS = (
    *("cost", "reverse_cost", "service_cost", "stop_cost"),
    *("max_route_cost", "fixed_cost", "penalty"),
)
_LOADS = ("demand", "capacity", "max_load")
_LIMITS = ("max_route_cost", "capacity", "max_load")
_CLOCKS = ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss")


def stated_units(streets: Sheet, nodes: Sheet | None) -> Units:
    loads = stated_unit(streets, "demand") or (column_unit(nodes, "demand") if nodes else "")
    return Units(stated_unit(streets, "cost"), loads)


def convert(units: Units, sheets: Iterable[Sheet], costs_only: bool = False) -> None:
    """Before their numbers are read."""
    wanted = dict.fromkeys(_COSTS, units.cost)
    wanted |= {} if costs_only else dict.fromkeys(_LOADS, units.demand)
    for sheet, name in ((sheet, name) for sheet in sheets for name in wanted):
        own, unit = column_unit(sheet, name), wanted[name]
        if name in _COSTS:
            sheet.count_in(name, unit)
        if not own or (factor := ratio(own, unit)) == 1 or not (unit or is_known(own)):
            continue
        kind = "costs" if name in _COSTS else "demands"
        theirs = f"are in {unit}" if unit else "state no unit"
        clash = f"{name} is in {own}, but the {kind} {theirs}"
        if factor:
            sheet.scale(name, factor)
        elif name in _LIMITS and is_known(own) and is_known(unit):
            raise sheet.error(None, f"{clash}; give it in {unit}")
        else:
            sheet.warn(None, f"{clash}. It is NOT CONVERTED")


def stated_unit(sheet: Sheet, name: str) -> str:
    """From its own column, or from brackets in its heading."""
    cells = sheet.texts(f"{name}_unit")
    first, *others = [*filter(None, dict.fromkeys(cells)), ""]
    if others[1:]:
        cause = f"{name}_unit is {others[0]!r} here, but {first!r} above; give all in one unit"
        raise sheet.error(cells.index(others[0]), cause)
    return first or column_unit(sheet, name)


def column_unit(sheet: Sheet, name: str, of_clocks: str = "h") -> str:
    """From brackets in its heading. `of_clocks` is the unit of a column that says h:mm."""
    unit = bracketed(sheet.heading(name))
    return of_clocks if unit.casefold() in _CLOCKS and name not in _LOADS else unit


def bracketed(heading: str) -> str:
    return found[1].strip() if (found := _BRACKETED.search(heading)) else ""
