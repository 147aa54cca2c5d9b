"""Seeded street-like instances: planar, mixed and strongly connected."""

import math
import random
from itertools import product

from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import check_size
from deap_mcgrp.model.town.streets import Link, Node, Task

_BLOCK = 100
_JITTER = 24  # under a quarter of a block, so every block stays convex and no streets cross
_NODE_TASK_SHARE = 0.25
_SIDE_STREET_SHARE = 0.75  # of the streets that the town would be connected without
_ONE_WAY_SHARE = 0.7  # of the side streets
_DIAGONAL_SHARE = 0.08  # of the blocks
_DEMANDS = 1, 19


def generate(tasks: int, seed: int = 1, tasks_per_route: int = 12, name: str = "town") -> Instance:
    """A town on a bent grid, with work on about half of its streets and a third of its corners."""
    if tasks < 1 or tasks_per_route < 1:
        raise InputError("an instance needs at least 1 task, and at least 1 task a route")
    check_size("tasks", tasks)
    rng = random.Random(seed)
    node_tasks = round(tasks * _NODE_TASK_SHARE)
    # The two-way backbone alone has a street for every link task.
    side = max(2, math.ceil(math.sqrt(tasks - node_tasks + 1)))
    places: dict[Node, tuple[float, float]] = {
        row * side + column + 1: (
            column * _BLOCK + rng.randint(0, 2 * _JITTER),
            row * _BLOCK + rng.randint(0, 2 * _JITTER),
        )
        for row, column in product(range(side), repeat=2)
    }
    streets = _streets(side, rng)
    required = set(rng.sample(range(len(streets)), tasks - node_tasks))

    def demand() -> int:
        return rng.randint(*_DEMANDS)

    corners = sorted(rng.sample(range(1, side * side + 1), node_tasks))
    work = [Task(f"N{node}", node, node, 0, False, demand()) for node in corners]
    links = []
    for prefix in ("E", "NrE", "A", "NrA"):
        two_way, served = prefix.endswith("E"), len(prefix) == 1
        group = [
            street
            for index, street in enumerate(streets)
            if street[2] == two_way and (index in required) == served
        ]
        for number, (start, end, _) in enumerate(group, 1):
            length = round(math.dist(places[start], places[end]))
            links.append(Link(f"{prefix}{number}", start, end, length, two_way))
            if served:
                work.append(Task(*links[-1], demand()))
    capacity = max(_DEMANDS[1], tasks_per_route * sum(_DEMANDS) // 2)
    depot = side // 2 * side + side // 2 + 1
    return Instance(name, depot, capacity, None, tuple(links), tuple(work), places)


def _streets(side: int, rng: random.Random) -> list[tuple[int, int, bool]]:
    """(start, end, two_way). A two-way spanning tree keeps the town strongly connected."""
    from scipy.cluster.hierarchy import DisjointSet

    pairs = []
    for row, column in product(range(side), repeat=2):
        node = row * side + column + 1
        east, north = column + 1 < side, row + 1 < side
        if east:
            pairs.append((node, node + 1))
        if north:
            pairs.append((node, node + side))
        if east and north and rng.random() < _DIAGONAL_SHARE:
            pairs.append(rng.choice([(node, node + side + 1), (node + 1, node + side)]))
    rng.shuffle(pairs)

    districts = DisjointSet(range(1, side * side + 1))
    streets = []
    for pair in pairs:
        start, end = rng.sample(pair, 2)
        if districts.merge(start, end):
            streets.append((start, end, True))
        elif rng.random() < _SIDE_STREET_SHARE:
            streets.append((start, end, rng.random() >= _ONE_WAY_SHARE))
    return sorted(streets)
