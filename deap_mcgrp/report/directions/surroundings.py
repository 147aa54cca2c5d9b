"""What the shapes tell and the junctions do not: streets that only cross, and the town's edge."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, product
from statistics import fmean

import numpy as np

from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Arc, Link

_MOST_CELLS = 300  # across the town, so that a ferry does not lie in millions
_AHEAD = math.cos(math.radians(45))


class Surroundings:
    """Of a map. Its spots are degrees of latitude to the east and north."""

    def __init__(self, instance: Instance) -> None:
        shapes = instance.shapes
        east = math.cos(math.radians(next(iter(shapes.values()))[0][1]))
        self._lines = {
            link: [complex(east * x, y) for x, y in shapes[link.id]]
            for link in instance.links
            if link.id in shapes
        }
        pieces = [(link, *ends) for link, line in self._lines.items() for ends in pairwise(line)]
        spots = np.array([spot for line in self._lines.values() for spot in line])
        across = max(np.ptp(spots.real), np.ptp(spots.imag))
        usual = fmean([abs(end - start) for _, start, end in pieces] or [0])
        self._cell = float(max(usual, across / _MOST_CELLS)) or 1
        self._pieces = defaultdict(list)
        for piece in pieces:
            for cell in self._cells(*piece[1:]):
                self._pieces[cell].append(piece)
        self._spots = spots[np.unique((spots / self._cell).round(), return_index=True)[1]]
        self.crossed = cache(self._crossed)

    def is_edge(self, arc: Arc, heading: float) -> bool:
        """Whether no street lies ahead of its end. Then it may go on outside the town."""
        if arc.link not in self._lines:
            return False
        ways = self._spots - self._lines[arc.link][0 if arc.is_backwards else -1]
        ways *= np.exp(-1j * math.radians(heading))
        return not (ways.real > _AHEAD * np.abs(ways)).any()

    def _crossed(self, link: Link) -> list[Link]:
        """As on a bridge or in a tunnel."""
        nodes = {link.start, link.end}
        return [
            other
            for start, end in pairwise(self._lines.get(link, ()))
            for cell in self._cells(start, end)
            for other, near, far in self._pieces[cell]
            if other.start not in nodes
            and other.end not in nodes
            and _parts(start, end, near, far)
            and _parts(near, far, start, end)
        ]

    def _cells(self, start: complex, end: complex) -> Iterator[tuple[int, ...]]:
        spans = sorted((start.real, end.real)), sorted((start.imag, end.imag))
        return product(*(range(int(a // self._cell), int(b // self._cell) + 1) for a, b in spans))


def _parts(start: complex, end: complex, one: complex, other: complex) -> bool:
    """Whether the line through the first two has the others on different sides."""
    way = (end - start).conjugate()
    return ((one - start) * way).imag * ((other - start) * way).imag < 0
