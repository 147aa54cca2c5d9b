"""Times of day, as people and spreadsheets write them."""

import re

from deap_mcgrp.model.amounts.quantities import clock_seconds

DAY = 24 * 3600

# A spreadsheet's time is one on its day zero, which some programs then write out.
_DAY_ZERO = re.compile(r"(1899-12-3[01]|1900-01-01|1970-01-01|(12/30|30[./]12)[./]1899)[ t]")
_TIME = re.compile(
    r"([0-9]{1,2})(?:[:.h]([0-5][0-9]))?(?::([0-5][0-9]))? ?(?:([ap])\.? ?m\.?|uhr|h|o'clock)?"
)
_WORDS = {"noon": DAY // 2, "midday": DAY // 2, "midnight": 0}


def seconds_of_day(cell: str) -> int | None:
    """None for a bare number, and for what is no time."""
    word = _DAY_ZERO.sub("", " ".join(cell.casefold().split()), count=1)
    if (seconds := clock_seconds(word)) is not None:
        return seconds
    if not (found := _TIME.fullmatch(word)) or not re.search("[a-z]", word):
        return _WORDS.get(word)
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
    if found[4] and hours > 12:
        return None
    hours = hours % 12 + 12 * (found[4] == "p") if found[4] else hours
    return 3600 * hours + 60 * minutes + seconds
