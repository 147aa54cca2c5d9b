"""The columns of a town's tables that hold times, and the one unit that they are read in."""

from collections.abc import Iterable
from fractions import Fraction

from deap_mcgrp.formats.instances.town_units import column_unit
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.formats.text.times_of_day import DAY, seconds_of_day
from deap_mcgrp.model.amounts.quantities import SECONDS, clock_seconds, is_time, ratio, scaled
from deap_mcgrp.model.amounts.units import Amount

MOMENTS = ("earliest", "latest", "break_earliest", "break_latest")
LENGTHS = ("time", "reverse_time", "service_time", "max_time", "break")
_NO_LIMIT = dict.fromkeys((*NOTHING, "nat", "any", "unlimited", "inf"))
_SIGNED = ("reverse_time", "service_time")
_LONG = ("max_time", "break")  # of which 1:30 is plainly an hour and a half


def time_unit(of_driving: str, of_costs: str, sheets: Iterable[Sheet]) -> str:
    """That of the driving, or else the first that a heading states."""
    stated = (column_unit(one, name, "") for one in sheets for name in (*LENGTHS, *MOMENTS))
    return next(filter(is_time, (of_driving, of_costs, *stated)), "")


class TimeColumns:
    """`advice` says where a town states its unit of time."""

    def __init__(self, unit: str, advice: str) -> None:
        self.unit, self._advice = unit, advice
        self._per_second = ratio(SECONDS, unit) if unit else None
        self.day = scaled(DAY, self._per_second) if self._per_second else None

    def read(self, sheet: Sheet, name: str) -> list[Amount | None]:
        if name not in sheet:
            return [None] * len(sheet)
        cells, parse = sheet.texts(name), seconds_of_day if name in MOMENTS else clock_seconds
        clocks = {cell: own for cell in dict.fromkeys(cells) if (own := parse(cell)) is not None}
        words: dict[str, Amount | None] = dict(_NO_LIMIT)
        for cell, seconds in clocks.items():
            if not self._per_second:
                cause = f"{name} {cell} needs the town's unit of time; {self._advice}"
                raise sheet.error(cells.index(cell), cause)
            is_midnight = name.endswith("latest") and not seconds
            words[cell.casefold()] = scaled(DAY if is_midnight else seconds, self._per_second)
        for cell in [one for one in clocks if _is_doubtful(name, one, clocks[one])][:1]:
            cause = f"{name} {cell} is read as hours and minutes; 0:{cell:0>5} would be minutes"
            sheet.warn(cells.index(cell), cause)
        if factor := self._factor(sheet, name, words):
            sheet.scale(name, factor)
        return sheet.numbers_or_words(name, words, signed=name in _SIGNED)

    def _factor(self, sheet: Sheet, name: str, words: dict[str, Amount | None]) -> Fraction | None:
        """For its bare numbers."""
        if own := column_unit(sheet, name, ""):
            if not is_time(own):
                raise sheet.error(None, f"{name} is in {own}, which is no unit of time")
            return ratio(own, self.unit)
        if name not in MOMENTS or not self._per_second or self._per_second * 3600 == 1:
            return None
        values = [one for one in sheet.numbers_or_words(name, dict.fromkeys(words)) if one]
        if values and max(values) < 2 and any(one % 1 for one in values):
            sheet.warn(None, f"{name} is read as shares of a day, as a spreadsheet keeps its times")
            return Fraction(DAY) * self._per_second
        return None


def _is_doubtful(name: str, cell: str, seconds: int) -> bool:
    return name in LENGTHS and name not in _LONG and cell.count(":") == 1 and seconds >= 3600
