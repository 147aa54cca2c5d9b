"""Shortest paths from where one task ends to where the next starts. All figures are in ticks."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.distances.shortest_paths import rows_in_blocks
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import Driving, most_cost
from deap_mcgrp.model.town.fleet import Facility, Vehicle
from deap_mcgrp.model.town.graph import Graph, NodeGraph
from deap_mcgrp.model.town.streets import Arc, Node, Task

Target: TypeAlias = tuple[tuple[int, int], ...]  # the states that lead to it, each at a cost

HOME = 0  # the first vehicle type's row of setting out, and its column of coming home
_NARROW = int(np.iinfo(np.int32).max)


class Way(NamedTuple):
    """A task's mode as the distances know it. Its column includes what it costs above the least.

    A stop at a facility is one too, and so are a route's two ends together.
    """

    column: int
    row: int
    arc: Arc | None = None


def gaps_between(ends: Way, ways: Sequence[Way]) -> Iterator[tuple[int, int]]:
    """The row and column of each stretch of deadheading, from the start to the end."""
    rows = [ends.row, *(way.row for way in ways)]
    return zip(rows, [*(way.column for way in ways), ends.column], strict=True)


class Network:
    """Turns, costs by direction and stop costs are in the distances, so no search knows them."""

    def __init__(self, instance: Instance, counts_service: bool = False, threads: int = 1) -> None:
        self._threads = threads
        self.instance, tasks = instance, instance.tasks
        self.graph: Graph = instance.line_graph or NodeGraph(instance.places, instance.links, tasks)
        self._ticks = ticks = instance.cost_unit.ticks
        counts = counts_service or instance.counts_service
        self._services = {task.id: ticks(task.service_cost) * counts for task in tasks}
        self.task_costs = {  # in the cheaper direction
            task.id: min(self.serving(task, start) for start, _ in task.ways) for task in tasks
        }
        self.demands = {task.id: instance.demand_unit.ticks(task.demand) for task in tasks}
        self.fixed_cost = ticks(instance.fixed_cost)
        links, turns, detours, stops = instance.driving
        driving = Driving(
            list(map(ticks, links)),
            turns and list(map(ticks, turns)),
            detours,
            [*map(ticks, stops)],
        )
        fixed = self.fixed_cost + max(ticks(one.fixed_cost) for one in instance.vehicle_types)
        self.cost_bound = int(most_cost(driving, [*map(abs, self._services.values())], fixed)) + 1

        self.sources: list[int] = []  # by row
        self.targets: list[Target] = []  # by column
        self._rows: dict[int, int] = {}
        self._columns: dict[Target, int] = {}
        self.stops: dict[Node, Way] = {}
        # By a vehicle's start and end. A closing also takes in the last stop at a tip.
        self.ends: dict[tuple[Node, Node | None], Way] = {}
        self.closings: dict[tuple[Node, Node | None], Way] = {}
        self._add_places()
        # By task and the node that it is served from.
        self.ways: dict[tuple[str, Node], list[Way]] = {}
        for task in tasks:
            self._add_ways(task)
        self.longest_legal: int | None = None  # bounds a route, if some tasks cannot follow others

    def ways_of(self, task: Task, start: Node | None = None) -> list[Way]:
        """From this end, or else from both."""
        starts = dict.fromkeys((task.start, task.end) if start is None else (start,))
        return [way for end in starts for way in self.ways.get((task.id, end), ())]

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        return self._ticks(self.instance.cost_from(start, task)) + self._services[task.id]

    @cached_property
    def steps(self) -> dict[tuple[int, int], tuple[int, Arc | Facility]]:
        """The cheapest step between each two states."""
        least: dict[tuple[int, int], tuple[int, Arc | Facility]] = {}
        for source, target, way, turn in self.graph.steps():
            own = self.instance.cost_from(way.start, way.link) if isinstance(way, Arc) else way.cost
            cost = self._ticks(own) + self._ticks(turn)
            if cost < least.setdefault((source, target), (cost, way))[0]:
                least[source, target] = cost, way
        return least

    @cached_property
    def distances(self) -> NDArray[np.signedinteger[Any]]:
        """The slow part, and the large one. Where no way leads, it is over `longest_legal`."""
        distances: NDArray[np.signedinteger[Any]]
        distances = np.empty((len(self.sources), len(self.targets)), dtype=np.int32)
        first, farthest, with_gaps = 0, 0, list[int]()
        for block in rows_in_blocks(self._edges, self.sources, self.targets, self._threads):
            if (farthest := max(farthest, int(block.max()))) > _NARROW:
                distances = distances.astype(np.int64, copy=False)
            distances[first : first + len(block)] = block
            with_gaps += (first + np.flatnonzero(block.min(axis=1) < 0)).tolist()
            first += len(block)
        for column, row, _ in self.closings.values():
            distances[row, column] = 0  # a route without tasks is not driven
        if with_gaps:
            self.longest_legal = self._route_bound(farthest)
            if self.longest_legal >= _NARROW:
                distances = distances.astype(np.int64, copy=False)
            for row in with_gaps:
                distances[row, distances[row] < 0] = self.longest_legal + 1
        return distances

    def cheapest_ways(self, ends: Way, choices: Sequence[Sequence[Way]]) -> tuple[int, list[Way]]:
        """The least deadheading of a route that takes one way of each choice, and those ways."""
        has_choice = max(map(len, choices), default=0) > 1
        ways = self._best_of(ends, choices) if has_choice else [own[0] for own in choices]
        distance, row, total = self.distances.item, ends.row, 0
        for column, next_row, _ in ways:
            total, row = total + distance(row, column), next_row
        return total + distance(row, ends.column), ways

    def _best_of(self, home: Way, choices: Sequence[Sequence[Way]]) -> list[Way]:
        distance = self.distances.item
        # For each way of the last task: the cost so far, its row, itself and what came before.
        ends: list[tuple[int, int, Way | None, Any]] = [(0, home.row, None, None)]
        for own in choices:
            before, ends = ends, []
            for way in own:
                best = before[0]
                least = best[0] + distance(best[1], way.column)
                for end in before[1:]:
                    if (cost := end[0] + distance(end[1], way.column)) < least:
                        least, best = cost, end
                ends.append((least, way.row, way, best))
        last = min(ends, key=lambda end: end[0] + distance(end[1], home.column))
        ways = []
        while last[2]:
            ways.append(last[2])
            last = last[3]
        return ways[::-1]

    def last_tip(self, row: int, vehicle: Vehicle) -> Node:
        """The one with the least detour on the way from this row to the vehicle's end."""
        distance, end = self.distances.item, self.ends[vehicle.ends].column
        detours = {
            node: distance(row, way.column) + distance(way.row, end)
            for node, way in self.stops.items()
        }
        return min(detours, key=detours.__getitem__)

    @cached_property
    def lone_trips(self) -> dict[tuple[Node, Node | None], dict[str, int]]:
        """By a vehicle's ends: the cost of a route for each task alone, if it has a way.

        It does not wait for `distances`.
        """
        outwards, found = ShortestPaths(self._edges, self.targets), {}
        backwards: list[list[tuple[int, int]]] = [[] for _ in self.graph.nodes]
        for (source, target), (cost, _) in self.steps.items():
            backwards[target].append((source, cost))
        rows = [((state, 0),) for state in self.sources]
        for ends, (column, row, _) in self.closings.items():
            out = outwards.rows([self.sources[row]])[0].tolist()
            back = ShortestPaths([*backwards, self.targets[column]], rows).rows([len(backwards)])[0]
            found[ends] = self._round_trips(out, back.tolist())
        return found

    def _round_trips(self, out: list[int], back: list[int]) -> dict[str, int]:
        trips: dict[str, int] = {}
        for (name, _), ways in self.ways.items():
            for column, row, _ in ways:
                if out[column] >= 0 and back[row] >= 0:
                    trip = self.task_costs[name] + out[column] + back[row]
                    trips[name] = min(trip, trips.get(name, trip))
        return trips

    def facing(self) -> tuple[list[int], list[int]]:
        """For each row a column at the same node, and for each column a row: the way back, if any.

        They serve to estimate what reversing part of a route would cost.
        """
        nodes = self.graph.nodes
        places = [nodes[target[0][0]] if target else None for target in self.targets]
        columns = {place: column for column, place in enumerate(places)}
        rows = {nodes[source]: row for row, source in enumerate(self.sources)}
        columns |= {
            nodes[t[0][0]]: column for t, column in self._columns.items() if t and not t[0][1]
        }
        column_at = [columns.get(nodes[source], HOME) for source in self.sources]
        row_at = [HOME if place is None else rows.get(place, HOME) for place in places]
        for task in (task for task in self.instance.tasks if task.start != task.end):
            there, back = (self.ways.get((task.id, end), ()) for end in (task.start, task.end))
            for one, other in (*zip(there, back, strict=False), *zip(back, there, strict=False)):
                column_at[one.row], row_at[one.column] = other.column, other.row
        for column, row, _ in (*self.stops.values(), *self.closings.values()):
            column_at[row], row_at[column] = column, row
        return column_at, row_at

    def _add_places(self) -> None:
        """Their rows and columns are shared with no task."""
        graph, places = self.graph, self.instance.places

        def arriving(node: Node | None, cost: int) -> Target:
            states = range(len(graph.nodes)) if node is None else graph.states_at(node)
            return tuple((state, cost) for state in states)

        def added(target: Target, origin: Node) -> Way:
            self.targets.append(target)
            self.sources.append(graph.setting_out(origin))
            return Way(len(self.targets) - 1, len(self.sources) - 1)

        for start, end in places.ends:
            self.ends[start, end] = added(arriving(end, self.fixed_cost), start)
        for node, cost, _ in places.facilities:
            self.stops[node] = added(arriving(node, self._ticks(cost)), node)
        self.closings = dict(self.ends)
        if places.must_empty:
            homeward = ShortestPaths(self._edges, self.targets)
            onward = {way: homeward.rows([self.sources[way.row]])[0] for way in self.stops.values()}
            for ends, home in self.ends.items():
                self.closings[ends] = Way(len(self.targets), home.row)
                self.targets.append(
                    tuple(
                        (state, cost + int(rest[home.column]))
                        for tip, rest in onward.items()
                        for state, cost in self.targets[tip.column]
                        if rest[home.column] >= 0
                    )
                )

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

    @cached_property
    def _edges(self) -> list[Sequence[tuple[int, int]]]:
        edges: list[list[tuple[int, int]]] = [[] for _ in self.graph.nodes]
        for (source, target), (cost, _) in self.steps.items():
            edges[source].append((target, cost))
        return list(edges)

    def _route_bound(self, farthest: int) -> int:
        """It stays within 32 bits, unless a sensible route could come near that."""
        work = sum(self.task_costs.values())
        bound = work + ((2 if self.stops else 1) * len(self.task_costs) + 1) * farthest
        return min(bound, _NARROW - 1) if 20 * (work + farthest) < _NARROW else bound
