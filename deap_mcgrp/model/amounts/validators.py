"""Checks of a single value. Each returns its one normal form, or raises what it should be."""

import math
import re
import sys
from collections.abc import Callable, Sequence
from numbers import Integral, Real

from deap_mcgrp.model.amounts.quantities import clock_seconds
from deap_mcgrp.model.amounts.yes_no import PLAIN_WORDS

AMOUNT = "a number from 0 up"
_PERCENTAGE = re.compile(r"([0-9]*[.,]?[0-9]+) ?%")


def whole(least: int, most: int = 2**63 - 1) -> Callable[[object], int]:
    def check(value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise ValueError(f"a whole number of at least {least}")
        if int(value) > most:
            raise ValueError(f"at most {most}")
        return int(value)

    return check


def _real(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    return float(value) if abs(value) < sys.float_info.max else math.inf  # type: ignore[operator]


def number(least: float, most: float) -> Callable[[object], float]:
    def check(value: object) -> float:
        if not least <= _real(value) <= most:
            raise ValueError(f"a number from {least} to {most}")
        return _real(value)

    return check


def seconds(value: object) -> float:
    value = clock_seconds(value) or value
    if not 0 < _real(value) < math.inf:
        raise ValueError("a number of seconds above 0, or h:mm")
    return _real(value)


def is_amount(value: object) -> bool:
    """Whether it can be a cost, a demand or a limit on them."""
    return isinstance(value, int | float) and 0 <= value < math.inf


def amount(value: object) -> float:
    if not is_amount(_real(value)):
        raise ValueError(AMOUNT)
    return int(_real(value)) if _real(value).is_integer() else _real(value)


def amount_or_time(value: object) -> float | str:
    """A time stays h:mm:ss, since only an instance knows the unit of its costs."""
    if (total := clock_seconds(value)) is not None:
        return f"{total // 3600}:{total // 60 % 60:02}:{total % 60:02}"
    if not is_amount(_real(value)):
        raise ValueError(f"{AMOUNT}, or h:mm")
    return amount(value)


def count_or_percentage(value: object) -> int | str:
    if isinstance(value, str) and (match := _PERCENTAGE.fullmatch(value.strip())):
        value = float(match[1].replace(",", "."))
        if value <= 100:
            return f"{value:.6f}".rstrip("0").rstrip(".") + "%"
    elif not isinstance(value, bool) and isinstance(value, Integral) and int(value) >= 0:
        return int(value)
    raise ValueError("a whole number from 0 up, or a percentage such as 2%")


def positive(value: object) -> float:
    if not 0 < _real(value) < math.inf:
        raise ValueError("a number above 0")
    return _real(value)


probability = number(0, 1)


def switch(value: object) -> bool:
    if (word := str(value).lower()) not in PLAIN_WORDS:
        raise ValueError("true or false")
    return PLAIN_WORDS[word]


def fleet(value: object) -> int | str:
    if isinstance(value, str) and value.lower() == "unlimited":
        return "unlimited"
    try:
        return whole(1)(value)
    except ValueError:
        raise ValueError("a whole number of at least 1, or 'unlimited'") from None


def one_of(names: Sequence[str]) -> Callable[[object], str]:
    def check(value: object) -> str:
        if not isinstance(value, str) or value.lower() not in names:
            raise ValueError(f"one of {', '.join(names)}")
        return value.lower()

    return check


def some_of(names: Sequence[str]) -> Callable[[object], tuple[str, ...]]:
    def check(value: object) -> tuple[str, ...]:
        words = value.split(",") if isinstance(value, str) else value
        chosen = (
            {str(word).strip().lower() for word in words}
            if isinstance(words, list | tuple)
            else set()
        )
        if not chosen or not chosen <= set(names):
            raise ValueError(f"one or more of {', '.join(names)}")
        return tuple(name for name in names if name in chosen)

    return check
