"""Weights and heights, as the OpenStreetMap wiki lets them be written."""

import re
from collections.abc import Mapping

TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.90718, "lt": 1.01605, "lbs": 0.000453592}
METRES = {"": 1, "m": 1, "ft": 0.3048}

_MEASURE = re.compile(r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)\s*([a-z]*)")
_FEET = re.compile(r"([0-9]{1,2})\s*(?:'|ft)\s*(?:([0-9]{1,2})\s*(?:\"|''|in)?)?")


def size_of(text: str, units: Mapping[str, float]) -> float | None:
    """In tonnes or metres. None for a word, such as `none` or `default`."""
    text = text.strip().lower()
    if "ft" in units and (feet := _FEET.fullmatch(text)):
        return (int(feet[1]) + int(feet[2] or 0) / 12) * units["ft"]
    if (found := _MEASURE.fullmatch(text)) and found[2] in units:
        return float(found[1].replace(",", ".")) * units[found[2]]
    return None
