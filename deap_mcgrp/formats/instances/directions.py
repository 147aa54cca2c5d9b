"""Which way a street may be driven, in the codes that tables and GIS layers use."""

import re
from collections.abc import Collection
from enum import Flag

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import CODES, NOTHING, Sheet, folded
from deap_mcgrp.model.amounts.yes_no import TABLE_WORDS


class Direction(Flag):
    CLOSED = 0
    FORWARD = 1  # from `from` to `to`, or as the line is drawn
    BACKWARD = 2
    BOTH = 3


UNSAID = frozenset(("unknown", *NOTHING))
NAMING_CODES = "forward=CODE,backward=CODE"

_FORWARD, _BACKWARD, _BOTH = Direction.FORWARD, Direction.BACKWARD, Direction.BOTH
_CODES = {
    **{word: _FORWARD if is_yes else _BOTH for word, is_yes in TABLE_WORDS.items()},
    **dict.fromkeys(("[true, false]", "[false, true]"), _FORWARD),  # of ways that OSMnx has joined
    "-1": _BACKWARD,
    **dict.fromkeys(("b", "alternating", *UNSAID), _BOTH),
    "reversible": Direction.CLOSED,  # its direction depends on the hour
}
# What is left of a phrase without the words that say nothing.
_FILLERS = re.compile(
    r"\b(one|1|ways?|oneway|in|of|the|as|only|direction(al|s)?|flow|traffic|travel|line|"
    r"digiti[sz]\w+|drawn|sens|richtung(en)?)\b"
)
_PHRASES = {
    phrase: direction
    for direction, phrases in {
        _FORWARD: "ft,from to,forward,with,same,along,increasing,positive,direct,unique",
        _BACKWARD: "tf,to from,backward,reverse,reversed,against,opposite,decreasing,negative,"
        "inverse,gegen",
        _BOTH: "both,two,2,twoway,tw,bi,bidirectional,bd,double,beide",
        Direction.CLOSED: "nv,non vehicular,closed",
    }.items()
    for phrase in phrases.split(",")
}
_DOUBTFUL = (
    "oneway has F and T, which are read as false and true: F is two-way, and T one-way forward. "
    "In GIS data F is forward only and T backward only; if that is meant, write FT and TF, or "
    "give --columns forward=F,backward=T"
)


def directions(sheet: Sheet) -> list[Direction]:
    cells = sheet.texts("oneway")
    known = meanings(sheet, dict.fromkeys(cells))
    for cell in (cell for cell in dict.fromkeys(cells) if cell not in known):
        cause = f"oneway must be yes or no, not {cell!r}; the other codes are -1, FT, TF, F, T, B"
        raise sheet.error(cells.index(cell), f"{cause}, and --columns {NAMING_CODES} names yours")
    if not any(map(sheet.schema.chosen.get, CODES)):
        for cell in known:
            if (cell, known[cell]) in (("F", _BOTH), ("T", _FORWARD)):  # a database writes f and t
                sheet.warn(cells.index(cell), _DOUBTFUL)
                break
        for cell in (cell for cell in known if cell.casefold() == "n" and not known[cell]):
            sheet.warn(
                cells.index(cell), "oneway N is read as in ArcGIS: neither way may be driven"
            )
    return [known[cell] for cell in cells]


def meanings(sheet: Sheet, cells: Collection[str]) -> dict[str, Direction]:
    """Of those that are known. What a letter means depends on the others."""
    words = {cell: code_of(cell, sheet.usual_mark) for cell in cells}
    used = set(words.values())
    if given := _given_codes(sheet):
        return {cell: given.get(word, _BOTH) for cell, word in words.items()}
    phrases = {word: said for word in used if (said := phrase_of(word)) is not None}
    codes = phrases | _CODES
    if used & {"b", "both", "ft", "tf"} or "fclass" in map(folded, sheet.header):
        codes |= {"f": _FORWARD, "h": _FORWARD, "t": _BACKWARD, "r": _BACKWARD}
    if used >= {"w", "a"}:  # with, against, two-way and pedestrian, as in New York
        codes |= {"w": _FORWARD, "a": _BACKWARD, "t": _BOTH, "p": Direction.CLOSED}
    if folded(sheet.heading("from")) == "source":  # osm2pgrouting numbers its codes
        codes |= {"2": _BOTH, "3": Direction.CLOSED}
    if used & {"ft", "tf"} and used & {"", "b", "both"}:
        codes["n"] = Direction.CLOSED
    return {cell: codes[word] for cell, word in words.items() if word in codes}


def code_of(cell: str, mark: str) -> str:
    number = numeral(cell).value(mark)
    return cell.casefold() if number is None else str(number)


def phrase_of(code: str) -> Direction | None:
    """Such as "One-way (against digitizing direction)"."""
    text = re.sub(r"(?<=[0-9])(?=way)|[\W_]+", " ", code)
    if not re.search("[a-z]", text):
        return None
    if rest := " ".join(_FILLERS.sub("", text).split()):
        return _PHRASES.get(rest)
    return _FORWARD


def _given_codes(sheet: Sheet) -> dict[str, Direction]:
    return {
        code_of(cell.strip(), sheet.usual_mark): direction
        for name, direction in zip(CODES, (_FORWARD, _BACKWARD), strict=True)
        for cell in filter(None, sheet.schema.chosen.get(name, "").split("/"))
    }
