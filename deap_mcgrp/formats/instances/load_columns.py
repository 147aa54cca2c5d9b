"""The columns of further loads, such as demand:volume and capacity:volume."""

import re
from collections.abc import Iterable

from deap_mcgrp.formats.instances.town_units import column_unit
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts.quantities import is_known, ratio
from deap_mcgrp.model.amounts.units import Amount

_HEADING = re.compile(r"(demand|capacity)\s*:\s*([^(\[]*[^(\[\s])\s*([(\[].*)?", re.I)


def load_columns(sheet: Sheet, kind: str) -> dict[str, str]:
    """Our name for each column of this kind, by the name of its load. They count as used now."""
    found: dict[str, str] = {}
    for heading in sheet.header:
        if (match := _HEADING.fullmatch(heading.strip())) and match[1].lower() == kind:
            if (load := match[2].casefold()) in found:
                raise sheet.error(None, f"two columns are named {found[load]!r}")
            sheet.use(found.setdefault(load, f"{kind}:{load}"), heading)
    return found


def convert_loads(demands: Iterable[Sheet], fleet: Sheet | None) -> None:
    """Before their numbers are read. A load's unit is the first that is stated for it."""
    units: dict[str, str] = {}
    tables = [*((sheet, "demand") for sheet in demands), *([(fleet, "capacity")] if fleet else ())]
    for sheet, kind in tables:
        for load, name in load_columns(sheet, kind).items():
            if (own := column_unit(sheet, name)) and own != (unit := units.setdefault(load, own)):
                clash = f"{name} is in {own}, but that load is in {unit}"
                if factor := ratio(own, unit):
                    sheet.scale(name, factor, unit)
                elif is_known(own) and is_known(unit):
                    raise sheet.error(None, f"{clash}; give it in {unit}")
                else:
                    sheet.warn(None, f"{clash}. It is NOT CONVERTED")


def read_loads(sheet: Sheet, kind: str) -> list[dict[str, Amount]]:
    """By row. A capacity of 0 is a limit, but a demand of 0 is none."""
    rows: list[dict[str, Amount]] = [{} for _ in sheet.rows]
    for load, name in load_columns(sheet, kind).items():
        for own, amount in zip(rows, sheet.numbers(name), strict=True):
            if amount or (amount == 0 and kind == "capacity"):
                own[load] = amount
    return rows
