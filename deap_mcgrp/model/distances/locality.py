"""An order of the tasks in which those that lie together come together.

Their distances then share lines of the processor's cache, where a search spends most of its time.
"""

from collections import defaultdict, deque

import numpy as np

from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.streets import Node, Task

_NODES_A_BLOCK = 24


def by_locality(instance: Instance) -> list[Task]:
    nodes = _nearest_next(instance.matrix) if instance.matrix else _in_blocks(instance)
    ranks = {node: rank for rank, node in enumerate(nodes)}
    return sorted(instance.tasks, key=lambda x: min(ranks.get(x.start, 0), ranks.get(x.end, 0)))


def _in_blocks(instance: Instance) -> dict[Node, None]:
    """Each block is grown breadth first, from the rim of an earlier one."""
    beside = defaultdict(list)
    for _, start, end, *_ in instance.links:
        beside[start].append(end)
        beside[end].append(start)
    found, seeds = dict[Node, None](), instance.nodes[::-1]
    while seeds:
        rim, full = deque([seeds.pop()]), len(found) + _NODES_A_BLOCK
        while rim and len(found) < full:
            if (node := rim.popleft()) not in found:
                found[node] = None
                rim += beside[node]
        seeds += (node for node in rim if node not in found)
    return found


def _nearest_next(matrix: Matrix) -> list[Node]:
    taken, order = np.zeros(len(matrix.nodes)), [0]
    for _ in matrix.nodes[1:]:
        taken[order[-1]] = np.inf
        order.append(int((np.fmin(matrix.costs[order[-1]], np.finfo(float).max) + taken).argmin()))
    return [matrix.nodes[at] for at in order]
