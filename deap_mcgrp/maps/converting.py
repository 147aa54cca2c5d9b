"""From a map to the tables of streets and nodes that `run` takes."""

import tempfile
import warnings
from collections import Counter
from collections.abc import Container
from os import PathLike
from pathlib import Path

import numpy as np

from deap_mcgrp.formats.instances.options import Options, chosen_columns
from deap_mcgrp.formats.instances.town import read_folder
from deap_mcgrp.formats.text.sheet import check_chosen
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.maps import losses, town_tables
from deap_mcgrp.maps.area import Area
from deap_mcgrp.maps.districts import Districts, Spot
from deap_mcgrp.maps.features import Reader
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.junctions import snap_ends
from deap_mcgrp.maps.layers import LINES, read_layer
from deap_mcgrp.maps.losses import Lost
from deap_mcgrp.maps.mirrors import warn_of_overlaps
from deap_mcgrp.maps.osm import read_osm
from deap_mcgrp.maps.osm_source import is_osm
from deap_mcgrp.maps.placing import check_distance, moved_rows
from deap_mcgrp.maps.points import POINTS, GivenPoint, PointLayers
from deap_mcgrp.maps.request import Request, place_of
from deap_mcgrp.maps.serving import mark_served
from deap_mcgrp.maps.stops import Stops
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.maps.town_tables import Row, Tables
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.maps.turning import settle_turns
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.fleet import Facility, Places
from deap_mcgrp.model.town.streets import Place, is_on_earth

_KERB_CUT_OFF = "cut off at that kerb by banned turns or U-turns"


def convert(
    source: Source,
    request: Request,
    junctions: Container[Place] = (),
    old_depot: Place | None = None,
) -> Tables:
    """An update gives the `junctions` and the depot that the town had, so that they stay."""
    path = Path(source if isinstance(source, str | PathLike) else "the lines DataFrame")
    town, listed = _read(source, path, request, junctions)
    points = [point for point in listed if point.place]
    if not (districts := Districts(town)):
        raise InputError.at(path, None, "no street on this map can be driven there and back")
    home = next((point for point in points if point.row["depot"]), None)
    wanted = request.depot or (None if home else old_depot)
    if wanted is not None and not (home and home.place == wanted):
        home = GivenPoint(wanted, {"depot": "yes", "required": "no"}, str(path), is_site=True)
    depot = districts.depot(home.place) if home and home.place else districts.middle()
    places, shunned = [point.place for point in points if point.place], list[int]()
    spots = districts.points(places, depot, shunned) if points else []
    for at, point in enumerate(points):
        spots[at] = depot if home and point.is_site and point.place == home.place else spots[at]
    given = [(home, depot)] if home and home not in points else []
    for point, spot in [*given, *zip(points, spots, strict=True)]:
        check_distance(point, spot)
    reasons = districts.reasons(depot)
    details = losses.blockers(town, reasons)
    lost = [Lost(town.streets[at], reasons[at], detail) for at, detail in details.items()]
    while True:
        tables, stranded = _tables(town, reasons, lost, depot, spots, points, request)
        if not stranded:
            break
        shunned += [spots[at].street for at in stranded]
        moved = districts.points([places[at] for at in stranded], depot, shunned)
        for at, spot in zip(stranded, moved, strict=True):
            spots[at] = spot
    if placed := [*given, *zip(points, spots, strict=True)]:
        faults = {at: reasons[at] for at in details} | dict.fromkeys(shunned, _KERB_CUT_OFF)
        tables.dropped.extend(moved_rows(town, districts, faults, placed))
    tables.dropped.extend(
        losses.point_row(p, "its row has no point") for p in listed if not p.place
    )
    losses.share_out(tables.dropped, tables.tasks)
    _check_tables(tables, path, request)
    if not request.fleet:
        return tables
    work = [at for at, street in enumerate(town.streets) if street.is_served]
    work += [spot.street for point, spot in placed if point.row["required"] == "yes"]
    reach = {kind: own[work] for kind, own in districts.reach(depot).items()}
    total = int(np.any(list(reach.values()), axis=0).sum())
    return tables._replace(reach={kind: own.sum() / (total or 1) for kind, own in reach.items()})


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
    if options.fleet is not None:
        fleet = Travellers.of_fleet(options.fleet, options.encoding, request.traveller)
        request = request._replace(fleet=fleet)
    tables = convert(source, request)
    rows = [row for row in tables.dropped if row["is_lost"]]
    if lost := [f"{row['name']} {row['geometry']}: {row['reason']}".strip() for row in rows]:
        fact = f"{len(lost)} lines to serve are closed, or cannot be reached or left:"
        cause = "\n".join([fact, *lost])
        # A line that its class or tags close is no fault, unless its row asks for service.
        if not options.drop_unreachable and any(row["is_asked_for"] for row in rows):
            raise InputError(f"{cause}\n--drop-unreachable leaves them out")
        warnings.warn(cause, InputWarning, stacklevel=2)
    name = Path(source).stem if isinstance(source, str | PathLike) else "streets"
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, name)).mkdir()
        for file, text in tables.files().items():
            (folder / file).write_text(text, encoding="utf-8", errors="replace")
        passed = "capacity", "turns", "fleet", "penalty", "split_heavy", "days"
        return read_folder(folder, Options(**{name: getattr(options, name) for name in passed}))


