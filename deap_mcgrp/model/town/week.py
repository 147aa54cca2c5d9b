"""The days that are planned together, and the patterns of them on which a task may be served."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from itertools import accumulate, combinations
from math import comb
from numbers import Integral
from typing import TypeAlias

from deap_mcgrp.model.amounts.quantities import counted

Days: TypeAlias = Sequence[str]  # their names. Days without any are called by their numbers
Pattern: TypeAlias = tuple[int, ...]  # of days, from 1 and in order

MOST_DAYS = 31
MOST_PATTERNS = 2000  # of one task
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_WHOLE = re.compile(r"([0-9]{1,9})([.,]0+)?")  # as a spreadsheet may write it
_NAME = re.compile(r"\w{1,40}")
_RANGE = re.compile(r"\s*(?:[-\u2013]|\bto\b)\s*")
_DAILY = ("daily", "every day", "everyday")
_FREQUENCIES = {"once": 1, "weekly": 1, "twice": 2}


def days_of(given: object) -> tuple[str, ...]:
    """From a number, or from names such as "Mon,Tue" or "Mon-Fri". Raises what it should be."""
    if isinstance(given, str) and (match := _WHOLE.fullmatch(given.strip())):
        given = int(match[1])
    if isinstance(given, Integral) and not isinstance(given, bool):
        given = numbered(int(given)) if int(given) <= MOST_DAYS else ()
    words = re.split(r"[,;\s]+", _RANGE.sub("-", given)) if isinstance(given, str) else given
    listed = words if isinstance(words, list | tuple) else ()
    names = tuple(name for word in listed if word != "" for name in _spelt_out(str(word)))
    distinct = {_weekday(name) or name.casefold() for name in names}
    are_words = all(_NAME.fullmatch(name) and not name.isdigit() for name in names)
    if not (0 < len(distinct) == len(names) <= MOST_DAYS and (are_words or are_numbered(names))):
        raise ValueError(f"a number from 1 to {MOST_DAYS}, or different names such as Mon,Tue,Wed")
    return names


def numbered(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, count + 1)))


def are_numbered(days: Days) -> bool:
    return tuple(days) == numbered(len(days))


def spoken_day(days: Days, day: int) -> str:
    return f"day {day}" if are_numbered(days) else days[day - 1]


def on_day(days: Days, day: int) -> str:
    """The end of a phrase. It is blank where there are no days."""
    return f" on {spoken_day(days, day)}" if 0 < day <= len(days) else ""


def written(days: Days, pattern: Iterable[int]) -> str:
    return " ".join(days[day - 1] for day in pattern)


def day_named(days: Days, word: str) -> int:
    """Raises ValueError with the cause. Of up to seven days without names, Monday is the first."""
    word, names = word.casefold(), [name.casefold() for name in days]
    if are_numbered(days) and len(days) <= len(WEEKDAYS):
        names = list(WEEKDAYS[: len(days)])
    if (match := _WHOLE.fullmatch(word.removeprefix("day"))) and 0 < int(match[1]) <= len(days):
        return int(match[1])
    if all(map(_weekday, names)):
        fits = [_weekday(name) == _weekday(word) for name in names]
    else:  # in another language, short or in full
        fits = [word[1:].isalpha() and (x.startswith(word) or word.startswith(x)) for x in names]
    if word in names or sum(fits) == 1:
        return 1 + (names.index(word) if word in names else fits.index(True))
    listed = f"1 to {len(days)}" if are_numbered(days) else ", ".join(days)
    raise ValueError(f"{word!r} is not one of the days, which are {listed}")


def pattern_of(days: Days, text: str) -> Pattern:
    """Raises ValueError with the cause."""
    if (text := text.strip().casefold()) in _DAILY:
        return tuple(range(1, len(days) + 1))
    found = list[int]()
    for word in re.split(r"\band\b|\bday\b|[.,]0+\b|[^\w-]", _RANGE.sub("-", text)):
        ends = [day_named(days, end) for end in word.split("-") if end]
        if len(ends) == 2:
            ends = [(ends[0] + at - 1) % len(days) + 1 for at in range(_span(days, *ends))]
        found += ends
    if len({*found}) < len(found):
        raise ValueError(f"{text!r} names a day twice; put ; between patterns")
    return tuple(sorted(found))


@cache
def patterns_of(
    days: tuple[str, ...], frequency: int | str | None, listed: str | None
) -> tuple[Pattern, ...]:
    """Those that a task's two columns allow. Raises ValueError with the cause."""
    parts = re.split(r"[;|\n]|\bor\b", (listed or "").casefold())
    patterns = tuple(sorted({*filter(None, (pattern_of(days, part) for part in parts))}))
    if listed and not patterns:
        raise ValueError(f"{listed!r} names no day")
    count = len((*patterns, (1,))[0]) if frequency is None else _count(days, frequency)
    for pattern in (one for one in patterns if len(one) != count):
        due = f"the frequency is {count}" if frequency else f"another has {count}"
        cause = f"the pattern {written(days, pattern)} has {counted(len(pattern), 'day')}"
        raise ValueError(f"{cause}, but {due}; put ; between patterns, and spaces within one")
    if (total := len(patterns) or _evenly_spaced_count(len(days), count)) > MOST_PATTERNS:
        cause = f"{total} patterns are more than the limit of {MOST_PATTERNS}"
        raise ValueError(f"{cause}; list those that you would use under days")
    return patterns or _evenly_spaced(len(days), count)


def _count(days: Days, frequency: int | str) -> int:
    word = str(frequency).strip().casefold()
    match = _WHOLE.fullmatch(word.removesuffix("x").strip())
    count = int(match[1]) if match else len(days) * (word in _DAILY) or _FREQUENCIES.get(word, 0)
    if not count:
        raise ValueError(f"the frequency must be a whole number from 1 up, not {frequency!r}")
    if count > len(days):
        raise ValueError(f"the frequency of {count} is above the {counted(len(days), 'day')}")
    return count


def _evenly_spaced_count(days: int, count: int) -> int:
    return comb(count, days % count) * days // count


def _evenly_spaced(days: int, count: int) -> tuple[Pattern, ...]:
    """Round the cycle, the gaps differ by at most 1."""
    gap, longer = divmod(days, count)
    found = set[Pattern]()
    for chosen in combinations(range(count), longer):
        offsets = list(accumulate(gap + (at in chosen) for at in range(count)))
        found |= {tuple(sorted((first + at) % days + 1 for at in offsets)) for first in range(days)}
    return tuple(sorted(found))


def _span(days: Sequence[object], first: int, last: int) -> int:
    return (last - first) % len(days) + 1


def _weekday(word: str) -> int:
    """From 1 for Monday, or else 0."""
    word = word.casefold()
    stems = word, word.removesuffix("s")
    fits = (any(len(x) > 1 and day.startswith(x) for x in stems) for day in WEEKDAYS)
    return next((at for at, does in enumerate(fits, 1) if does), 0)


def _spelt_out(word: str) -> list[str]:
    with suppress(ValueError):
        first, last = map(_weekday, word.split("-"))
        span = range(first - 1, first - 1 + _span(WEEKDAYS, first, last)) if first * last else ()
        return [WEEKDAYS[at % len(WEEKDAYS)][:3].capitalize() for at in span] or [word]
    return [word.strip()]
