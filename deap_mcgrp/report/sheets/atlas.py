"""The town as all its maps need it: whole streets to draw and name, and how large it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.town.guidance import PATH, STEPS
from deap_mcgrp.model.town.streets import Arc, Link, Node
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.page.drawing import Drawing
from deap_mcgrp.report.sheets.lines import Box, Line, Spots


class Street(NamedTuple):
    """Links of one name that run on from each other."""

    name: str
    is_path: bool
    spots: Spots


class Atlas:
    """Its spots are in the drawing's units."""

    def __init__(self, drawing: Drawing, junctions: Junctions, links: Iterable[Link]) -> None:
        self.drawing = drawing
        self._lines = {
            link: [complex(*spot) for spot in drawing.line(link)]
            for link in filter(drawing.has, links)
        }
        alike = defaultdict(list)
        for link, line in self._lines.items():
            alike[junctions.name(link), junctions.kind(link) in (PATH, STEPS)].append(line)
        streets = (
            Street(*key, np.array(chain))
            for key, lines in alike.items()
            for chain in _chained(lines)
        )
        self._streets = sorted(streets, key=lambda street: -Line(street.spots).length)
        self._boxes = np.array([Box.around(one.spots.tolist()) for one in self._streets]).reshape(
            -1, 4
        )
        metres = [junctions.metres(Arc(link.start, link.end, link)) for link in self._lines]
        drawn = sum(np.abs(np.diff(line)).sum() for line in self._lines.values())
        is_to_scale = drawn and not drawing.is_computed and None not in metres
        self.metres_a_unit = sum(filter(None, metres)) / drawn if is_to_scale else None

    def spot(self, node: Node) -> complex:
        return complex(*self.drawing.point(node))

    def line(self, leg: Leg) -> list[complex]:
        return self.arc(leg.arc) if leg.arc else [self.spot(leg.start)]

    def arc(self, arc: Arc) -> list[complex]:
        """Only its start, if the drawing lacks it."""
        line = self._lines.get(arc.link) or [self.spot(arc.start)]
        return line[:: -1 if arc.is_backwards else 1]

    def streets_in(self, box: Box) -> list[Street]:
        """The longest come first."""
        is_near = (self._boxes[:, :2] < box[2:]) & (self._boxes[:, 2:] > box[:2])
        return [self._streets[at] for at in np.flatnonzero(is_near.all(axis=1))]


def _chained(lines: Sequence[list[complex]]) -> Iterator[list[complex]]:
    """The two sides of a street are drawn once."""
    left = {frozenset(line): line for line in lines}
    leaving = defaultdict(list)
    for key, line in left.items():
        leaving[line[0]].append((key, line))
        leaving[line[-1]].append((key, line[::-1]))

    def extended(chain: list[complex]) -> list[complex]:
        while onward := [
            (key, line)
            for key, line in leaving[chain[-1]]
            if key in left and ((line[1] - line[0]) * (chain[-1] - chain[-2]).conjugate()).real > 0
        ]:
            key, line = onward[0]
            del left[key]
            chain += line[1:]
        return chain

    while left:
        yield extended(extended(list(left.popitem()[1]))[::-1])
