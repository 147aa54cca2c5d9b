"""The windows, times and further loads that `convert` passes on from layers and points."""

from collections.abc import Mapping
from typing import TypeAlias

from deap_mcgrp.formats.instances.load_columns import load_columns
from deap_mcgrp.formats.instances.time_columns import TimeColumns
from deap_mcgrp.formats.instances.town_units import column_unit
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts.quantities import SECONDS
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError

Cells: TypeAlias = tuple[tuple[str, Amount | str], ...]  # by heading

WINDOW = ("earliest", "latest")
_IN_SECONDS = TimeColumns(SECONDS, "")


def passed_on(sheet: Sheet) -> list[Cells]:
    """By row. Times of day become text, and other times seconds."""
    columns: Mapping[str, list[Amount | None] | list[str]] = {
        "service_time": _IN_SECONDS.read(sheet, "service_time"),
        **{name: list(map(_as_clock, _IN_SECONDS.read(sheet, name))) for name in WINDOW},
        **{
            f"{name} ({column_unit(sheet, name)})".removesuffix(" ()"): sheet.numbers(name)
            for name in load_columns(sheet, "demand").values()
        },
    }
    return [
        tuple(
            (name, cell) for name, cell in zip(columns, row, strict=True) if cell not in ("", None)
        )
        for row in zip(*columns.values(), strict=True)
    ]


def driving_seconds(sheet: Sheet, name: str) -> list[Amount | None]:
    """A layer may have a column of this name for something else, such as the time of a survey."""
    try:
        return [None if (one or 0) < 0 else one for one in _IN_SECONDS.read(sheet, name)]
    except InputError as error:
        sheet.warn(None, f"{name} is NOT USED, since {str(error).partition(': ')[2]}")
        return [None] * len(sheet)


def is_load(heading: str) -> bool:
    return heading.casefold().replace(" ", "").startswith("demand:")


def has_load(cells: Cells) -> bool:
    return any(is_load(name) and value for name, value in cells)


def _as_clock(seconds: Amount | None) -> str:
    if seconds is None:
        return ""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}".removesuffix(":00")
