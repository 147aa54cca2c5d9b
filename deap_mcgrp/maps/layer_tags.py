"""A layer's columns as OpenStreetMap tags, however the program that wrote it spells them."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce

from deap_mcgrp.formats.instances.directions import UNSAID
from deap_mcgrp.formats.instances.street_classes import PRIVATE, ROADS, SERVED, as_in_osm, class_of
from deap_mcgrp.formats.instances.street_columns import listed, shown
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.maps.access import ACCESS_KEYS, CLOSED, OPEN, RULING, Ruling, Tags
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.model.amounts.yes_no import TABLE_WORDS

_OF_OTHER_LINES = ("waterway", "aerialway", "railway", "barrier", "man_made")
_THE_REST = "other_tags"  # GDAL's column for the tags that have none of their own
COLUMNS = (
    *("highway", "maxspeed", "bridge", "tunnel", "junction", "service", "maxweight", "maxheight"),
    *("maxweightrating", "motorroad", *ACCESS_KEYS, *_OF_OTHER_LINES, _THE_REST),
)
_PAIR = re.compile(r'"((?:[^"\\]|\\.)+)"=>"((?:[^"\\]|\\.)*)"')


class LayerTags:
    def __init__(self, sheet: Sheet) -> None:
        """Before the user is told which columns are ignored."""
        self._sheet = sheet
        self._columns = {key: sheet.texts(key) for key in COLUMNS if key in sheet}
        for heading in (one for one in sheet.header if ":" in one and RULING.match(one)):
            self._columns[heading] = sheet.under(heading) or []
        if "mph" in sheet.heading("maxspeed").lower():
            self._columns["maxspeed"] = [own and f"{own} mph" for own in self._columns["maxspeed"]]

    def rulings(self, travellers: Travellers) -> Iterator[Ruling]:
        """By row. A line that OSMnx has joined from unlike ways is as open as the worst of them."""
        for row, code in enumerate(self._sheet.texts("oneway")):
            lists = self._values(row)
            tags = {key: values[0] for key, values in lists.items()}
            if code.casefold() not in UNSAID or self._is_own_class(row):
                tags["oneway"] = "no"  # so that its class implies nothing
            others = (tags | {key: value} for key in lists for value in lists[key][1:])
            ways = list(map(_with_access, [tags, *others]))
            yield travellers.joint(
                [reduce(_worse, map(x.judge, ways)) for x in travellers.distinct]
            )

    def tell_of_unknown_values(self) -> None:
        sheet, classes = self._sheet, self._columns.get("highway", ())
        unknown = Counter(word for cell in classes for word in _words(cell) if not class_of(word))
        if unknown and _THE_REST not in sheet:
            cause = f"the classes {shown(unknown)} are not known, so they are served as roads"
            advice = "--serve-where and --drive-where can leave them out"
            sheet.warn(None, f"under {sheet.heading('highway')!r}, {cause}; {advice}")
        known = {*OPEN, *CLOSED, *UNSAID}
        for key in (key for key in ACCESS_KEYS if key in self._columns):
            words = (word for cell in self._columns[key] for word in _words(cell))
            if unknown := Counter(word for word in words if word.lower() not in known):
                cause = f"the values {shown(unknown)} are not known, so they close no street"
                sheet.warn(None, f"under {sheet.heading(key)!r}, {cause}; --drive-where can")

    def _is_own_class(self, row: int) -> bool:
        """Beside a council's own classes, a blank direction is two-way."""
        cell = self._columns["highway"][row] if "highway" in self._columns else ""
        return "oneway" in self._sheet and any(not as_in_osm(word) for word in _words(cell))

    def _values(self, row: int) -> dict[str, list[str]]:
        cells = {key: own[row] for key, own in self._columns.items()}
        rest = _PAIR.findall(cells.pop(_THE_REST, ""))
        values = {key: [re.sub(r"\\(.)", r"\1", value).lower()] for key, value in rest}
        values |= {
            key: listed(cell.lower())
            for key, cell in cells.items()
            if cell.casefold() not in NOTHING
        }
        for key in values.keys() & {"bridge", "tunnel", "motorroad"}:
            values[key] = ["yes" if TABLE_WORDS.get(word, True) else "no" for word in values[key]]
        is_other_line = "highway" not in values and not values.keys().isdisjoint(_OF_OTHER_LINES)
        if not ("highway" in cells and (is_other_line or _THE_REST in self._columns)):
            kinds = {class_of(word) or "road" for word in _words(cells.get("highway", ""))}
            values["highway"] = sorted(kinds, key=_rank) or ["road"]
        return values


def _worse(one: Ruling, other: Ruling) -> Ruling:
    road = one.road._replace(
        speed=min(one.road.speed, other.road.speed),
        reverse_speed=min(one.road.reverse_speed, other.road.reverse_speed),
        has_kerb=one.road.has_kerb and other.road.has_kerb,
    )
    return Ruling(road, one.direction & other.direction, one.cause or other.cause, one.unapplied)


def _words(cell: str) -> list[str]:
    words = (word.strip() for part in listed(cell) for word in part.split(";"))
    return [word for word in words if word.casefold() not in NOTHING]


def _rank(kind: str) -> tuple[bool, int, str]:
    """A line of several classes goes by the largest that is served."""
    return kind not in SERVED, ROADS.index(kind) if kind in ROADS else len(ROADS), kind


def _with_access(tags: Tags) -> Tags:
    if tags.get("highway") == PRIVATE:
        return {"access": PRIVATE, **tags, "highway": "residential"}
    return tags
