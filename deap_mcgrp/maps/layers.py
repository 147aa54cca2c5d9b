"""A GIS layer of lines as a map: from a file, a table with WKT, or a GeoDataFrame."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from deap_mcgrp.formats.instances import edge_list, street_columns, town_units
from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.load_columns import load_columns
from deap_mcgrp.formats.text.sheet import Schema, Sheet, check_chosen, folded
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.maps import features
from deap_mcgrp.maps.access import Ruling, plain_name
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.layer_tags import COLUMNS, LayerTags
from deap_mcgrp.maps.mirrors import Lines, fold_twins
from deap_mcgrp.maps.osm import CREDIT
from deap_mcgrp.maps.passed_on import closures, driving_seconds, has_load, passed_on
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.serving import NOT_DRIVEN, choice
from deap_mcgrp.maps.street_map import Closed, MapStreet, Stated, StreetMap
from deap_mcgrp.model.amounts.quantities import SECONDS, ratio
from deap_mcgrp.model.town.streets import Place

_NOT_OF_LINES = "geometry", "side", "mode"  # the flags decide the last two
_OURS = {name: own for name, own in edge_list.STREETS.optional.items() if name not in _NOT_OF_LINES}
LINES = Schema(
    "lines",
    required=features.SHAPES,
    optional={"cost": (), **dict.fromkeys(COLUMNS, ()), **_OURS},
    numeric=edge_list.STREETS.numeric,
    most_rows=10 * edge_list.STREETS.most_rows,
)
_LARGEST = 1e15  # no sum of such amounts is exact
_DEGREE_DECIMALS, _METRE_DECIMALS = 7, 3  # vertices that agree in these are one


def read_layer(
    source: Source,
    reader: features.Reader,
    chosen: Mapping[str, str],
    beside: Sequence[Sheet],
    request: Request,
    focus: Focus,
) -> StreetMap:
    """The headings that the user has `chosen` may also be those of the tables `beside` it."""
    sheet, shapes = reader.read(source, LINES._replace(chosen=chosen), "Line", focus)
    check_chosen(sheet, *beside)
    edge_list.pair_costs(sheet)
    street_columns.recognise(sheet)
    town = StreetMap(crs=shapes.crs, credit=_credit(sheet), kinds=tuple(request.travellers))
    shapes, town.is_geographic = features.in_degrees(shapes, sheet.source)
    if not town.is_geographic:
        town.metres_a_unit = features.metres_a_unit(town.crs, sheet.source)
    lines = _parts(sheet, shapes, town.is_geographic)
    rulings = _rulings(sheet, lines, town, request)
    fold_twins(sheet, lines, rulings)
    numbers: dict[Place, int] = {}
    for row, (road, direction, cause, unapplied) in rulings.items():
        town.counts.update(unapplied)
        if not lines[row]:
            town.closed.append(Closed(road, (), "its row has no line"))
        for line in lines[row]:
            if direction == Direction.CLOSED:
                focus.add_closed(town, Closed(road, line, cause))
                continue
            places = line[::-1] if direction == Direction.BACKWARD else line
            nodes = [numbers.setdefault(place, len(numbers) + 1) for place in places]
            focus.add(town, MapStreet.along(nodes, road), dict(zip(nodes, places, strict=True)))
    return town


def _credit(sheet: Sheet) -> str:
    is_osm = not {"osmid", "fclass"}.isdisjoint(map(folded, sheet.header))
    is_osm &= "highway" not in sheet.readings or folded(sheet.heading("highway")) != "fclass"
    return "; ".join(filter(None, dict.fromkeys([CREDIT * is_osm, *sheet.texts("credit")])))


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


def _rulings(sheet: Sheet, lines: Lines, town: StreetMap, request: Request) -> dict[int, Ruling]:
    """By row, with what the layer states of each."""
    tags, serve = LayerTags(sheet), request.filter("serve")
    served, driven = serve.rows(sheet), request.filter("drive").rows(sheet)
    has_loads = bool(load_columns(sheet, "demand"))
    _tell_of_columns(sheet, tags, request)
    names_classes = serve.names_any(["highway", sheet.heading("highway")])
    own_unit = town_units.stated_units(sheet, None).cost * (request.cost is None)
    for name in "cost", "reverse_cost", "service_cost", "penalty":
        sheet.count_in(name, SECONDS if request.cost == "time" else own_unit)
    ids, names, flags = sheet.texts("id"), sheet.texts("name"), sheet.flags("required")
    demands, services = sheet.numbers("demand"), sheet.numbers("service_cost")
    refs, notes = sheet.remarks("ref"), sheet.remarks("note")
    says_what_to_serve, rulings = "required" in sheet or "demand" in sheet or has_loads, {}
    terms, per_cost = passed_on(sheet, request.fleet), ratio(own_unit, SECONDS)
    travellers, listed = request.travellers, closures(sheet, request.travellers)
    if unit := town_units.stated_unit(sheet, "time"):
        for name in "time", "reverse_time":
            sheet.scale(name, ratio(unit, SECONDS) or Fraction(1))
    times = zip(driving_seconds(sheet, "time"), driving_seconds(sheet, "reverse_time"), strict=True)
    rows = zip(tags.rulings(travellers), edge_list.driving(sheet), times, strict=True)
    for row, (ruling, (direction, cost, reverse), (time, back)) in enumerate(rows):
        if time is None and per_cost and cost is not None:  # its own costs are times
            time, back = float(cost * per_cost), reverse and float(reverse * per_cost)
        if per_cost and (service := services[row]):
            terms[row] = tuple(
                ({"service_time": float(service * per_cost)} | dict(terms[row])).items()
            )
        if direction == Direction.BACKWARD and back is not None:
            time, back = back, None
        direction = Direction.BOTH if travellers.are_on_foot else direction
        direction &= ruling.direction if driven[row] else Direction.CLOSED
        cause = ruling.cause or ("closed in both directions" if driven[row] else NOT_DRIVEN)
        closed_to = travellers.ordered((*ruling.road.closed_to, *listed[row]))
        if direction and travellers.keys() <= {*closed_to}:
            direction, cause = Direction.CLOSED, "closed to every kind of vehicle"
        if "cost" in sheet and cost is None and lines[row] and direction:
            raise sheet.error(row, "cost is empty")
        if max(amount or 0 for amount in (cost, reverse, demands[row], services[row])) > _LARGEST:
            raise sheet.error(row, f"an amount over {_LARGEST:g} is too large")
        metres = sum(map(town.length, lines[row]))
        demand = demands[row] or 0 if "demand" in sheet else None
        has_work = bool(demands[row]) or has_load(terms[row])
        required = has_work if flags[row] is None and says_what_to_serve else flags[row]
        road = ruling.road._replace(
            name=plain_name(edge_list.street_name(names[row])),
            oneway=direction != Direction.BOTH,
            stated=Stated(
                ids[row],
                metres,
                cost,
                reverse,
                demand,
                services[row],
                required,
                time,
                back,
                terms[row],
            ),
            is_chosen=choice(served[row], names_classes),
            ref=plain_name(edge_list.street_name(refs[row])) or ruling.road.ref,
            note=plain_name(notes[row]),
            closed_to=closed_to,
        )
        rulings[row] = Ruling(road, direction, cause, ruling.unapplied)
    return rulings


def _tell_of_columns(sheet: Sheet, tags: LayerTags, request: Request) -> None:
    sheet.tell_of_columns()
    street_columns.tell_of_doubts(sheet, is_layer=True)
    tags.tell_of_unknown_values()
    says = {name for name in LINES.names if name in sheet or name in sheet.schema.chosen}
    is_on_foot = request.travellers.are_on_foot
    if says.isdisjoint(("oneway", "reverse_cost", "other_tags")) and not is_on_foot:
        cause = "no column gives directions, so STREETS ARE TAKEN AS TWO-WAY"
        sheet.warn(None, f"{cause}; if one does, name it with --columns oneway=HEADING")
    is_chosen = request.serve_where or "road" not in (request.serve or ["road"])
    if says.isdisjoint(("highway", "required", "demand")) and not is_chosen:
        cause = "no column gives classes, so EVERY LINE IS SERVED, motorways and paths too"
        sheet.warn(None, f"{cause}; choose with --serve-where, --drive-where or --area")
