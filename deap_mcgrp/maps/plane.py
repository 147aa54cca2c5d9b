"""A map's segments on a plane in metres, for finding what lies near what."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.model.town.geometry import METRES_A_DEGREE, near_longitude
from deap_mcgrp.model.town.streets import Place

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class Segments:
    """All of them, street by street. The projection is true at the map's mean latitude."""

    def __init__(self, town: StreetMap) -> None:
        counts = np.array([len(street.roads) for street in town.streets], dtype=np.intp)
        self.streets: Indices = np.repeat(np.arange(len(counts)), counts)
        self.positions: Indices = np.arange(counts.sum()) - (counts.cumsum() - counts)[self.streets]
        places = chain.from_iterable(chain.from_iterable(map(town.shape, town.streets)))
        points = np.fromiter(places, dtype=np.float64).reshape(-1, 2)
        squeeze = math.cos(math.radians(points[:, 1].mean())) if town.is_geographic else 1
        metres = METRES_A_DEGREE if town.is_geographic else town.metres_a_unit
        self._scale = np.array([squeeze, 1]) * metres
        self._meridian = float(points[0, 0]) if town.is_geographic else None
        points = self.projected(points)
        firsts = np.arange(len(self.streets)) + self.streets
        self.starts, self.ends = points[firsts], points[firsts + 1]
        self.has_kerb = np.array([road.has_kerb for one in town.streets for road in one.roads])

    def projected(self, places: Sequence[Place] | Floats) -> Floats:
        points = np.array(places, dtype=np.float64).reshape(-1, 2)
        if self._meridian is not None:
            points[:, 0] = near_longitude(points[:, 0], self._meridian)
        points *= self._scale
        return points

    def feet(self, points: Floats, segments: Indices) -> tuple[Floats, Floats, Floats]:
        """Each point's nearest place on its segment.

        That is the share of the way along, the metres to it, and a number above 0 on the left.
        """
        along, away = self.ends[segments] - self.starts[segments], points - self.starts[segments]
        squares = np.maximum((along**2).sum(axis=1), 1e-18)
        shares = np.clip((along * away).sum(axis=1) / squares, 0, 1)
        metres = np.hypot(*(away - shares[:, None] * along).T)
        return shares, metres, along[:, 0] * away[:, 1] - along[:, 1] * away[:, 0]

    def tree(self, segments: Indices) -> Any:
        import shapely

        lines = np.stack([self.starts[segments], self.ends[segments]], axis=1)
        return shapely.STRtree(shapely.linestrings(lines))
