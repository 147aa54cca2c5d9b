"""One route as a still map in SVG, for paper."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions import Instruction
from deap_mcgrp.report.page.drawing import Drawing

Pixel = tuple[float, float]

WIDTH, HEIGHT, _MARGIN = 1000, 720, 45
_LEAST_EXTENT = 4000  # of the drawing's units
_WHOLE_ROUTE_UP_TO = 1.6  # times the extent of its work. A longer way there runs off the map
_LABEL_GAP, _SHORTEST_ARROWED = 24, 22


class RouteMaps:
    def __init__(self, instance: Instance, drawing: Drawing) -> None:
        self._instance, self._drawing = instance, drawing
        self._streets = [drawing.line(link) for link in instance.links if drawing.has(link)]
        boxes = [(*np.min(line, axis=0), *np.max(line, axis=0)) for line in self._streets]
        self._boxes = np.array(boxes, dtype=np.float64).reshape(-1, 4)
        self._centre, self._scale = np.zeros(2), 1.0

    def svg(self, instructions: Sequence[Instruction]) -> str:
        legs = [leg for one in instructions for leg in one.legs]
        self._frame(legs)
        reach = np.array([WIDTH, HEIGHT]) / 2 / self._scale
        is_near = (self._boxes[:, :2] < self._centre + reach) & (
            self._boxes[:, 2:] > self._centre - reach
        )
        near = (self._placed(self._streets[at]) for at in np.flatnonzero(is_near.all(axis=1)))
        shapes = {leg: self._placed(self._shape(leg)) for leg in legs}
        streets = [leg for leg in shapes if leg.arc]
        sites = {"depot": depots(self._instance), "facility": list(self._instance.facilities)}
        layers = [
            _path("street", near),
            _path("driven", (shapes[leg] for leg in streets if not leg.task)),
            _path("served", (shapes[leg] for leg in streets if leg.task)),
            _path("arrows", (_arrow(shapes[leg]) for leg in streets)),
            _path("stop", (shapes[leg] * 2 for leg in shapes if leg.is_point_task)),
            *(_path(kind, self._dots(nodes)) for kind, nodes in sites.items()),
            *_numbers([_along(shapes[one.legs[0]], 0.3)[0] for one in instructions], instructions),
        ]
        return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img">{"".join(layers)}</svg>'

    def _frame(self, legs: Sequence[Leg]) -> None:
        whole, work = (
            np.array([pixel for leg in own for pixel in self._shape(leg)])
            for own in (legs, [leg for leg in legs if leg.task])
        )
        room = np.array([WIDTH, HEIGHT]) - 2 * _MARGIN

        def fit(pixels: NDArray[np.int64]) -> float:
            return float((room / np.maximum(np.ptp(pixels, axis=0), _LEAST_EXTENT)).min())

        shown = whole if fit(work) <= _WHOLE_ROUTE_UP_TO * fit(whole) else work
        self._centre, self._scale = (shown.min(axis=0) + shown.max(axis=0)) / 2, fit(shown)

    def _shape(self, leg: Leg) -> list[tuple[int, int]]:
        if not leg.arc:
            return [self._drawing.point(leg.start)]
        return self._drawing.line(leg.arc.link)[:: -1 if leg.arc.is_backwards else 1]

    def _placed(self, pixels: Sequence[Pixel]) -> list[Pixel]:
        (left, top), scale = self._centre.tolist(), self._scale
        return [(WIDTH / 2 + scale * (x - left), HEIGHT / 2 + scale * (y - top)) for x, y in pixels]

    def _dots(self, nodes: Iterable[Node]) -> list[list[Pixel]]:
        known = filter(self._drawing.has_node, nodes)
        return [self._placed([self._drawing.point(node)] * 2) for node in known]


def _path(kind: str, lines: Iterable[Sequence[Pixel]]) -> str:
    data = "".join("M" + "L".join(f"{x:.0f} {y:.0f}" for x, y in line) for line in lines if line)
    return f'<path class="{kind}" d="{data}"/>'


def _along(line: Sequence[Pixel], share: float) -> tuple[Pixel, Pixel]:
    """The pixel at this share of its length, and the direction there."""
    left = share * sum(map(math.dist, line, line[1:]))
    for (x, y), (far_x, far_y) in pairwise(line):
        if (step := math.hypot(far_x - x, far_y - y)) and left <= step:
            dx, dy = (far_x - x) / step, (far_y - y) / step
            return (x + left * dx, y + left * dy), (dx, dy)
        left -= step
    return line[0], (0, 0)


def _arrow(line: Sequence[Pixel]) -> list[Pixel]:
    if sum(map(math.dist, line, line[1:])) < _SHORTEST_ARROWED:
        return []
    (x, y), (dx, dy) = _along(line, 0.7)
    return [
        (x - 8 * dx - 5 * dy, y - 8 * dy + 5 * dx),
        (x, y),
        (x - 8 * dx + 5 * dy, y - 8 * dy - 5 * dx),
    ]


def _numbers(pixels: Sequence[Pixel], instructions: Sequence[Instruction]) -> Iterable[str]:
    """Of those that serve, as far as there is room."""
    taken: list[Pixel] = []
    for number, ((x, y), instruction) in enumerate(zip(pixels, instructions, strict=True), 1):
        serves = instruction.action == "Serve" or instruction.points
        if serves and all(math.dist((x, y), other) > _LABEL_GAP for other in taken):
            taken.append((x, y))
            yield f'<text x="{x:.0f}" y="{y + 5:.0f}">{number}</text>'
