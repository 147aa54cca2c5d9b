"""Amounts as people say them, where a town knows its units: 12.3 km, or 1:05 h."""

import re
from fractions import Fraction
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount

METRES, SECONDS = "m", "s"
_SPELLINGS = {
    (METRES, 1): "m metre metres meter meters",
    (METRES, 1000): "km kilometres kilometers",
    (SECONDS, 1): "s sec secs second seconds",
    (SECONDS, 60): "min mins minute minutes",
    (SECONDS, 3600): "h hr hrs hour hours",
}
_BASES = {word: base for base, words in _SPELLINGS.items() for word in words.split()}
# Loads are shown in their own units, but one may have to be converted into another.
_LOADS = {("kg", 1): "kg", ("kg", 1000): "t tonne tonnes", ("l", 1): "l litres liters"}
_LOADS |= {("l", 1000): "m3 m³"}
_SIZES = _BASES | {word: base for base, words in _LOADS.items() for word in words.split()}
_DECIMALS_KEPT = 6  # a second is no round number of minutes
_SHORTEST_IN_HOURS = 600  # seconds
_NAMES_SHOWN = 10
# Python and pandas write the days of a long duration apart.
_CLOCK = re.compile(
    r"(?:([0-9]{1,3}) days?,? )?([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?"
)


class Units(NamedTuple):
    """The units that amounts are shown in. Each is blank if it is not known."""

    cost: str = ""
    """Such as "m", "km", "s" or "min"."""
    demand: str = ""
    """Such as "kg"."""

    def of(self, workload: str) -> str:
        return {"cost": self.cost, "load": self.demand}.get(workload, "")


def base_of(unit: str) -> tuple[str, int]:
    """Metres or seconds, and how many of those it is. Any other unit is its own base."""
    return _BASES.get(unit.casefold(), (unit, 1))


def ratio(unit: str, other: str) -> Fraction | None:
    """How many of the other unit one of these is, if that is known."""
    (base, size), (its_base, its_size) = (
        _SIZES.get(name, (name, 1)) for name in (unit.casefold(), other.casefold())
    )
    return Fraction(size, its_size) if base == its_base else None


def scaled(amount: Amount, factor: Fraction) -> Amount:
    exact = round(Fraction(str(amount)) * factor, _DECIMALS_KEPT)
    return int(exact) if exact.denominator == 1 else float(exact)


def is_time(unit: str) -> bool:
    return base_of(unit)[0] == SECONDS


def is_known(unit: str) -> bool:
    return unit.casefold() in _SIZES


def spoken(amount: Amount, unit: str) -> str:
    base, factor = base_of(unit)
    size, sign = abs(amount) * factor, "-" * (amount < 0)
    if base == METRES:
        metres = round(size, 1 if size < 10 else 0)
        return sign + (f"{size / 1000:.1f} km" if metres >= 1000 else f"{metres:g} m")
    if base == SECONDS:
        minutes, seconds = divmod(round(size), 60)
        if size >= _SHORTEST_IN_HOURS:
            return f"{sign}{clock(size)} h"
        return sign + (f"{minutes} min {seconds} s" if minutes else f"{round(size, 1):g} s")
    return f"{amount} {unit}".strip()


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def first_few(names: list[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


def clock_seconds(given: object) -> int | None:
    """Of h:mm or h:mm:ss, also as a time or a timedelta. None for anything else."""
    if not (found := _CLOCK.fullmatch(str(given).strip())):
        return None
    days, hours, minutes, seconds = map(float, found.groups("0"))
    return round(((24 * days + hours) * 60 + minutes) * 60 + seconds)


def time_in(unit: str, seconds: int) -> Amount:
    """Raises ValueError with the end of a sentence, if the costs' unit is no time."""
    if not (factor := ratio(SECONDS, unit)):
        theirs = f"these are in {unit}" if unit else "if they are, say so, as in `cost (min)`"
        theirs += ". A day's time is limited by max_time in the fleet" * bool(unit)
        raise ValueError(f"needs costs that are times; {theirs}")
    return scaled(seconds, factor)


def clock(seconds: float) -> str:
    """As h:mm."""
    return "{}:{:02}".format(*divmod(int(seconds + 30) // 60, 60))


def time_of_day(amount: Amount, unit: str) -> str:
    """As a clock shows it, or as a bare number where times have no unit."""
    if not is_time(unit):
        return f"{amount:.10g}"
    # Rounded down, so that a start within its window is never shown after it.
    return "{}:{:02}".format(*divmod(int(round(amount * base_of(unit)[1], 3)) // 60 % 1440, 60))
