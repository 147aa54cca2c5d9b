"""Amounts as people say them, where a town knows its units: 12.3 km, or 1:05 h."""

from typing import NamedTuple

from deap_mcgrp.model.units import Amount

METRES, SECONDS = "m", "s"
_SPELLINGS = {
    (METRES, 1): "m metre metres meter meters",
    (METRES, 1000): "km kilometres kilometers",
    (SECONDS, 1): "s sec secs second seconds",
    (SECONDS, 60): "min mins minute minutes",
    (SECONDS, 3600): "h hr hrs hour hours",
}
_BASES = {word: base for base, words in _SPELLINGS.items() for word in words.split()}
_SHORTEST_IN_HOURS = 600  # seconds


class Units(NamedTuple):
    """Blank where it is not known."""

    cost: str = ""
    demand: str = ""

    def of(self, workload: str) -> str:
        return {"cost": self.cost, "load": self.demand}.get(workload, "")


def base_of(unit: str) -> tuple[str, int]:
    """Metres or seconds, and how many of those it is. Any other unit is its own base."""
    return _BASES.get(unit.casefold(), (unit, 1))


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


def clock(seconds: float) -> str:
    """As h:mm."""
    return "{}:{:02}".format(*divmod(round(seconds / 60), 60))
