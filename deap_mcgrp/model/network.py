"""Shortest paths from where one task ends to where the next starts. All figures are in ticks."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import starmap
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.graph import SETTING_OUT, Graph, NodeGraph
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Arc, Node, Task
from deap_mcgrp.model.totals import Driving, most_cost

Target: TypeAlias = tuple[tuple[int, int], ...]  # the states that lead to it, each at a cost

HOME = 0  # the row of setting out, and the column of coming home
_NARROW = int(np.iinfo(np.int32).max)


class Way(NamedTuple):
    """A task's mode as the distances know it. Its column includes what it costs above the least."""

    column: int
    row: int
    arc: Arc | None


def gaps_between(ways: Sequence[Way]) -> Iterator[tuple[int, int]]:
    """The row and column of each stretch of deadheading, from the depot and back."""
    rows, columns = [HOME, *(way.row for way in ways)], [*(way.column for way in ways), HOME]
    return zip(rows, columns, strict=True)


class Network:
    """Turns, costs by direction and fixed costs are in the distances, so no search knows them."""

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        self.instance, tasks = instance, instance.tasks
        self.graph: Graph = instance.line_graph or NodeGraph(instance.depot, instance.links, tasks)
        self._ticks = ticks = instance.cost_unit.ticks
        counts = counts_service or instance.counts_service
        self._services = {task.id: ticks(task.service_cost) * counts for task in tasks}
        self.task_costs = {  # in the cheaper direction
            task.id: min(self.serving(task, start) for start, _ in task.ways) for task in tasks
        }
        self.demands = {task.id: instance.demand_unit.ticks(task.demand) for task in tasks}
        self.capacity = instance.demand_unit.ticks(instance.capacity)
        self.fixed_cost = ticks(instance.fixed_cost)
        links, turns, detours = instance.driving
        driving = Driving(list(map(ticks, links)), turns and list(map(ticks, turns)), detours)
        self.cost_bound = int(most_cost(driving, self._services.values(), self.fixed_cost)) + 1

        home = tuple((state, self.fixed_cost) for state in self.graph.states_at(instance.depot))
        self.sources, self.targets = [SETTING_OUT], [home]  # by row, and by column
        self._rows: dict[int, int] = {}
        self._columns: dict[Target, int] = {}
        # By task and the node that it is served from.
        self.ways: dict[tuple[str, Node], list[Way]] = {}
        for task in tasks:
            self._add_ways(task)
        self.longest_legal: int | None = None  # bounds a route, if some tasks cannot follow others

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        return self._ticks(self.instance.cost_from(start, task)) + self._services[task.id]

    @cached_property
    def steps(self) -> dict[tuple[int, int], tuple[int, Arc]]:
        """The cheapest step between each two states."""
        least: dict[tuple[int, int], tuple[int, Arc]] = {}
        for source, target, arc, turn in self.graph.steps():
            cost = self._ticks(self.instance.cost_from(arc.start, arc.link)) + self._ticks(turn)
            if cost < least.setdefault((source, target), (cost, arc))[0]:
                least[source, target] = cost, arc
        return least

    @cached_property
    def distances(self) -> NDArray[np.signedinteger[Any]]:
        """The slow part, and the large one. Where no way leads, it is over `longest_legal`."""
        paths = ShortestPaths(self._edges(), self.targets)
        distances: NDArray[np.signedinteger[Any]]
        distances = np.empty((len(self.sources), len(self.targets)), dtype=np.int32)
        farthest, with_gaps = 0, []
        for row, source in enumerate(self.sources):
            cells = paths.row(source)
            if (farthest := max(farthest, int(cells.max()))) > _NARROW:
                distances = distances.astype(np.int64, copy=False)
            distances[row] = cells
            with_gaps += [row] * bool(cells.min() < 0)
        distances[HOME, HOME] = 0  # a route without tasks is not driven
        if with_gaps:
            self.longest_legal = self._route_bound(farthest)
            if self.longest_legal >= _NARROW:
                distances = distances.astype(np.int64, copy=False)
            for row in with_gaps:
                distances[row, distances[row] < 0] = self.longest_legal + 1
        return distances

    def cheapest_ways(self, visits: Iterable[tuple[Task, Node, Node]]) -> tuple[int, list[Way]]:
        """The least cost of a route that makes these visits in order, and the ways that give it."""
        distance, work, choices = self.distances.item, 0, []
        for task, start, _ in visits:
            work += self.task_costs[task.id]
            choices.append(self.ways[task.id, start])
        ways = [own[0] for own in choices]
        if any(len(own) > 1 for own in choices):
            ways = self._best_of(choices)
        return work + sum(starmap(distance, gaps_between(ways))), ways

    def _best_of(self, choices: list[list[Way]]) -> list[Way]:
        distance = self.distances.item
        # For each way of the last task: the cost so far, its row, itself and what came before.
        ends: list[tuple[int, int, Way | None, Any]] = [(0, HOME, None, None)]
        for own in choices:
            before, ends = ends, []
            for way in own:
                best = before[0]
                least = best[0] + distance(best[1], way.column)
                for end in before[1:]:
                    if (cost := end[0] + distance(end[1], way.column)) < least:
                        least, best = cost, end
                ends.append((least, way.row, way, best))
        last = min(ends, key=lambda end: end[0] + distance(end[1], HOME))
        ways = []
        while last[2]:
            ways.append(last[2])
            last = last[3]
        return ways[::-1]

    @cached_property
    def lone_trips(self) -> dict[str, int]:
        """The cost of a route that serves only this task. It does not wait for `distances`."""
        out = ShortestPaths(self._edges(), self.targets).row(SETTING_OUT).tolist()
        backwards = [*self._edges(backwards=True), self.targets[HOME]]
        ends = [((state, 0),) for state in self.sources]
        back = ShortestPaths(backwards, ends).row(len(backwards) - 1).tolist()
        trips: dict[str, int] = {}
        for (name, _), ways in self.ways.items():
            trip = self.task_costs[name] + min(out[way.column] + back[way.row] for way in ways)
            trips[name] = min(trip, trips.get(name, trip))
        return trips

    def facing(self) -> tuple[list[int], list[int]]:
        """For each row a column at the same node, and for each column a row: the way back, if any.

        They serve to estimate what reversing part of a route would cost.
        """
        nodes = self.graph.nodes
        columns = {nodes[target[0][0]]: column for column, target in enumerate(self.targets)}
        rows = {nodes[source]: row for row, source in enumerate(self.sources)}
        columns |= {nodes[t[0][0]]: column for t, column in self._columns.items() if not t[0][1]}
        column_at = [columns.get(nodes[source], HOME) for source in self.sources]
        row_at = [rows.get(nodes[target[0][0]], HOME) for target in self.targets]
        for task in (task for task in self.instance.tasks if task.start != task.end):
            there, back = (self.ways.get((task.id, end), ()) for end in (task.start, task.end))
            for one, other in (*zip(there, back, strict=False), *zip(back, there, strict=False)):
                column_at[one.row], row_at[one.column] = other.column, other.row
        column_at[HOME] = row_at[HOME] = HOME
        return column_at, row_at

    def _add_ways(self, task: Task) -> None:
        for arc, entries, state in self.graph.modes(task):
            start = arc.start if arc else task.start
            extra = self.serving(task, start) - self.task_costs[task.id]
            target = tuple((source, self._ticks(turn) + extra) for source, turn in entries)
            way = Way(self._column(target), self._row(state), arc)
            self.ways.setdefault((task.id, start), []).append(way)
            if not self.instance.line_graph:  # so that every end of a task faces itself
                self._column(((state, 0),))
                self._row(entries[0][0])

    def _row(self, state: int) -> int:
        if (row := self._rows.setdefault(state, len(self.sources))) == len(self.sources):
            self.sources.append(state)
        return row

    def _column(self, target: Target) -> int:
        if (column := self._columns.setdefault(target, len(self.targets))) == len(self.targets):
            self.targets.append(target)
        return column

    def _edges(self, backwards: bool = False) -> list[Sequence[tuple[int, int]]]:
        edges: list[list[tuple[int, int]]] = [[] for _ in self.graph.nodes]
        for pair, (cost, _) in self.steps.items():
            edges[pair[backwards]].append((pair[not backwards], cost))
        return list(edges)

    def _route_bound(self, farthest: int) -> int:
        """It stays within 32 bits, unless a sensible route could come near that."""
        work = sum(self.task_costs.values())
        bound = work + (len(self.task_costs) + 1) * farthest
        return min(bound, _NARROW - 1) if 20 * (work + farthest) < _NARROW else bound
