"""The table of point tasks that `convert` puts on the streets."""

from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.instances import nodes
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps.area import Area
from deap_mcgrp.model.streets import Place


class Point(NamedTuple):
    place: Place
    row: dict[str, Any]  # of nodes.csv, as far as it is known
    origin: str  # its file and line


def read_points(path: Path, encoding: str | None, area: Area | None) -> list[Point]:
    """Those outside the area are left out."""
    sheet = read_sheet(path, nodes.POINTS, encoding)
    sheet.tell_of_columns()
    drop_sums_row(sheet)
    if not sheet.rows:
        sheet.warn(None, "there are no points under the header")
    columns: dict[str, list[Any]] = {
        "id": [name or f"P{row}" for row, name in enumerate(sheet.texts("id"), 1)],
        "name": sheet.texts("name"),
        "demand": sheet.numbers("demand"),
        "service_cost": sheet.numbers("service_cost"),
        "required": ["no" if flag is False else "yes" for flag in sheet.flags("required")],
    }
    places = list(filter(None, nodes.places(sheet)))
    inside = area.holds(places) if area else [True] * len(places)
    if not all(inside):
        cause = f"{inside.count(False)} of {len(inside)} points lie outside the area"
        sheet.warn(inside.index(False), f"{cause}, and are left out")
    return [
        Point(place, {name: columns[name][row] for name in columns}, f"{path}:{sheet.lines[row]}")
        for row, place in enumerate(places)
        if inside[row]
    ]
