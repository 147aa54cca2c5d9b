"""Numbers as people write them: with a decimal point or comma, and perhaps grouped in thousands."""

import math
import re
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount

_GROUPERS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,+-"}
_TO_ASCII = _FULL_WIDTH | {ord("\N{MINUS SIGN}"): "-"}
_LONGEST = 60
_FORMS = {
    mark: re.compile(
        rf"([-+]?)([0-9]*|[1-9][0-9]{{0,2}}([{other}{_GROUPERS}])[0-9]{{3}}(?:\3[0-9]{{3}})*)"
        rf"(?:[{mark}]([0-9]*))?(e[-+]?[0-9]{{1,3}})?",
        re.I,
    )
    for mark, other in (".,", ",.")
}


class Numeral(NamedTuple):
    """Its value if the decimal mark is a point, and if it is a comma. None where it cannot be."""

    with_point: Amount | None
    with_comma: Amount | None

    @property
    def is_ambiguous(self) -> bool:
        return None not in self and self.with_point != self.with_comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that it gives away."""
        if self.count(None) != 1:
            return None
        return "." if self.with_comma is None else ","

    def value(self, mark: str | None = None) -> Amount | None:
        return self.with_comma if (self.mark or mark) == "," else self.with_point

    def checked(self, word: str, mark: str | None = None, least: float = 0) -> Amount:
        """Its value. Raises ValueError with the end of a sentence about the `word`."""
        if (value := self.value(mark)) is None:
            raise ValueError(f"must be a number, not {word[:40]!r}")
        if value < least:
            raise ValueError(f"is negative: {word}")
        return value


def numeral(word: str) -> Numeral:
    if word.isascii() and word.isdigit() and len(word) <= _LONGEST:
        return Numeral(int(word), int(word))
    word = word.translate(_TO_ASCII)
    return Numeral(_value(word, "."), _value(word, ","))


def _value(word: str, mark: str) -> Amount | None:
    found = _FORMS[mark].fullmatch(word) if len(word) <= _LONGEST else None
    if not found or not (found[2] or found[4]):
        return None
    sign, whole, grouper, fraction, exponent = found.groups("")
    digits = whole.replace(grouper, "") if grouper else whole
    if not exponent and not fraction.strip("0"):
        return int(f"{sign}0{digits}")
    value = float(f"{sign}0{digits}.{fraction}{exponent}")
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() else value
