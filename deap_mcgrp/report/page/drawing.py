"""The streets as the report draws them: on a plane, in whole units, with y pointing down."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.town.geometry import near_longitude
from deap_mcgrp.model.town.streets import Link, Node, Place
from deap_mcgrp.report.page.layout import computed_layout

_SIZE = 100_000
_LEAST_EXTENT = 1e-9
_LOOP = ((0, 0), (-500, -900), (0, -1400), (500, -900), (0, 0))


class Drawing:
    def __init__(self, navigator: Navigator, needed: Iterable[Node]) -> None:
        """Coordinates are used if every node that is `needed` has them."""
        instance = navigator.instance
        self.is_computed = not all(node in instance.coordinates for node in needed)
        self._places = computed_layout(navigator) if self.is_computed else instance.coordinates
        self._shapes: Mapping[str, Sequence[Place]] = {} if self.is_computed else instance.shapes
        points = np.array(list(self._places.values()), dtype=np.float64)
        self._on_globe = on_globe = instance.is_geographic and not self.is_computed
        if on_globe:
            points[:, 0] = near_longitude(points[:, 0], points[0, 0])
        self._corner = float(points[:, 0].min()), float(points[:, 1].max())
        squeeze = math.cos(math.radians(points[:, 1].mean())) if on_globe else 1
        scale = _SIZE / max(*np.ptp(points, axis=0) * (squeeze, 1), _LEAST_EXTENT)
        self._scales = scale * squeeze, -scale

    @classmethod
    def of(cls, navigator: Navigator, routes: Iterable[Iterable[Leg]]) -> Self:
        passed = {node for legs in routes for leg in legs for node in (leg.start, leg.end)}
        return cls(navigator, passed or {navigator.instance.depot})

    def has(self, link: Link) -> bool:
        return link.start in self._places and link.end in self._places

    def has_node(self, node: Node) -> bool:
        return node in self._places

    def point(self, node: Node) -> tuple[int, int]:
        return self._projected(self._places[node])

    def line(self, link: Link) -> list[tuple[int, int]]:
        if shape := self._shapes.get(link.id):
            return list(map(self._projected, shape))
        x, y = self.point(link.start)
        if link.start == link.end:
            return [(x + right, y + down) for right, down in _LOOP]
        return [(x, y), self.point(link.end)]

    def _projected(self, place: Place) -> tuple[int, int]:
        if self._on_globe:
            place = near_longitude(place[0], self._corner[0]), place[1]
        x, y = (round((place[n] - self._corner[n]) * self._scales[n]) for n in (0, 1))
        return x, y
