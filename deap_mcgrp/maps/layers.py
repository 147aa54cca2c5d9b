"""A GIS layer of lines as a map: from a file, a table with WKT, or a GeoDataFrame."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances import edge_list
from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.options import chosen_columns
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.sheet import NOTHING, Schema, Sheet, check_chosen, folded
from deap_mcgrp.formats.text.sheet_frame import sheet_of_frame
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps import gis_files
from deap_mcgrp.maps.access import Traveller, plain_name
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.osm import CREDIT
from deap_mcgrp.maps.speeds import SPEEDS
from deap_mcgrp.maps.street_map import Stated, Street, StreetMap, Way
from deap_mcgrp.model.errors import needing
from deap_mcgrp.model.geometry import length
from deap_mcgrp.model.streets import Place
from deap_mcgrp.model.yes_no import TABLE_WORDS

# The columns that are read as the OpenStreetMap tags of the same names.
_TAGS = (
    *("highway", "maxspeed", "bridge", "tunnel", "junction", "service", "maxweight", "maxheight"),
    *("access", "vehicle", "motor_vehicle", "motorcar", "hgv", "foot"),
)
_OURS = {name: others for name, others in edge_list.STREETS.optional.items() if name != "geometry"}
LINES = Schema(
    "lines",
    required={"geometry": edge_list.STREETS.optional["geometry"]},
    optional={"cost": (), **_OURS, **dict.fromkeys(_TAGS, ()), "highway": ("fclass",)},
    numeric=edge_list.STREETS.numeric,
    most_rows=10 * edge_list.STREETS.most_rows,
)
# Classes that no vehicle drives. A class that is not OpenStreetMap's is taken for a road.
_OFF_ROAD = (
    *("pedestrian", "footway", "path", "steps", "track", "corridor", "cycleway", "bridleway"),
    *("busway", "construction", "proposed", "platform", "raceway", "elevator", "abandoned"),
)
_DEGREE_DECIMALS, _METRE_DECIMALS = 7, 3  # vertices that agree in these are one


def read_layer(
    source: Source, encoding: str | None, columns: object, traveller: Traveller, focus: Focus
) -> StreetMap:
    schema = LINES._replace(chosen=chosen_columns(columns, LINES.names))
    sheet, shapes = _table_and_shapes(source, schema, encoding, focus)
    edge_list.pair_costs(sheet)
    sheet.tell_of_columns()
    check_chosen(sheet)
    shapes, is_geographic = gis_files.in_degrees(shapes, sheet.source)
    if not is_geographic:
        sheet.warn(None, "it has no CRS, so its coordinates are taken as metres on a plane")
    credits = [CREDIT] * bool({"osmid", "fclass"} & set(map(folded, sheet.header)))
    credit = "; ".join(filter(None, dict.fromkeys([*credits, *sheet.texts("credit")])))
    town = StreetMap(is_geographic=is_geographic, credit=credit)
    numbers: dict[Place, int] = {}
    for line, way in _ways(sheet, _parts(sheet, shapes, is_geographic), traveller, is_geographic):
        nodes = [numbers.setdefault(place, len(numbers) + 1) for place in line]
        focus.add(town, Street.along(nodes, way), dict(zip(nodes, line, strict=True)))
    return town


def _table_and_shapes(
    source: Source, schema: Schema, encoding: str | None, focus: Focus
) -> tuple[Sheet, Any]:
    with needing("a layer of lines", "maps"):
        import geopandas
        import shapely
    name, path = "", Path(source) if isinstance(source, str | PathLike) else None
    if path and path.suffix.lower() in gis_files.SUFFIXES:
        name, source = str(path), gis_files.read_features(path, "Line", encoding, focus)
    if isinstance(source, geopandas.GeoDataFrame):
        # The cell only keeps a row that has nothing else from being taken for a blank one.
        table = source.drop(columns=source.geometry.name).assign(geometry="line")
        return sheet_of_frame(table, schema, name), source.geometry.reset_index(drop=True)
    drop_sums_row(sheet := read_sheet(source, schema, encoding))
    lines, codes = [], set()
    for row, text in enumerate(sheet.texts("geometry", may_be_empty=True)):
        try:
            parts, code = wkt.parse_parts(text)
        except ValueError as error:
            raise sheet.error(row, error) from None
        lines.append(shapely.MultiLineString(parts))
        codes |= {code} - {None}
    if len(codes) > 1:
        raise sheet.error(None, "its shapes are in more than one CRS")
    crs = gis_files.crs_of(codes.pop(), sheet.source) if codes else None
    return sheet, geopandas.GeoSeries(lines, crs=crs or (path and gis_files.crs_beside(path)))


def _parts(sheet: Sheet, shapes: Any, is_geographic: bool) -> list[list[list[Place]]]:
    """Each row's lines."""
    import numpy as np
    import shapely

    parts, rows = shapely.get_parts(shapes.to_numpy(), return_index=True)
    is_line = np.isin(shapely.get_type_id(parts), (1, 2))
    points, owners = shapely.get_coordinates(parts[is_line], return_index=True)
    if not (np.abs(points) < 1e9).all():
        raise sheet.error(None, "some of its coordinates are no place on Earth")
    points = points.round(_DEGREE_DECIMALS if is_geographic else _METRE_DECIMALS)
    found: list[list[list[Place]]] = [[] for _ in range(len(sheet))]
    row_of = rows[is_line].tolist()
    for owner, own in groupby(zip(owners.tolist(), points.tolist(), strict=True), lambda p: p[0]):
        if len(line := [(x, y) for (x, y), _ in groupby(point for _, point in own)]) > 1:
            found[row_of[owner]].append(line)
    if lost := [row for row, lines in enumerate(found) if not lines]:
        if len(lost) == len(found):
            raise sheet.error(lost[0], "no row has a line: the shapes are blank, or are malformed")
        sheet.warn(lost[0], f"{len(lost)} rows have no line of any length, and are left out")
    return found


