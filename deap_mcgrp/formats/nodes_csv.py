"""The table of nodes: coordinates, point tasks and the depot."""

from deap_mcgrp.formats.sheet import Schema, Sheet
from deap_mcgrp.model.instance import Place, is_on_earth
from deap_mcgrp.model.limits import MOST

LONGITUDES = ("longitude", "lng", "long")
NODES = Schema(
    "nodes",
    required={"node": ("node_id", "id", "name", "osmid")},
    optional={
        "id": (),
        "name": (),
        "x": (),
        "y": (),
        "lon": LONGITUDES,
        "lat": ("latitude",),
        "demand": (),
        "required": (),
        "service_cost": (),
        "depot": (),
    },
    numeric=("x", "y", "lon", "lat", "demand", "service_cost"),
    most_rows=MOST["nodes"],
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


def required_rows(sheet: Sheet) -> list[bool]:
    """A row with a demand above 0 is required unless it says otherwise."""
    stated = zip(sheet.flags("required"), sheet.numbers("demand"), strict=True)
    return [bool(demand) if required is None else required for required, demand in stated]
