"""A GIS layer of lines as a map: from a file, a table with WKT, or a GeoDataFrame."""

from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances import edge_list
from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.options import chosen_columns
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.sheet import Schema, Sheet, check_chosen, folded
from deap_mcgrp.formats.text.sheet_frame import sheet_of_frame
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps import gis_files, layer_tags
from deap_mcgrp.maps.access import Traveller, plain_name
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.osm import CREDIT
from deap_mcgrp.maps.street_map import Stated, Street, StreetMap, Way
from deap_mcgrp.model.errors import needing
from deap_mcgrp.model.geometry import length
from deap_mcgrp.model.streets import Place

_OURS = {name: others for name, others in edge_list.STREETS.optional.items() if name != "geometry"}
LINES = Schema(
    "lines",
    required={"geometry": edge_list.STREETS.optional["geometry"]},
    optional={"cost": (), **_OURS, **dict.fromkeys(layer_tags.COLUMNS, ()), "highway": ("fclass",)},
    numeric=edge_list.STREETS.numeric,
    most_rows=10 * edge_list.STREETS.most_rows,
)
_LARGEST = 1e15  # no sum of such amounts is exact
_DEGREE_DECIMALS, _METRE_DECIMALS = 7, 3  # vertices that agree in these are one


def read_layer(
    source: Source, encoding: str | None, columns: object, traveller: Traveller, focus: Focus
) -> StreetMap:
    schema = LINES._replace(chosen=chosen_columns(columns, [*LINES.names, "from", "to"]))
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
    parts = _parts(sheet, shapes, is_geographic)
    for row, (way, direction) in _ways(sheet, parts, traveller, is_geographic).items():
        for line in parts[row]:
            if direction == Direction.CLOSED:
                town.closed.append((way, line))
                continue
            places = line[::-1] if direction == Direction.BACKWARD else line
            nodes = [numbers.setdefault(place, len(numbers) + 1) for place in places]
            focus.add(town, Street.along(nodes, way), dict(zip(nodes, places, strict=True)))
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
) -> dict[int, tuple[Way, Direction]]:
    """By row. One that is closed is kept only if it was to be served."""
    ids, names, flags = sheet.texts("id"), sheet.texts("name"), sheet.flags("required")
    demands, services = sheet.numbers("demand"), sheet.numbers("service_cost")
    says_what_to_serve, codes = "required" in sheet or "demand" in sheet, sheet.texts("oneway")
    ways = {}
    rows = zip(layer_tags.row_tags(sheet), edge_list.driving(sheet), strict=True)
    for row, (tags, (direction, cost, reverse)) in enumerate(rows):
        if traveller.mode == "foot" and "highway" in sheet:
            direction = Direction.BOTH
        elif codes[row]:
            tags["oneway"] = "no"  # so that its class implies nothing
        closed = Way("", tags.get("highway", ""), False, 1, 1, False), Direction.CLOSED
        way, allowed = traveller.way(tags) or closed
        is_required = (
            bool(demands[row]) if flags[row] is None and says_what_to_serve else flags[row]
        )
        if not (direction := direction & allowed) and not is_required:
            continue
        if "cost" in sheet and cost is None and parts[row]:
            raise sheet.error(row, "cost is empty")
        if max(amount or 0 for amount in (cost, reverse, demands[row], services[row])) > _LARGEST:
            raise sheet.error(row, f"an amount over {_LARGEST:g} is too large")
        metres = sum(length(line, is_geographic) for line in parts[row])
        demand = demands[row] or 0 if "demand" in sheet else None
        way = way._replace(
            name=plain_name(edge_list.street_name(names[row])),
            oneway=direction != Direction.BOTH,
            stated=Stated(ids[row], metres, cost, reverse, demand, services[row], is_required),
        )
        ways[row] = way, direction
    if {"osmid", "reversed"} & set(map(folded, sheet.header)):
        _fold_twins(sheet, parts, ways)
    return ways


def _fold_twins(
    sheet: Sheet, parts: list[list[list[Place]]], ways: dict[int, tuple[Way, Direction]]
) -> None:
    """OSMnx lists a two-way street once in each direction."""
    single: dict[tuple[Place, ...], int] = {}
    count = len(ways)
    for row in [row for row in ways if ways[row][1] == Direction.BOTH and parts[row]]:
        line = tuple(place for part in parts[row] for place in part)
        if (first := single.pop(line[::-1], None)) is None:
            single[line] = row
            continue
        way, second = ways[first][0], ways.pop(row)[0].stated
        assert way.stated
        assert second
        ways[first] = way._replace(stated=way.stated.with_twin(second)), Direction.BOTH
    if count > len(ways):
        cause = f"{count - len(ways)} two-way lines repeat another from its other end"
        sheet.warn(None, f"{cause}; each street is served once")