def _ways(
    sheet: Sheet, parts: list[list[list[Place]]], traveller: Traveller, is_geographic: bool
) -> Iterator[tuple[list[Place], Way]]:
    tags = {key: sheet.texts(key) for key in _TAGS if key in sheet}
    ids, names, flags = sheet.texts("id"), sheet.texts("name"), sheet.flags("required")
    demands, services = sheet.numbers("demand"), sheet.numbers("service_cost")
    says_what_to_serve = "required" in sheet or "demand" in sheet
    codes, twins = sheet.texts("oneway"), _Twins(sheet)
    for row, (direction, cost, reverse) in enumerate(edge_list.driving(sheet)):
        own = _tags({key: values[row] for key, values in tags.items()})
        if traveller.mode == "foot" and "highway" in sheet:
            direction = Direction.BOTH
        elif codes[row]:
            own["oneway"] = "no"  # so that its class implies nothing
        if not (found := traveller.way(own)) or not (direction := direction & found[1]):
            continue
        if direction == Direction.BOTH and twins.is_second(parts[row]):
            continue
        if "cost" in sheet and cost is None and parts[row]:
            raise sheet.error(row, "cost is empty")
        is_required = (
            bool(demands[row]) if flags[row] is None and says_what_to_serve else flags[row]
        )
        metres = sum(length(line, is_geographic) for line in parts[row])
        demand = demands[row] or 0 if "demand" in sheet else None
        way = found[0]._replace(
            name=plain_name(edge_list.street_name(names[row])),
            oneway=direction != Direction.BOTH,
            stated=Stated(ids[row], metres, cost, reverse, demand, services[row], is_required),
        )
        for line in parts[row]:
            yield line[::-1] if direction == Direction.BACKWARD else line, way
    twins.tell()


def _tags(cells: Mapping[str, str]) -> dict[str, str]:
    """OSMnx writes a list where a street has several values, and Geofabrik T and F."""
    tags = {
        key: edge_list.street_name(cell).lower()
        for key, cell in cells.items()
        if cell.casefold() not in NOTHING
    }
    for key in tags.keys() & {"bridge", "tunnel"}:
        tags[key] = "yes" if TABLE_WORDS.get(tags[key], True) else "no"
    classes = [word.strip().partition("_grade")[0] for word in tags.get("highway", "").split(";")]
    tags["highway"] = next(
        (word for word in classes if word in SPEEDS or word in _OFF_ROAD), "road"
    )
    return tags


class _Twins:
    """OSMnx lists a two-way street once in each direction."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._is_osmnx = bool({"osmid", "reversed"} & set(map(folded, sheet.header)))
        self._single: set[tuple[Place, ...]] = set()
        self._count = 0

    def is_second(self, lines: list[list[Place]]) -> bool:
        line = tuple(place for part in lines for place in part) if self._is_osmnx else ()
        if line and line[::-1] in self._single:
            self._single.remove(line[::-1])
            self._count += 1
            return True
        self._single.add(line)
        return False

    def tell(self) -> None:
        if self._count:
            cause = f"{self._count} two-way lines repeat another from its other end"
            self._sheet.warn(None, f"{cause}, and are left out")
