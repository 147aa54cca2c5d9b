"""Shortest paths between the places where a vehicle stops. All figures here are in ticks."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Link, Node
from deap_mcgrp.model.totals import most_cost

_CELLS_AT_ONCE = 2_000_000  # bounds the float matrix that scipy returns


class Network:
    """The stops are the depot, which is stop 0, and the tasks' ends."""

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        # It takes half a second, which a refusal of bad input should not wait for.
        from scipy.sparse import csgraph, csr_matrix

        self._dijkstra = csgraph.dijkstra
        self.instance = instance
        ticks = instance.cost_unit.ticks
        service = {task.id: ticks(task.service_cost) * counts_service for task in instance.tasks}
        self.task_costs = {task.id: ticks(task.cost) + service[task.id] for task in instance.tasks}
        self.demands = {task.id: instance.demand_unit.ticks(task.demand) for task in instance.tasks}
        self.capacity = instance.demand_unit.ticks(instance.capacity)
        link_costs = (ticks(link.cost) for link in instance.links)
        self.cost_bound = int(most_cost(link_costs, service.values())) + 1

        ends = (node for task in instance.tasks for node in (task.start, task.end))
        self.stops = {node: row for row, node in enumerate(dict.fromkeys([instance.depot, *ends]))}
        rows = dict(self.stops)
        # A sparse matrix adds up parallel links, so only the cheapest may go in.
        self._cheapest: dict[tuple[int, int], Link] = {}
        for start, end, link in instance.arcs():
            pair = rows.setdefault(start, len(rows)), rows.setdefault(end, len(rows))
            if link.cost < self._cheapest.setdefault(pair, link).cost:
                self._cheapest[pair] = link
        starts, targets = np.array(list(self._cheapest), dtype=np.int32).reshape(-1, 2).T
        costs = np.array([ticks(link.cost) for link in self._cheapest.values()], dtype=np.float64)
        self.nodes = list(rows)
        self.graph = csr_matrix((costs, (starts, targets)), shape=(len(rows), len(rows)))

    @cached_property
    def distances(self) -> NDArray[np.signedinteger[Any]]:
        """Between all stops: the slow part, and the large one."""
        count = len(self.stops)
        distances: NDArray[np.signedinteger[Any]] = np.empty((count, count), dtype=np.int32)
        step = max(1, _CELLS_AT_ONCE // len(self.nodes))
        for first in range(0, count, step):
            sources = np.arange(first, min(first + step, count))
            block = self._dijkstra(self.graph, indices=sources)[:, :count]
            if block.max() > np.iinfo(distances.dtype).max:
                distances = distances.astype(np.int64)
            distances[sources] = block
        return distances

    def distance(self, source: Node, target: Node) -> int:
        return self.distances.item(self.stops[source], self.stops[target])

    @cached_property
    def lone_trips(self) -> dict[str, int]:
        """The cost of a route that serves only this task. It does not wait for `distances`."""
        out, back = (self._dijkstra(graph, indices=[0])[0] for graph in (self.graph, self.graph.T))
        return {
            task.id: self.task_costs[task.id]
            + int(min(out[self.stops[start]] + back[self.stops[end]] for start, end in task.ways))
            for task in self.instance.tasks
        }

    def paths(self, pairs: Iterable[tuple[Node, Node]]) -> dict[tuple[Node, Node], list[Link]]:
        """The links of a shortest path between each pair of stops."""
        targets = defaultdict(set)
        for source, target in pairs:
            targets[source].add(target)
        paths = {}
        for source, own in targets.items():
            farthest = max(self.distance(source, target) for target in own)
            _, previous = self._dijkstra(
                self.graph, indices=[self.stops[source]], return_predecessors=True, limit=farthest
            )
            for target in own:
                row, backwards = self.stops[target], []
                while (before := previous.item(row)) >= 0:
                    backwards.append(self._cheapest[before, row])
                    row = before
                paths[source, target] = backwards[::-1]
        return paths
