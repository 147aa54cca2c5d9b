"""The tables of places: nodes for `run`, and points for `convert`."""

from deap_mcgrp.formats.instances.windows import NUMERIC_TERMS, TERMS
from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.streets import Place, is_on_earth

_LONGITUDES = ("longitude", "lng", "long")
_OF_SITES = dict.fromkeys(("depot", "tip", "refill", "stop_cost"), ())
NODES = Schema(
    "nodes",
    required={"node": ("node_id", "id", "name", "osmid")},
    optional={
        "id": (),
        "name": (),
        "x": (),
        "y": (),
        "lon": _LONGITUDES,
        "lat": ("latitude",),
        "demand": (),
        "required": (),
        "service_cost": (),
        **_OF_SITES,
        **TERMS,
        "note": ("notes",),
    },
    numeric=("x", "y", "lon", "lat", "demand", "service_cost", "stop_cost", *NUMERIC_TERMS),
    most_rows=MOST["nodes"],
)
POINTS = Schema(
    "points",
    required={"lat": ("latitude", "y", "northing"), "lon": (*_LONGITUDES, "x", "easting")},
    optional={
        **dict.fromkeys(("id", "name", "demand", "service_cost", "required"), ()),
        **_OF_SITES,
        **TERMS,
        "note": ("notes",),
    },
    numeric=("lat", "lon", "demand", "service_cost", "stop_cost", *NUMERIC_TERMS),
    most_rows=MOST["tasks"],
)


def is_geographic(sheet: Sheet) -> bool:
    return "lon" in sheet or "lat" in sheet


def places(sheet: Sheet) -> list[Place | None]:
    axes = ("lon", "lat") if is_geographic(sheet) else ("x", "y")
    found: list[Place | None] = []
    for row, (x, y) in enumerate(zip(*(sheet.numbers(axis, True) for axis in axes), strict=True)):
        if (x is None) != (y is None):
            raise sheet.error(row, f"give both {' and '.join(axes)}, or neither")
        found.append(None if x is None or y is None else (float(x), float(y)))
        if (place := found[-1]) and is_geographic(sheet) and not is_on_earth(place):
            raise sheet.error(row, f"lat {y} and lon {x} are no place on Earth")
    return found