def _read(
    source: Source, path: Path, request: Request, junctions: Container[Place]
) -> tuple[StreetMap, list[GivenPoint]]:
    """The streets run from junction to junction, and know whether they are served."""
    reader = Reader(request.encoding, request.layer)
    chosen = chosen_columns(request.columns, [*LINES.names, *POINTS.names, "from", "to"])
    area = Area(request.area, reader, request.filter("area")) if request.area else None
    layers, near = PointLayers(request, reader, chosen), []
    if area:
        sites = (at for at in layers.sites() if is_on_earth(at) or not area.is_geographic)
        near = [*area.corners, *filter(None, [request.depot]), *sites]
    focus = Focus(path, near)
    if is_map := isinstance(source, str | PathLike) and is_osm(path):
        reader.check_layers(path)
        if chosen and not layers.sheets:
            raise InputError.at(path, None, "an OpenStreetMap file has no columns for --columns")
        if chosen:
            check_chosen(*layers.sheets)
        town = read_osm(path, request, focus)
    else:
        town = read_layer(source, reader, chosen, layers.sheets, request, focus)
        snap_ends(town, request.snap)
    if area and area.is_geographic != town.is_geographic:
        raise InputError.at(path, None, "only one of the map and the area has a CRS")
    town.former_junctions = {node for node, place in town.places.items() if place in junctions}
    town.cut_at_junctions()
    town.close_at_filters()
    town.part_at_barriers()
    mark_served(town, request, area)
    if not is_map:
        warn_of_overlaps(path, town)
    town.join_alike()
    focus.keep_within_limits(town)
    if not town.streets:
        kind = "walkable" if request.travellers.are_on_foot else "drivable"
        causes = Counter(line.cause for line in town.closed).most_common(1)
        why = "".join(f"; {count} are {cause}" for cause, count in causes if "closed" in cause)
        raise InputError.at(path, None, f"the map has no {kind} streets{why}")
    return town, layers.on(town, area)


def _tables(
    town: StreetMap,
    reasons: list[str],
    lost: list[Lost],
    depot: Spot,
    spots: list[Spot],
    points: list[GivenPoint],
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
    stretches = {
        index: stops.stretches(index) for index, reason in enumerate(reasons) if not reason
    }
    kept = dict.fromkeys(
        stretch for both in stretches.values() for side in both for stretch in side
    )
    rows = town_tables.street_rows(town, kept, request)
    ids, home = {stretch: row["id"] for stretch, row in rows.items()}, stops.site_nodes[depot]
    placed = [
        point.row | {"node": (stops.site_nodes if point.is_site else stops.nodes)[spot]}
        for point, spot in pairs
    ]
    town_tables.name_points_apart(placed, ids.values())
    busy = [home, *(row["node"] for row in placed)]
    turns, barred = settle_turns(town, stretches, ids, _places(home, placed), busy, request)
    lost = [*lost, *(Lost(p.street, why, "", 0.5 if p.is_side else 1) for p, why in barred.items())]
    streets = [row for stretch, row in rows.items() if stretch not in barred]
    for row in streets:  # a plane may have no known unit, and a point's demand is no length
        row["cost_unit"] *= town.has_metres
        row["time_unit"] *= town.has_metres
        row["demand_unit"] *= town.has_metres and not any(point["demand"] for point in placed)
    nodes = town_tables.node_rows(town, streets, placed, home)
    ends = {row[end] for row in streets for end in ("from", "to")}
    dropped = losses.street_rows(town, lost, request)
    turn_rows = list(map(town_tables.turn_row, turns))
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
        raise InputError.at([path, *request.points][-1], None, cause)
    for what, rows in ("streets", tables.streets), ("nodes", tables.nodes):
        if len(rows) > MOST[what]:
            cause = f"{len(rows)} {what} are more than the limit of {MOST[what]}"
            raise InputError.at(path, None, f"{cause}; choose one district with --area")
    if not (tasks := len(tables.tasks)):
        warn_at(path, None, "no street is of a class to serve, so NOTHING WILL BE SERVED")
    if tasks > MOST["tasks"]:
        cause = f"{tasks} tasks are more than the {MOST['tasks']} that `run` takes"
        warn_at(path, None, f"{cause}; choose one district with --area, or classes with --serve")
