"""The point tasks, depots, tips and refills that `convert` puts on the streets."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.instances import nodes, town_units
from deap_mcgrp.formats.instances.load_columns import convert_loads
from deap_mcgrp.formats.instances.sites import MARKS, site_rows
from deap_mcgrp.formats.text.sheet import MissingColumnError, Schema, Sheet
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.maps import features, staging
from deap_mcgrp.maps.access import plain_name
from deap_mcgrp.maps.area import Area
from deap_mcgrp.maps.features import Features
from deap_mcgrp.maps.osm import read_tagged_nodes
from deap_mcgrp.maps.osm_source import is_osm
from deap_mcgrp.maps.passed_on import is_load, passed_on
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.model.amounts.quantities import SECONDS, Units, counted
from deap_mcgrp.model.errors import InputError, needing, warn_at
from deap_mcgrp.model.instances.limits import MOST, check_size
from deap_mcgrp.model.town.fleet import ONE_KIND
from deap_mcgrp.model.town.streets import Place, is_on_earth

# Far more than `run` takes may be read, since flags choose among them.
POINTS = nodes.POINTS._replace(most_rows=10 * MOST["nodes"])
_AS_SHAPES = POINTS._replace(required=features.SHAPES, unread=("lat", "lon"))
_SHARED = "demand", "service_cost", "service_time", "penalty"


class GivenPoint(NamedTuple):
    place: Place | None  # None if its row has no shape
    row: dict[str, Any]  # of nodes.csv, as far as it is known
    origin: str  # its file and line
    is_site: bool  # a depot, a tip or a refill, which is reached from either side

    @property
    def kind(self) -> str:
        return next((mark for mark in MARKS if self.row.get(mark)), "point")


class PointLayers:
    """They are read before the map, which then tells what coordinates without a CRS are in."""

    def __init__(
        self, request: Request, reader: features.Reader, chosen: Mapping[str, str]
    ) -> None:
        self._layers = [_read(path, reader, chosen, request) for path in request.points]
        self.sheets = [sheet for sheet, _ in self._layers]
        self._numbers: list[list[int]] = []  # of the rows that are kept, by which they are named
        self._fleet = request.fleet
        self._unit = SECONDS if request.cost == "time" else ""
        # A condition is for the files that have its column, so that a file of sites can come along.
        wanted = request.filter("points")
        convert_loads(self.sheets, None)
        for at, (sheet, shapes) in enumerate(self._layers):
            own = [where for where in wanted.conditions if self._is_for(sheet, where.column)]
            kept = request._replace(points_where=own).filter("points").rows(sheet)
            if not sheet.rows:
                sheet.warn(None, "there are no points under the header")
            elif not any(kept):
                raise sheet.error(None, f"no point passes {wanted.flag}")
            sheet.tell_of_columns()
            self._numbers.append(list(compress(range(1, len(kept) + 1), kept)))
            sheet.keep(list(compress(range(len(kept)), kept)))
            self._layers[at] = Features(sheet, shapes[kept].reset_index(drop=True))

    def _is_for(self, sheet: Sheet, column: str) -> bool:
        has = [one for one in self.sheets if one.under(column) is not None]
        return not has or any(one is sheet for one in has)

    def sites(self) -> list[Place]:
        """As far as they can be placed without the map."""
        found = []
        for sheet, shapes in self._layers:
            own = features.in_degrees(shapes[site_rows(sheet)], sheet.source)[0]
            found += [place for places in _places(own) for place in places]
        return found

    def on(self, town: StreetMap, area: Area | None) -> list[GivenPoint]:
        """Tasks outside the area are left out."""
        points, before = list[GivenPoint](), 0
        for (sheet, shapes), numbers in zip(self._layers, self._numbers, strict=True):
            town_units.convert(Units(self._unit), [sheet], costs_only=True)
            ids = [f"P{before + number}" for number in numbers]
            places = _places(_as_on(town, sheet, shapes))
            own = list(_points(sheet, places, ids, self._fleet))
            points += _within(area, own) if area else own
            before += max(numbers, default=0)
            if {"tip", "refill"} <= {mark for one in points for mark in MARKS if one.row[mark]}:
                last = next(one for one in own[::-1] if one.row["tip"] or one.row["refill"])
                raise InputError.at(last.origin, None, ONE_KIND)
            check_size("tasks", len(points), sheet.source)
        return points


def _read(
    path: Path, reader: features.Reader, chosen: Mapping[str, str], request: Request
) -> Features:
    with needing("--points", "maps"):
        import geopandas
    schema, is_a_file = _AS_SHAPES._replace(chosen=chosen), path.is_file()  # or it is a pipe
    if is_a_file and is_osm(path):
        return _of_map(path, schema, request)
    if path.suffix.lower() in staging.SUFFIXES + staging.UNREAD:
        return reader.read(path, schema, "Point")
    try:
        drop_sums_row(sheet := read_sheet(path, POINTS._replace(chosen=chosen), reader.encoding))
    except MissingColumnError:
        with suppress(MissingColumnError):
            if is_a_file:
                return reader.read(path, schema, "Point")
        raise
    xs, ys = (sheet.numbers(axis, signed=True) for axis in ("lon", "lat"))
    is_grid = sheet.heading("lat").lower().startswith(("y", "north"))
    crs = features.crs_beside(path) if is_grid else None
    return Features(sheet, geopandas.GeoSeries.from_xy(xs, ys, crs=crs))


def _of_map(path: Path, schema: Schema, request: Request) -> Features:
    import geopandas

    if not request.points_where:
        cause = "say which of the map's nodes, as in --points-where amenity=waste_basket"
        raise InputError.at(path, None, cause)
    found = read_tagged_nodes(path, request.encoding)
    keys = ["name", *(where.column for where in request.points_where), *schema.chosen.values()]
    keys = [key for key in dict.fromkeys(keys) if any(key in tags for _, tags in found.values())]
    rows = [
        [f"n{n}", "shape", *(tags.get(key, "") for key in keys)] for n, (_, tags) in found.items()
    ]
    sheet = Sheet(str(path), schema, ["id", "geometry", *keys], None, rows, [0] * len(rows))
    xs, ys = ([place[axis] for place, _ in found.values()] for axis in (0, 1))
    return Features(sheet, geopandas.GeoSeries.from_xy(xs, ys, crs=4326))


def _as_on(town: StreetMap, sheet: Sheet, shapes: Any) -> Any:
    """In the map's coordinates."""
    if shapes.crs is None and town.is_geographic:
        places = [(row, at) for row, own in enumerate(_places(shapes)) for at in own]
        astray = [(row, at) for row, at in places if not is_on_earth(at)]
        if astray and not (len(astray) == len(places) and town.crs and town.crs.is_projected):
            row, (x, y) = astray[0]
            advice = "if they are on a grid, give its CRS in a .prj file"
            raise sheet.error(row, f"lat {y:.10g} and lon {x:.10g} are no place on Earth; {advice}")
        if astray:
            sheet.warn(None, f"it has no CRS, so it is taken to have the map's: {town.crs.name}")
            shapes = shapes.set_crs(town.crs)
    if shapes.crs is None:
        return shapes
    shapes, is_geographic = features.in_degrees(shapes, sheet.source)
    if is_geographic != town.is_geographic:
        raise sheet.error(None, "only one of the map and the points has a CRS")
    return shapes


