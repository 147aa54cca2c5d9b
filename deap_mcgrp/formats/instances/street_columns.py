"""Finds a table's columns of direction, class and name, by their headings and their values."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from deap_mcgrp.formats.instances import street_classes
from deap_mcgrp.formats.instances.directions import (
    NAMING_CODES,
    UNSAID,
    Direction,
    code_of,
    meanings,
    phrase_of,
)
from deap_mcgrp.formats.instances.street_classes import as_in_osm, class_of
from deap_mcgrp.formats.text.sheet import Sheet, folded

Values: TypeAlias = Counter[str]

# Of folded headings.
_ONEWAY = re.compile("oneway|1way|einbahn|sensunique")
_DIRECTION = re.compile(
    f"{_ONEWAY.pattern}|twoway|direction|^dir|dir$|dircode|flow|^sens|richtung|richting|circul"
)
_OF_THE_NAME = re.compile("pre|suf|post")  # as in North Main Street
_CLASS = re.compile("class|klasse|fcc|func|hierarch|featurecode|categor|kategorie")
_TYPE = re.compile("typ|kind|nature|major|^use$|roaduse")
_NAMES = re.compile(  # the best first
    r"(?P<a>(full|complete)(street|st|road|rd)?na?me?|(linear|street|st|road|rd)na?me?full|fullst)"
    r"|(?P<b>street|road|stra(ss|ß)e|rue|calle|straat)"
    r"|(?P<c>(street|str?|road|rd|route)(na?me?|label)|name1|stra(ss|ß)en?name|straatnaam|sttnaam)"
    r"|(?P<d>label|nom(bre|voie|rue)?|naam|toponym)"
)
# Columns that may bear on a plan, with the flag that makes them count.
_OTHERS = {
    "weight|tonn|wtlimit": "give a weight limit; if it is in tonnes, give --columns maxweight={}",
    "height|clearance|headroom": "give a height limit; if in metres, give --columns maxheight={}",
    "speed": "give a speed limit; if it is in km/h, give --columns maxspeed={}",
    "demand|households|dwellings|bins": "say how much work there is; give --columns demand={}",
}
_ACCESS = re.compile("restrict|access|status|private|owner|jurisd|maint|closed|truck|built|adopt")

# Of values.
_SUFFIX = re.compile(
    r"\b(st|street|ave?|avenue|rd|road|ln|lane|dr|drive|blvd|way|pl|place|ct|court|close|ter)\.?$"
    r"|(stra(ss|ß)e|str\.|weg|gasse|straat|laan|gatan|vej)$|^(rue|calle|via|rua|avenida) ",
    re.I,
)
_PLAINLY_A_DIRECTION = re.compile(r"ft$|tf$|(one|two|1|2).?way")
_PLAINLY_A_CLASS = re.compile(
    "arterial|collector|freeway|interstate|ramp|motorway|^s1[0-9]00", re.I
)
_COMPASS = re.compile("|[nsew]|[ns][ew]|north|south|east|west", re.I)
_ARROWS = {
    Direction.BOTH: "two-way",
    Direction.FORWARD: "forward",
    Direction.BACKWARD: "backward",
    Direction.CLOSED: "closed",
}
_MOST_CODES = 60  # a column with more values than this names no kinds
_VALUES_SHOWN = 12


def recognise(sheet: Sheet) -> None:
    """Takes what is plain, unless the user has chosen, and notes how its values are read."""
    spare = sheet.spare_columns()
    scores: dict[str, Callable[[str, Values], float]] = {
        "oneway": lambda heading, values: _as_direction(sheet, heading, values),
        "highway": _as_class,
        "name": _as_name,
    }
    for name, score in scores.items():
        if name not in sheet and name not in sheet.schema.chosen:
            scored = {heading: score(folded(heading), spare[heading]) for heading in spare}
            if any(scored.values()):
                sheet.use(name, heading := max(scored, key=scored.__getitem__))
                del spare[heading]
    if folded(sheet.heading("oneway")) not in ("", "oneway"):
        known = meanings(sheet, dict.fromkeys(sheet.texts("oneway")))
        sheet.readings["oneway"] = _reading({cell: _ARROWS[known[cell]] for cell in known})
    words = {word for cell in set(sheet.texts("highway")) for word in listed(cell)}
    if any(class_of(word) and not as_in_osm(word) for word in words) and len(words) <= _MOST_CODES:
        sheet.readings["highway"] = _reading({word: class_of(word) or "road" for word in words})


def tell_of_doubts(sheet: Sheet, is_layer: bool) -> None:
    """Only a layer has classes, limits and flags that choose among its rows."""
    for heading, values in sheet.spare_columns().items():
        for doubt in _doubts(sheet, heading, values, is_layer):
            sheet.warn(None, f"{heading!r} is NOT USED. It holds {shown(values)}, and may {doubt}")
            break


def listed(cell: str) -> list[str]:
    """OSMnx writes a list where it has joined ways that differ."""
    if cell.startswith(("['", '["')) and (found := re.findall(r"""(['"])(.*?)\1(?=, |]$)""", cell)):
        return [word for _, word in found]
    return [cell]


def shown(values: Mapping[str, int]) -> str:
    common = Counter(values).most_common(_VALUES_SHOWN)
    words = (f"{repr(value[:40]) if value else 'blank'} ({count})" for value, count in common)
    return ", ".join(words) + f" among {len(values)} values" * (len(values) > len(common))


def _as_direction(sheet: Sheet, heading: str, values: Values) -> float:
    if len(values) > _MOST_CODES or len(known := meanings(sheet, values)) < len(values):
        return 0
    codes = {code_of(cell, sheet.usual_mark) for cell in values} - UNSAID
    if _ONEWAY.search(heading) and codes:
        return 3
    is_worded = any(phrase_of(code) is not None for code in codes)
    if _DIRECTION.search(heading) and "twoway" not in heading:
        is_signed = codes & {"-1", "b"} or codes >= {"w", "a"}
        is_mixed = codes <= {"0", "1"} and len(set(known.values())) > 1
        return 2 * bool(is_worded or is_signed or is_mixed)
    return is_worded and any(map(_PLAINLY_A_DIRECTION.match, codes))


def _as_class(heading: str, values: Values) -> float:
    if len(values) > _MOST_CODES:
        return 0
    kinds = {cell: kind for cell in values if (kind := class_of(cell))}
    share = sum(values[cell] for cell in kinds) / max(1, values.total())
    if share < 0.5 or {*kinds.values()}.isdisjoint(street_classes.SERVED):
        return 0
    is_named = 2 * bool(_CLASS.search(heading)) or bool(_TYPE.search(heading))
    is_plain = share >= 0.8 and any(map(_PLAINLY_A_CLASS.search, kinds))
    if not is_named and (not is_plain or _NAMES.fullmatch(heading)):
        return 0
    return is_named + len({*kinds.values()}) / 100


def _as_name(heading: str, values: Values) -> float:
    """A whole name, such as Mill Lane, is better than Mill."""
    filled = {cell: count for cell, count in values.items() if cell.casefold() not in UNSAID}
    total, named = sum(filled.values()), _NAMES.fullmatch(heading)
    if 2 * sum(count for cell, count in filled.items() if re.search(r"[^\W\d]{3}", cell)) <= total:
        return 0
    whole = sum(n for cell, n in filled.items() if (end := _SUFFIX.search(cell)) and end[0] != cell)
    is_whole = 2 * whole > total and 2 * total > values.total()
    if named:
        return 1 + 2 * is_whole - "abcd".index(named.lastgroup or "d") / 10
    return 0.5 * (is_whole and not re.search("from|to$|^to|cross|alias|alt|old", heading))


def _doubts(sheet: Sheet, heading: str, values: Values, is_layer: bool) -> Iterator[str]:
    word, own = folded(heading), shlex.quote(heading)
    filled = [cell for cell in values if cell.casefold() not in UNSAID]
    if not filled:
        return
    is_sought = "oneway" not in sheet and "oneway" not in sheet.schema.chosen
    codes = {code_of(cell, sheet.usual_mark) for cell in filled}
    is_in_a_name = _OF_THE_NAME.search(word) and all(map(_COMPASS.fullmatch, filled))
    looks_so = {"-1", "1"} <= codes <= {"-1", "0", "1"} or {"f", "t"} < codes <= {*"ftbn"}
    if (_DIRECTION.search(word) and not is_in_a_name) or (is_sought and looks_so):
        yield f"tell the one-way streets; if so, give --columns oneway={own},{NAMING_CODES}"
    if not is_layer:
        return
    for pattern, doubt in _OTHERS.items():
        if re.search(pattern, word):
            yield doubt.format(own)
    if not 1 < len(values) <= _MOST_CODES or _NAMES.fullmatch(word):
        return
    kinds = {class_of(cell) for cell in filled}
    are_suffixes = 2 * sum(values[c] for c in filled if _SUFFIX.fullmatch(c)) > values.total()
    if _ACCESS.search(word) or not kinds.isdisjoint(("proposed", street_classes.PRIVATE)):
        yield f"mark streets that are closed to you; if so, give --drive-where {own}=A,B"
    if (_CLASS.search(word) or _TYPE.search(word) or "motorway" in kinds) and not are_suffixes:
        yield f"tell which streets to serve; if so, give --serve-where {own}=A,B"


def _reading(meanings: Mapping[str, str]) -> str:
    groups: dict[str, list[str]] = {}
    for cell, meaning in sorted(meanings.items()):
        groups.setdefault(meaning, []).append(repr(cell) if cell else "blank")
    said = (f"{' or '.join(cells)} is {meaning}" for meaning, cells in groups.items())
    return f" ({', '.join(said)})"
