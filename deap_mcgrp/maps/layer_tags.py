"""A layer's columns as OpenStreetMap tags, however the program that wrote it spells them."""

import re
from collections.abc import Iterator

from deap_mcgrp.formats.instances.edge_list import street_name
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.maps.speeds import SPEEDS
from deap_mcgrp.model.yes_no import TABLE_WORDS

_OF_OTHER_LINES = ("waterway", "aerialway", "railway", "barrier", "man_made")
_THE_REST = "other_tags"  # GDAL's column for the tags that have none of their own
COLUMNS = (
    *("highway", "maxspeed", "bridge", "tunnel", "junction", "service", "maxweight", "maxheight"),
    *("access", "vehicle", "motor_vehicle", "motorcar", "hgv", "foot", *_OF_OTHER_LINES, _THE_REST),
)
# Classes that no vehicle drives. A class that is not OpenStreetMap's is taken for a road.
_OFF_ROAD = (
    *("pedestrian", "footway", "path", "steps", "track", "corridor", "cycleway", "bridleway"),
    *("busway", "construction", "proposed", "platform", "raceway", "elevator", "abandoned"),
)
_PAIR = re.compile(r'"([^"]+)"=>"([^"]*)"')


def row_tags(sheet: Sheet) -> Iterator[dict[str, str]]:
    """OSMnx writes a list where a street has several values, and Geofabrik T and F."""
    columns = {key: sheet.texts(key) for key in COLUMNS if key in sheet}
    for row in range(len(sheet)):
        tags = {
            key: street_name(cells[row]).lower()
            for key, cells in columns.items()
            if cells[row].casefold() not in NOTHING
        }
        tags = dict(_PAIR.findall(tags.pop(_THE_REST, ""))) | tags
        for key in tags.keys() & {"bridge", "tunnel"}:
            tags[key] = "yes" if TABLE_WORDS.get(tags[key], True) else "no"
        is_other_line = "highway" not in tags and bool(tags.keys() & _OF_OTHER_LINES)
        if not ("highway" in columns and (is_other_line or _THE_REST in columns)):
            tags["highway"] = _class_of(tags.get("highway", ""))
        yield tags


def _class_of(cell: str) -> str:
    classes = (word.strip().partition("_grade")[0] for word in cell.split(";"))
    return next((word for word in classes if word in SPEEDS or word in _OFF_ROAD), "road")