def _places(shapes: Any) -> list[list[Place]]:
    """By row."""
    import shapely

    parts, rows = shapely.get_parts(shapes.to_numpy(), return_index=True)
    is_point = (
        (shapely.get_type_id(parts) == 0) & shapely.is_valid(parts) & ~shapely.is_empty(parts)
    )
    found: list[list[Place]] = [[] for _ in range(len(shapes))]
    for row, (x, y) in zip(
        rows[is_point], shapely.get_coordinates(parts[is_point]).tolist(), strict=True
    ):
        found[row].append((x, y))
    return found


def _points(
    sheet: Sheet, places: list[list[Place]], ids: Sequence[str], fleet: Travellers | None
) -> Iterator[GivenPoint]:
    """The points of one row share its work."""
    if places and not any(places):
        raise sheet.error(0, "no row has a point: the shapes are blank, or of another kind")
    sites, demands = site_rows(sheet), sheet.numbers("demand")
    uses = Counter(given := sheet.texts("id"))
    if repeated := [row for row, own in enumerate(given) if own and uses[own] > 1]:
        cause = f"{len(repeated)} points share ids, such as {given[repeated[0]]!r}"
        sheet.warn(repeated[0], f"{cause}, so they go by their rows, such as {ids[repeated[0]]}")
    columns: dict[str, list[Any]] = {
        "id": [own if own and uses[own] == 1 else ids[row] for row, own in enumerate(given)],
        "name": list(map(plain_name, sheet.texts("name"))),
        "note": list(map(plain_name, sheet.remarks("note"))),
        "demand": demands,
        "service_cost": sheet.numbers("service_cost"),
        "stop_cost": sheet.numbers("stop_cost"),
        **{mark: ["yes" if flag else "" for flag in sheet.flags(mark)] for mark in MARKS},
        "required": [
            "yes" if (demand or not is_site if flag is None else flag) else "no"
            for flag, demand, is_site in zip(sheet.flags("required"), demands, sites, strict=True)
        ],
    }
    for at, (own, terms) in enumerate(zip(places, passed_on(sheet, fleet), strict=True)):
        row: dict[str, Any] = {name: columns[name][at] for name in columns} | dict(terms)
        origin = f"{sheet.source}:{sheet.lines[at]}".removesuffix(":0")
        if not own and sites[at]:
            raise sheet.error(at, "a depot, tip or refill needs a place")
        if len(own) < 2:
            yield GivenPoint(own[0] if own else None, row, origin, sites[at])
            continue
        shared = {
            name: row[name] and round(row[name] / len(own), 6)
            for name in row
            if name in _SHARED or is_load(name)
        }
        for number, place in enumerate(own, 1):
            yield GivenPoint(
                place, row | shared | {"id": f"{row['id']}.{number}"}, origin, sites[at]
            )


def _within(area: Area, points: list[GivenPoint]) -> list[GivenPoint]:
    inside = iter(area.holds([one.place for one in points if one.place]))
    kept = [not one.place or next(inside) or one.is_site for one in points]
    if not all(kept):
        cause = f"{kept.count(False)} of {counted(len(kept), 'point')} lie outside the area"
        warn_at(points[kept.index(False)].origin, None, f"{cause}, and are left out")
    return list(compress(points, kept))
