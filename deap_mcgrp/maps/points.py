"""The table of point tasks, depots, tips and refills that `convert` puts on the streets."""

from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.instances import nodes
from deap_mcgrp.formats.instances.sites import MARKS, site_rows
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps.area import Area
from deap_mcgrp.model.fleet import ONE_KIND
from deap_mcgrp.model.streets import Place


class Point(NamedTuple):
    place: Place
    row: dict[str, Any]  # of nodes.csv, as far as it is known
    origin: str  # its file and line
    is_site: bool  # a depot, a tip or a refill, which is reached from either side


def read_points(path: Path, encoding: str | None, area: Area | None) -> list[Point]:
    """Tasks outside the area are left out."""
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
        "stop_cost": sheet.numbers("stop_cost"),
        **{mark: ["yes" if flag else "" for flag in sheet.flags(mark)] for mark in MARKS},
    }
    sites = site_rows(sheet)
    columns["required"] = [
        "yes" if (demand or not is_site if flag is None else flag) else "no"
        for flag, demand, is_site in zip(
            sheet.flags("required"), columns["demand"], sites, strict=True
        )
    ]
    if any(columns["tip"]) and any(columns["refill"]):
        row = max(columns[kind].index("yes") for kind in ("tip", "refill"))
        raise sheet.error(row, ONE_KIND)
    places = list(filter(None, nodes.places(sheet)))
    inside = area.holds(places) if area else [True] * len(places)
    inside = [is_inside or is_site for is_inside, is_site in zip(inside, sites, strict=True)]
    if not all(inside):
        cause = f"{inside.count(False)} of {len(inside)} points lie outside the area"
        sheet.warn(inside.index(False), f"{cause}, and are left out")
    return [
        Point(
            place,
            {name: columns[name][row] for name in columns},
            f"{path}:{sheet.lines[row]}",
            sites[row],
        )
        for row, place in enumerate(places)
        if inside[row]
    ]
