"""From a map to the tables of streets and nodes that `run` takes."""

import tempfile
import warnings
from collections import Counter
from os import PathLike
from pathlib import Path

from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.town import read_folder
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.maps import town_tables
from deap_mcgrp.maps.access import FERRY
from deap_mcgrp.maps.area import Area
from deap_mcgrp.maps.districts import NEAR_METRES, Districts, Spot
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.junctions import snap_ends
from deap_mcgrp.maps.layers import read_layer
from deap_mcgrp.maps.manoeuvres import cut_off, manoeuvres, turns_of
from deap_mcgrp.maps.osm import read_osm
from deap_mcgrp.maps.osm_source import is_osm
from deap_mcgrp.maps.points import Point, read_points
from deap_mcgrp.maps.request import SERVED, Request, place_of
from deap_mcgrp.maps.stops import Stops
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.maps.town_tables import Row, Tables
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.model.fleet import Facility, Places
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.limits import MOST
from deap_mcgrp.model.streets import Place

_KERBSIDE_METRES = 75
_FAR_METRES = 5000


def convert(source: Source, request: Request) -> Tables:
    path = Path(source if isinstance(source, str | PathLike) else "the lines DataFrame")
    area = Area(request.area, request.encoding) if request.area else None
    points = read_points(request.points, request.encoding, area) if request.points else []
    home = next((point for point in points if point.row["depot"]), None)
    if request.depot is None and home:
        request = request._replace(depot=home.place)
    town = _read(source, path, request, area, [point.place for point in points if point.is_site])
    districts = Districts(town)
    if not districts:
        raise InputError.at(path, None, "no street on this map can be driven there and back")
    depot = districts.middle() if request.depot is None else districts.depot(request.depot)
    _check_distance(f"{path}: the depot", depot, NEAR_METRES)
    places, shunned = [point.place for point in points], list[int]()
    spots = districts.points(places, depot, shunned) if points else []
    for at, point in enumerate(points):
        spots[at] = depot if point.is_site and point.place == request.depot else spots[at]
    reasons = districts.reasons(depot)
    while True:
        tables, stranded = _tables(town, reasons, depot, spots, points, request)
        if not stranded:
            break
        shunned += [spots[at].street for at in stranded]
        moved = districts.points([places[at] for at in stranded], depot, shunned)
        for at, spot in zip(stranded, moved, strict=True):
            spots[at], cause = spot, "banned turns cut off its kerb, so it goes to another street"
            warn_at(points[at].origin, None, f"{cause}, {spot.metres:.0f} m away")
    for point, spot in zip(points, spots, strict=True):
        _check_distance(
            f"{point.origin}: the point", spot, NEAR_METRES if point.is_site else _KERBSIDE_METRES
        )
    _check_tables(tables, path, request)
    return tables


def lines_as_instance(source: Source, options: Options) -> Instance:
    """A table of lines, converted on the way. Its depot is a place, since it has no nodes."""
    try:
        depot = place_of(options.depot)
    except (TypeError, ValueError):
        cause = "lines without from and to have no nodes, so --depot must be LAT,LON"
        raise InputError(f"{cause}, not {options.depot!r}") from None
    if options.nodes is not None:
        raise InputError("lines without from and to have no nodes; `convert --points` adds points")
    request = Request(depot, demand_per_metre=0, encoding=options.encoding, columns=options.columns)
    tables = convert(source, request)
    if lost := [row["geometry"] for row in tables.dropped if row["is_served"]]:
        fact = f"{len(lost)} lines to serve are closed, or cannot be reached or left:"
        cause = "\n".join([fact, *lost])
        if not options.drop_unreachable:
            raise InputError(f"{cause}\n--drop-unreachable leaves them out")
        warnings.warn(cause, InputWarning, stacklevel=2)
    name = Path(source).stem if isinstance(source, str | PathLike) else "streets"
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, name)).mkdir()
        for file, text in tables.files().items():
            (folder / file).write_text(text, encoding="utf-8", errors="replace")
        return read_folder(
            folder, Options(capacity=options.capacity, turns=options.turns, fleet=options.fleet)
        )


def _read(
    source: Source, path: Path, request: Request, area: Area | None, sites: list[Place]
) -> StreetMap:
    """Its streets run from junction to junction, and know whether they are served."""
    focus = Focus(path, [*area.corners, *filter(None, [request.depot]), *sites] if area else [])
    if isinstance(source, str | PathLike) and is_osm(path):
        if request.columns:
            raise InputError.at(path, None, "an OpenStreetMap file has no columns for --columns")
        town = read_osm(path, request.encoding, request.traveller, focus)
    else:
        town = read_layer(source, request.encoding, request.columns, request.traveller, focus)
        snap_ends(town, request.snap)
    if area and area.is_geographic != town.is_geographic:
        raise InputError.at(path, None, "only one of the map and the area has a CRS")
    town.cut_at_junctions()
    town.part_at_barriers()
    _mark_served(town, request, area)
    town.join_alike()
    focus.keep_within_limits(town)
    if not town.streets:
        kind = "walkable" if request.traveller.mode == "foot" else "drivable"
        raise InputError.at(path, None, f"the map has no {kind} streets")
    return town


