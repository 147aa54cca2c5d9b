"""Shortest paths between the places where a vehicle stops. All figures here are in ticks."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Link, Node, Task
from deap_mcgrp.model.totals import most_cost
from deap_mcgrp.model.units import Amount

_CELLS_AT_ONCE = 2_000_000  # bounds the float matrix that scipy returns


class _Toll(NamedTuple):
    """A stop beside a node, which costs something to enter and nothing to leave.

    Through it the distances carry a route's fixed cost, and what a task costs more in its dearer
    direction. So no search has to know of either.
    """

    node: Node
    cost: int
    task: str | None = None  # whose it is: the way from one to another is not free


class Network:
    """The stops are where routes end, which is stop 0, and the tasks' ends."""

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        # It takes half a second, which a refusal of bad input should not wait for.
        from scipy.sparse import csgraph, csr_matrix

        self._dijkstra = csgraph.dijkstra
        self.instance = instance
        self._ticks = ticks = instance.cost_unit.ticks
        counts = counts_service or instance.counts_service
        self._services = {task.id: ticks(task.service_cost) * counts for task in instance.tasks}
        self.task_costs = {  # in the cheaper direction
            task.id: min(self.serving(task, start) for start, _ in task.ways)
            for task in instance.tasks
        }
        self.demands = {task.id: instance.demand_unit.ticks(task.demand) for task in instance.tasks}
        self.capacity = instance.demand_unit.ticks(instance.capacity)
        self.fixed_cost = ticks(instance.fixed_cost)
        link_costs = map(ticks, instance.link_costs)
        self.cost_bound = int(most_cost(link_costs, self._services.values(), self.fixed_cost)) + 1

        entries = [self._entry(task, end) for task in instance.tasks for end in task[1:3]]
        ends = (end for task in instance.tasks for end in (task.start, task.end))
        home = _Toll(instance.depot, self.fixed_cost) if self.fixed_cost else instance.depot
        stops = dict.fromkeys([home, instance.depot, *ends, *entries])
        self.stops = {stop: row for row, stop in enumerate(stops)}
        # Where each task is entered to be served forwards, and backwards.
        self.starts, self.ends = ([self.stops[stop] for stop in entries[at::2]] for at in (0, 1))

        rows, costs = dict(self.stops), {}
        # A sparse matrix adds up parallel links, so only the cheapest may go in.
        self._cheapest: dict[tuple[int, int], Link] = {}
        least: dict[tuple[int, int], Amount] = {}
        for start, end, link in instance.arcs():
            pair = rows.setdefault(start, len(rows)), rows.setdefault(end, len(rows))
            if (cost := instance.cost_from(start, link)) < least.get(pair, math.inf):
                least[pair], costs[pair], self._cheapest[pair] = cost, ticks(cost), link
        for toll in (stop for stop in stops if isinstance(stop, _Toll)):
            costs[rows[toll.node], rows[toll]], costs[rows[toll], rows[toll.node]] = toll.cost, 0
        sources, targets = np.array(list(costs), dtype=np.int32).reshape(-1, 2).T
        weights = np.array(list(costs.values()), dtype=np.float64)
        self.nodes = list(rows)
        self.graph = csr_matrix((weights, (sources, targets)), shape=(len(rows), len(rows)))

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        return self._ticks(self.instance.cost_from(start, task)) + self._services[task.id]

    def _entry(self, task: Task, end: Node) -> Node | _Toll:
        extra = self.serving(task, end) - self.task_costs[task.id]
        return _Toll(end, extra, task.id) if extra else end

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
        trips = {}
        for task, start, end in zip(self.instance.tasks, self.starts, self.ends, strict=True):
            ways = [(start, end), (end, start)][: 1 + task.two_way]
            driving = min(out[first] + back[last] for first, last in ways)
            trips[task.id] = self.task_costs[task.id] + int(driving)
        return trips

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
