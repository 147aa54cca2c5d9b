"""Shortest paths between the places where a vehicle stops."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Imported here, not where used, or the first run in a process would pay for it out of its limit.
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from deap_mcgrp.model.instance import Instance, Node

_CELLS_AT_ONCE = 2_000_000  # bounds the float matrix that scipy returns


class Network:
    """The cost of deadheading between stops: the depot, which is stop 0, and the tasks' ends."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        ends = (node for task in instance.tasks for node in (task.start, task.end))
        self.stops = {node: row for row, node in enumerate(dict.fromkeys([instance.depot, *ends]))}

        rows = dict(self.stops)
        # A sparse matrix adds up parallel links, so only the cheapest may go in.
        cheapest: dict[tuple[int, int], int] = {}
        for start, end, link in instance.arcs():
            pair = rows.setdefault(start, len(rows)), rows.setdefault(end, len(rows))
            cheapest[pair] = min(link.cost, cheapest.get(pair, link.cost))
        starts, targets = np.array(list(cheapest), dtype=np.int32).reshape(-1, 2).T
        costs = np.array(list(cheapest.values()), dtype=np.float64)
        self._graph = csr_matrix((costs, (starts, targets)), shape=(len(rows), len(rows)))
        self.distances = self._all_distances()

    def distance(self, source: Node, target: Node) -> int:
        return self.distances.item(self.stops[source], self.stops[target])

    def _all_distances(self) -> NDArray[np.signedinteger[Any]]:
        count = len(self.stops)
        distances: NDArray[np.signedinteger[Any]] = np.empty((count, count), dtype=np.int32)
        step = max(1, _CELLS_AT_ONCE // self._graph.shape[0])
        for first in range(0, count, step):
            sources = np.arange(first, min(first + step, count))
            block = dijkstra(self._graph, indices=sources)[:, :count]
            if block.max() > np.iinfo(distances.dtype).max:
                distances = distances.astype(np.int64)
            distances[sources] = block
        return distances