def _mark_served(town: StreetMap, request: Request, area: Area | None) -> None:
    inside = area.holds_streets(town) if area and town.streets else [True] * len(town.streets)
    if request.area and town.streets and not any(inside):
        cause = "no street of the map lies inside it; are latitude and longitude swapped?"
        raise InputError.at(request.area, None, cause)
    for index, (street, is_inside) in enumerate(zip(town.streets, inside, strict=True)):
        way = street.ways[0]
        stated = way.stated.is_required if way.stated else None
        is_of_class = way.highway in (SERVED if request.serve is None else request.serve)
        is_wanted = is_of_class if stated is None else stated and (is_of_class or not request.serve)
        if is_inside and is_wanted and way.highway != FERRY:
            town.streets[index] = street._replace(is_served=True)


def _tables(
    town: StreetMap,
    reasons: list[str],
    depot: Spot,
    spots: list[Spot],
    points: list[Point],
    request: Request,
) -> tuple[Tables, list[int]]:
    """With the indices of the points that are left without a street."""
    pairs = list(zip(points, spots, strict=True))
    stops = Stops(
        town,
        [depot, *(spot for point, spot in pairs if point.is_site)],
        [spot for point, spot in pairs if not point.is_site],
        request.drive_on if request.both_sides else None,
    )
    parts = {index: stops.parts(index) for index, reason in enumerate(reasons) if not reason}
    kept = dict.fromkeys(part for both in parts.values() for way in both for part in way)
    rows = town_tables.street_rows(town, kept, request)
    lost = [(street, why) for street, why in zip(town.streets, reasons, strict=True) if why]
    placed = [
        point.row | {"node": (stops.site_nodes if point.is_site else stops.nodes)[spot]}
        for point, spot in pairs
    ]
    home = stops.site_nodes[depot]
    found, turns = manoeuvres(town, parts), []
    while found or request.both_sides:
        ids = {part: row["id"] for part, row in rows.items()}
        turns = turns_of(found, ids)
        if not (barred := cut_off(town, _places(home, placed), ids, turns, request.turn_costs)):
            break
        for part in barred:
            del rows[part]
            lost.append((part.street, "cut off by banned turns"))
    dropped = [town_tables.dropped_row(town, street, reason) for street, reason in lost]
    dropped.sort(key=lambda row: (row["from"], row["to"]))
    dropped += town_tables.closed_rows(town)
    streets, turn_rows = list(rows.values()), list(map(town_tables.turn_row, turns))
    for row in streets:  # a plane has no known unit, and a point's demand is no length
        row["cost_unit"] *= town.is_geographic
        row["demand_unit"] *= town.is_geographic and not any(point["demand"] for point in placed)
    nodes = town_tables.node_rows(town, streets, placed, home)
    ends = {row[end] for row in streets for end in ("from", "to")}
    tables = Tables(streets, nodes, dropped, turn_rows, town.is_geographic, town.counts)
    return tables, [at for at, row in enumerate(placed) if row["node"] not in ends]


def _places(depot: int, rows: list[Row]) -> Places:
    """Only what the first depot can use is kept, so that every other can reach it."""
    stops = (Facility(row["node"]) for row in rows if row["tip"] or row["refill"])
    return Places(((depot, depot),), tuple(dict.fromkeys(stops)))


def _check_tables(tables: Tables, path: Path, request: Request) -> None:
    if not tables.streets:
        raise InputError.at(path, None, "banned turns leave no way from the depot and back")
    ids = Counter(row["id"] for row in (*tables.streets, *tables.nodes) if "id" in row)
    for name in (name for name in ids if ids[name] > 1):
        cause = f"the id {name} is used twice; streets without one take S1, S2 and so on"
        raise InputError.at(request.points or path, None, cause)
    for what, rows in ("streets", tables.streets), ("nodes", tables.nodes):
        if len(rows) > MOST[what]:
            cause = f"{len(rows)} {what} are more than the limit of {MOST[what]}"
            raise InputError.at(path, None, f"{cause}; choose one district with --area")
    if not (tasks := len(tables.tasks)):
        warn_at(path, None, "no street is of a class to serve, so NOTHING WILL BE SERVED")
    if tasks > MOST["tasks"]:
        cause = f"{tasks} tasks are more than the {MOST['tasks']} that `run` takes"
        warn_at(path, None, f"{cause}; choose one district with --area, or classes with --serve")


def _check_distance(subject: str, spot: Spot, expected: float) -> None:
    fact = f"{subject} is {spot.metres:.0f} m from the nearest street that can be reached"
    if spot.metres > _FAR_METRES:
        raise InputError(f"{fact}; are latitude and longitude swapped?")
    if spot.metres > expected:
        warnings.warn(fact, InputWarning, stacklevel=2)
