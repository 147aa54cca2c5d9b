"""Figures for a crew: with their units, and rounded as a person would."""

import math

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of
from deap_mcgrp.model.amounts.units import Amount

_DIGITS = 3


def distance(metres: float) -> str:
    step = 5 if metres < 100 else 10
    rounded = max(step, step * round(metres / step))
    return f"{rounded} m" if rounded < 1000 else f"{metres / 1000:.1f} km"


def figure(amount: Amount, unit: str) -> str:
    base, factor = base_of(unit)
    if base == METRES:
        return distance(factor * amount) if amount else "0 m"
    if base == SECONDS:
        hours, minutes = divmod(round(factor * amount / 60), 60)
        return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
    decimals = _DIGITS - 1 - math.floor(math.log10(abs(amount) or 1))
    return f"{round(amount, decimals):,.15g} {unit}".strip()


def load(amount: Amount, unit: str, capacity: Amount) -> str:
    """A length of street, or a bare number, tells a crew less than how full the vehicle is."""
    if capacity and base_of(unit)[0] in ("", METRES):
        return f"{amount / capacity:.0%}"
    return figure(amount, unit)


def ordinal(number: int) -> str:
    ending = "th" if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
