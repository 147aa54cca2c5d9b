"""Intrusion: the tasks that lie inside the convex hull of another route (Poot et al. 2002).

Overlap counts shared nodes, so it is blind to a town of bins. This sees them.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.lone_points import GridPoint


def intrusion(points: Mapping[str, GridPoint], routes: Sequence[Route]) -> int:
    """A task on a hull's edge is not inside."""
    own = [[points[visit.task.id] for visit in route.visits] for route in routes]
    xs, ys = np.array([point for some in own for point in some], dtype=np.int64).reshape(-1, 2).T
    owners = np.repeat(np.arange(len(own)), list(map(len, own)))
    is_inside = np.zeros(len(xs), dtype=bool)
    for number, some in enumerate(own):
        if len(corners := _hull(some)) > 2:
            left = np.flatnonzero((owners != number) & ~is_inside)
            for (x, y), (next_x, next_y) in zip(corners, corners[1:] + corners[:1], strict=True):
                left = left[(next_x - x) * (ys[left] - y) > (next_y - y) * (xs[left] - x)]
            is_inside[left] = True
    return int(is_inside.sum())


def _hull(points: Sequence[GridPoint]) -> list[GridPoint]:
    """Anticlockwise, by Andrew's monotone chain. Unlike Qhull it is exact."""
    ranked, corners = sorted(set(points)), list[GridPoint]()
    for side in ranked, ranked[::-1]:
        chain: list[GridPoint] = []
        for point in side:
            while len(chain) > 1 and not _turns_left(chain[-2], chain[-1], point):
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners


def _turns_left(one: GridPoint, two: GridPoint, three: GridPoint) -> bool:
    return (two[0] - one[0]) * (three[1] - one[1]) > (two[1] - one[1]) * (three[0] - one[0])
