"""The district to serve: the polygons of a file."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.formats.text.sheet import Schema
from deap_mcgrp.maps import features, gis_files, staging
from deap_mcgrp.maps.where import Filter
from deap_mcgrp.model.errors import InputError, needing
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.geometry import near_longitude
from deap_mcgrp.model.town.streets import Place

_POLYGONS = Schema("polygons", features.SHAPES, {}, (), MOST["streets"])


class Area:
    def __init__(self, path: Path, reader: features.Reader, wanted: Filter) -> None:
        with needing("--area", "maps"):
            import shapely
            from shapely.affinity import translate
        if wanted.conditions or path.suffix.lower() in (*staging.SUFFIXES, ".xlsx"):
            sheet, shapes = reader.read(path, _POLYGONS, "Polygon")
            shapes = shapes[wanted.rows(sheet)]
        else:
            shapes = _polygons_in_text(path, reader.encoding)
        shapes, self.is_geographic = features.in_degrees(shapes, path)
        parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes.to_numpy())))
        self._shape = shapely.union_all(parts[shapely.area(parts) > 0])
        if self._shape.is_empty:
            cause = f"no polygon passes {wanted.flag}" if wanted.conditions else "it has no polygon"
            raise InputError.at(path, None, cause)
        west, south, east, north = self._shape.bounds
        self.corners: list[Place] = [(west, south), (east, north)]
        if self.is_geographic and 180 in (-west, east):  # a street may go on past that
            self._shape = shapely.union_all([translate(self._shape, x) for x in (-360, 0, 360)])
        shapely.prepare(self._shape)

    def holds(self, places: Sequence[Place]) -> list[bool]:
        import shapely

        xs, ys = [x for x, _ in places], [y for _, y in places]
        return list(map(bool, shapely.intersects_xy(self._shape, xs, ys)))

    def holds_lines(self, shapes: Sequence[Sequence[Place]]) -> list[bool]:
        """One is inside if half of its length or more is, so that districts share it out."""
        import numpy as np
        import shapely

        if not shapes:
            return []
        points = np.array([place for shape in shapes for place in shape], dtype=np.float64)
        owners = np.repeat(np.arange(len(shapes)), list(map(len, shapes)))
        if self.is_geographic:
            points[:, 0] = near_longitude(points[:, 0], points[0, 0])
        lines = np.asarray(shapely.linestrings(points, indices=owners))
        inside = shapely.covers(self._shape, lines)
        crossing = shapely.intersects(self._shape, lines) & ~inside
        shared = shapely.length(shapely.intersection(lines[crossing], self._shape))
        inside[crossing] = 2 * shared >= shapely.length(lines[crossing]) * (1 - 1e-9)
        return list(map(bool, inside))


def _polygons_in_text(path: Path, encoding: str | None) -> Any:
    """A GeoSeries of those that a .wkt file or a table has in well-known text."""
    import geopandas

    text = read_text(path, encoding)
    found = re.findall(r"(?:multi)?polygon\s*(?:zm|z|m)?\s*\([-+.,()0-9e\s]*\)", text, re.I)
    code = re.search(r"srid=([0-9]{1,9});", text, re.I)
    crs = features.crs_of(int(code[1]), path) if code else features.crs_beside(path)
    with gis_files.reading(path):
        return geopandas.GeoSeries.from_wkt(found, crs=crs)
