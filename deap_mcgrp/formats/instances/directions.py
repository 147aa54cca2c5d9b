"""Which way a street may be driven, in the codes that tables and GIS layers use."""

from enum import Flag

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet, folded
from deap_mcgrp.model.yes_no import TABLE_WORDS


class Direction(Flag):
    CLOSED = 0
    FORWARD = 1  # from `from` to `to`, or as the line is drawn
    BACKWARD = 2
    BOTH = 3


_FORWARD, _BACKWARD, _BOTH = Direction.FORWARD, Direction.BACKWARD, Direction.BOTH
_CODES = {
    **{word: _FORWARD if is_yes else _BOTH for word, is_yes in TABLE_WORDS.items()},
    **dict.fromkeys(("ft", "forward"), _FORWARD),
    **dict.fromkeys(("-1", "tf", "backward", "reverse", "reversed"), _BACKWARD),
    **dict.fromkeys(("b", "both", "alternating", "unknown", *NOTHING), _BOTH),
    "reversible": Direction.CLOSED,  # its direction depends on the hour
}
_DOUBTFUL = (
    "oneway has F and T, which are read as false and true: F is two-way, and T one-way forward. "
    "In GIS data F is forward only and T backward only; if that is meant, write FT and TF"
)


def directions(sheet: Sheet) -> list[Direction]:
    cells = sheet.texts("oneway")
    words = {cell: _word(cell, sheet.usual_mark) for cell in dict.fromkeys(cells)}
    used, codes = set(words.values()), dict(_CODES)
    is_geofabrik = "fclass" in map(folded, sheet.header)
    if used & {"b", "both", "ft", "tf"} or is_geofabrik:
        codes |= {"f": _FORWARD, "t": _BACKWARD}
    elif letters := [cell for cell in words if cell in ("F", "T")]:  # a database writes f and t
        sheet.warn(cells.index(letters[0]), _DOUBTFUL)
    if folded(sheet.heading("from")) == "source":  # osm2pgrouting numbers its codes
        codes |= {"2": _BOTH, "3": Direction.CLOSED}
    if "n" in used and used & {"ft", "tf"} and used & {"", "b", "both"}:
        codes["n"] = Direction.CLOSED
        row = next(row for row, cell in enumerate(cells) if words[cell] == "n")
        sheet.warn(row, "oneway N is read as in ArcGIS: neither way may be driven")
    for cell, word in words.items():
        if word not in codes:
            cause = f"oneway must be yes or no, not {cell!r}"
            raise sheet.error(
                cells.index(cell), f"{cause}; the other codes are -1, FT, TF, F, T, B"
            )
    return [codes[words[cell]] for cell in cells]


def _word(cell: str, mark: str) -> str:
    number = numeral(cell).value(mark)
    return cell.casefold() if number is None else str(number)
