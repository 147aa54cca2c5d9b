"""The terms, such as windows and further loads, that `convert` passes on from layers and points."""

from collections.abc import Mapping
from typing import TypeAlias

from deap_mcgrp.formats.instances.kinds import SEPARATOR, KindNames, holds_counts
from deap_mcgrp.formats.instances.load_columns import load_columns
from deap_mcgrp.formats.instances.time_columns import TimeColumns
from deap_mcgrp.formats.instances.town_units import column_unit
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.model.amounts.quantities import SECONDS
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.amounts.yes_no import TABLE_WORDS
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.terms import OF_WEEK

Cells: TypeAlias = tuple[tuple[str, Amount | str], ...]  # by heading

WINDOW = ("earliest", "latest")
_IN_SECONDS = TimeColumns(SECONDS, "")


def passed_on(sheet: Sheet, fleet: Travellers | None) -> list[Cells]:
    """By row. Times of day become text, and other times seconds."""
    columns: Mapping[str, list[Amount | None] | list[str]] = {
        "service_time": _IN_SECONDS.read(sheet, "service_time"),
        **{name: list(map(_as_clock, _IN_SECONDS.read(sheet, name))) for name in WINDOW},
        "vehicles": _vehicles(sheet, fleet),
        "penalty": sheet.numbers("penalty"),
        **{name: sheet.texts(name) for name in OF_WEEK},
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


def closures(sheet: Sheet, travellers: Travellers) -> list[tuple[str, ...]]:
    """By row, the kinds under `closed_to`. A yes means the trucks, as a sign in the street does."""
    cells, names = sheet.texts("closed_to"), KindNames(list(travellers), travellers)
    found: dict[str, tuple[str, ...]] = {}
    for cell in dict.fromkeys(cells):
        word = cell.casefold()
        if word in TABLE_WORDS and not names.has(word):
            found[cell] = travellers.trucks * TABLE_WORDS[word]
            if TABLE_WORDS[word] and not travellers.trucks:
                cause = f"{cell} under {sheet.heading('closed_to')!r} closes a street to trucks"
                sheet.warn(cells.index(cell), f"{cause}, but NO VEHICLE IS A TRUCK by its mode")
        elif "" in travellers:  # there is no fleet, so `run` will check the names
            found[cell] = (cell,) * (word not in NOTHING)
        else:
            found[cell] = names.in_row(sheet, cells.index(cell), "closed_to") or ()
    return [found[cell] for cell in cells]


def _vehicles(sheet: Sheet, fleet: Travellers | None) -> list[str]:
    if not fleet:
        return [""] * len(sheet) if holds_counts(sheet) else sheet.texts("vehicles")
    kinds = KindNames(list(fleet), fleet).read(sheet, "vehicles")
    return [SEPARATOR.join(own or ()) for own in kinds]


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
