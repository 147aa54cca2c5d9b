"""From a map to the tables of streets and nodes that `run` takes."""

import warnings
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

from deap_mcgrp.formats.instances import nodes as nodes_csv
from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.formats.text.sheet_csv import sheet_of_text
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.wkt import render_line
from deap_mcgrp.maps.osm_graph import Street, StreetMap
from deap_mcgrp.maps.osm_xml import SPEEDS
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.model.streets import Place

Row: TypeAlias = dict[str, Any]

FILES = STREETS, NODES, DROPPED = "streets.csv", "nodes.csv", "dropped.csv"
SERVED = tuple(kind for kind in SPEEDS if not kind.startswith(("motorway", "trunk", "service")))

_COLUMNS = {
    STREETS: "id from to cost demand oneway required name highway geometry credit",
    NODES: "node lat lon depot id name demand required service_cost",
    DROPPED: "reason name highway from to metres geometry",
}
_CREDIT = "© OpenStreetMap contributors"
_NEAR_METRES = 250
_KERBSIDE_METRES = 75
_FAR_METRES = 5000


class Request(NamedTuple):
    depot: Place | None
    points: Path | None
    by_time: bool
    demand_per_metre: float
    served: Collection[str]
    encoding: str | None


class Conversion(NamedTuple):
    depot: int
    streets: list[Row]
    nodes: list[Row]
    dropped: list[Row]

    def files(self) -> dict[str, str]:
        tables = zip(FILES, (self.streets, self.nodes, self.dropped), strict=True)
        return {name: render_table(_COLUMNS[name].split(), rows) for name, rows in tables}


def convert(path: Path, request: Request) -> Conversion:
    town = StreetMap(path, request.encoding)
    depot, district = _depot(path, town, request.depot)
    points = _points(request.points, request.encoding, town, district) if request.points else []
    inside, reached = set(district), town.reached_from(depot)
    streets: list[Row] = []
    dropped = []
    for street in town.streets({depot, *(point["node"] for point in points)}):
        row = street._asdict() | {"from": street.start, "to": street.end}
        row |= {"metres": round(street.metres, 1), "geometry": render_line(street.shape)}
        if street.start in inside and street.end in inside:
            streets.append(row | _work(street, request) | {"id": f"S{len(streets) + 1}"})
        else:
            fault = "left" if street.start in reached else "reached"
            dropped.append(row | {"reason": f"cannot be {fault}"})
    ids = Counter(row["id"] for row in (*streets, *points))
    for name in (name for name in ids if ids[name] > 1):
        cause = f"the id {name} is used twice; streets take S1, S2 and so on"
        raise InputError.at(request.points or path, None, cause)
    if not any(row["required"] == "yes" for row in (*streets, *points)):
        warn_at(path, None, "no street is of a class to serve")
    busy = {point["node"] for point in points}
    ends = dict.fromkeys(row[end] for row in streets for end in ("from", "to"))
    nodes = [{"node": node} for node in ends if node not in busy] + points
    for row in nodes:
        row["lon"], row["lat"] = town.places[row["node"]]
        row["depot"] = "yes" if row["node"] == depot else ""
    return Conversion(depot, streets, nodes, dropped)


def _work(street: Street, request: Request) -> Row:
    served = street.highway in request.served
    return {
        "cost": round(street.seconds if request.by_time else street.metres, 1),
        "demand": round(street.metres * request.demand_per_metre * served, 3),
        "oneway": "yes" if street.oneway else "no",
        "required": "yes" if served else "no",
        "credit": _CREDIT,
    }


def _depot(path: Path, town: StreetMap, place: Place | None) -> tuple[int, list[int]]:
    """Its node and its district: the largest that passes near it, or else the nearest."""
    districts = town.districts()
    if not districts:
        raise InputError.at(path, None, "no street on this map can be driven there and back")
    if place is None:
        lons, lats = zip(*(town.places[node] for node in districts[0]), strict=True)
        return town.nearest([(fmean(lons), fmean(lats))], districts[0])[0][0], districts[0]
    matches = [(*town.nearest([place], district)[0], district) for district in districts]
    node, metres, district = min(matches, key=lambda match: max(_NEAR_METRES, match[1]))
    _check_distance(f"{path}: the depot", metres, _NEAR_METRES)
    return node, district


def _points(path: Path, encoding: str | None, town: StreetMap, district: list[int]) -> list[Row]:
    sheet = sheet_of_text(path, read_text(path, encoding), nodes_csv.POINTS)
    drop_sums_row(sheet)
    if not sheet.rows:
        sheet.warn(None, "there are no points under the header")
    matches = town.nearest([place for place in nodes_csv.places(sheet) if place], district)
    columns: dict[str, list[Any]] = {name: sheet.texts(name) for name in ("id", "name")}
    columns |= {name: sheet.numbers(name) for name in ("demand", "service_cost")}
    rows = []
    wanted = [flag is not False for flag in sheet.flags("required")]
    for row, (node, metres) in enumerate(matches):
        _check_distance(str(sheet.error(row, "the point")), metres, _KERBSIDE_METRES)
        point: Row = {name: values[row] for name, values in columns.items()}
        point["required"] = "yes" if wanted[row] else "no"
        rows.append(point | {"node": node, "id": point["id"] or f"P{row + 1}"})
    return rows


def _check_distance(subject: str, metres: float, expected: float) -> None:
    fact = f"{subject} is {metres:.0f} m from the nearest street that can be reached"
    if metres > _FAR_METRES:
        raise InputError(f"{fact}; are latitude and longitude swapped?")
    if metres > expected:
        warnings.warn(fact, InputWarning, stacklevel=2)
