import random

import pytest
import shapely

from deap_mcgrp import Instance, Matrix, Task, solve


def bins(seed, count=40):
    """On a coarse grid, so that many lie on a hull's edge. Costs ignore the places."""
    rng = random.Random(seed)
    places = {node: (rng.randint(0, 9), rng.randint(0, 9)) for node in range(count + 1)}
    costs = [[rng.randint(1, 30) * (one != other) for one in places] for other in places]
    tasks = [Task(f"N{node}", node, node, 0, False, 1) for node in range(1, count + 1)]
    return Instance("bins", 0, 11, tasks=tasks, coordinates=places, matrix=Matrix([*places], costs))


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_shapely_and_falls_along_the_front(seed):
    town = bins(seed)
    result = solve(town, compact=True, generations=12, seed=seed)
    for plan in result.plans:
        own = [[town.coordinates[x.start] for x in route.visits] for route in plan.routes]
        hulls = [shapely.MultiPoint(points).convex_hull for points in own]
        assert plan.intrusion == sum(
            any(
                hull.area and hull.contains(shapely.Point(at))
                for hull in hulls[:n] + hulls[n + 1 :]
            )
            for n, points in enumerate(own)
            for at in points
        )
    assert list(result.front)[-1] == "intrusion"
    assert result.front.intrusion.min() < result.front.intrusion[0]
