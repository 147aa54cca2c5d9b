"""The district to serve: the polygons of a file."""

from collections.abc import Sequence
from pathlib import Path

from deap_mcgrp.maps import gis_files
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.model.errors import InputError, needing
from deap_mcgrp.model.streets import Place


class Area:
    def __init__(self, path: Path, encoding: str | None) -> None:
        with needing("--area", "maps"):
            import shapely
        if path.suffix.lower() in gis_files.SUFFIXES:
            shapes = gis_files.read_features(path, "Polygon", encoding).geometry
        else:
            shapes = gis_files.read_polygons_as_text(path, encoding)
        shapes, self.is_geographic = gis_files.in_degrees(shapes, path)
        parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes.to_numpy())))
        self._shape = shapely.union_all(parts[shapely.area(parts) > 0])
        if self._shape.is_empty:
            raise InputError.at(path, None, "it has no polygon")
        shapely.prepare(self._shape)

    @property
    def corners(self) -> list[Place]:
        west, south, east, north = self._shape.bounds
        return [(west, south), (east, north)]

    def holds(self, places: Sequence[Place]) -> list[bool]:
        import shapely

        xs, ys = [x for x, _ in places], [y for _, y in places]
        return list(map(bool, shapely.intersects_xy(self._shape, xs, ys)))

    def holds_streets(self, town: StreetMap) -> list[bool]:
        """A street is inside if half of its length or more is, so that districts share it out."""
        import numpy as np
        import shapely

        points = [place for street in town.streets for place in town.shape(street)]
        owners = np.repeat(np.arange(len(town.streets)), [len(one.nodes) for one in town.streets])
        lines = np.asarray(shapely.linestrings(points, indices=owners))
        inside = shapely.covers(self._shape, lines)
        crossing = shapely.intersects(self._shape, lines) & ~inside
        shared = shapely.length(shapely.intersection(lines[crossing], self._shape))
        inside[crossing] = 2 * shared >= shapely.length(lines[crossing]) * (1 - 1e-9)
        return list(map(bool, inside))
