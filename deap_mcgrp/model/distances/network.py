"""Shortest paths from where one task ends to where the next starts. All figures are in ticks."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.audit.pricing import Distance, Passage
from deap_mcgrp.model.distances.shortest_paths import rows_in_blocks
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import Driving, most_cost
from deap_mcgrp.model.town.fleet import Ends, Vehicle
from deap_mcgrp.model.town.streets import Arc, Node, Task

Target: TypeAlias = tuple[tuple[int, int], ...]  # the states that lead to it, each at a cost

HOME = 0  # the first vehicle type's row of setting out, and its column of coming home
_NARROW = int(np.iinfo(np.int32).max)


class Network:
    """Turns, costs by direction and stop costs are in the distances, so no search knows them."""

    def __init__(self, instance: Instance, counts_service: bool = False, threads: int = 1) -> None:
        self._threads = threads
        self.instance, tasks = instance, instance.tasks
        self.graph = instance.graph
        self._ticks = ticks = instance.cost_unit.ticks
        counts = counts_service or instance.counts_service
        self._services = {task.id: ticks(task.service_cost) * counts for task in tasks}
        self.task_costs = {  # in the cheaper direction
            task.id: min(self._serving(task, start) for start, _ in task.ways) for task in tasks
        }
        self._fixed_cost = ticks(instance.fixed_cost)
        links, turns, detours, stops = instance.driving
        driving = Driving(
            list(map(ticks, links)),
            turns and list(map(ticks, turns)),
            detours,
            [*map(ticks, stops)],
        )
        fixed = self._fixed_cost + max(ticks(one.fixed_cost) for one in instance.vehicle_types)
        self.cost_bound = int(most_cost(driving, [*map(abs, self._services.values())], fixed)) + 1

        self.sources: list[int] = []  # by row
        self.targets: list[Target] = []  # by column
        self._rows: dict[int, int] = {}
        self._columns: dict[Target, int] = {}
        self.stops: dict[Node, Passage] = {}
        # By a vehicle's start and end. A closing also takes in the last stop at a tip.
        self.ends: dict[Ends, Passage] = {}
        self.closings: dict[Ends, Passage] = {}
        self._add_places()
        # By task and the node that it is served from.
        self.passages: dict[tuple[str, Node], list[Passage]] = {}
        for task in tasks:
            self._add_passages(task)
        self.longest_legal: int | None = None  # bounds a route, if some tasks cannot follow others

    def choices(self, task: Task, start: Node | None = None) -> list[Passage]:
        """From this end, or else from both."""
        starts = dict.fromkeys((task.start, task.end) if start is None else (start,))
        return [one for end in starts for one in self.passages.get((task.id, end), ())]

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
        for column, row, *_ in self.closings.values():
            distances[row, column] = 0  # a route without tasks is not driven
        if with_gaps:
            self.longest_legal = self._route_bound(farthest)
            if self.longest_legal >= _NARROW:
                distances = distances.astype(np.int64, copy=False)
            for row in with_gaps:
                distances[row, distances[row] < 0] = self.longest_legal + 1
        return distances

    @property
    def distance(self) -> Distance:
        return self.distances.item

    def last_tip(self, row: int, vehicle: Vehicle) -> Node:
        """The one with the least detour on the way from this row to the vehicle's end."""
        distance, end = self.distance, self.ends[vehicle.ends].column
        detours = {
            node: distance(row, tip.column) + distance(tip.row, end)
            for node, tip in self.stops.items()
        }
        return min(detours, key=detours.__getitem__)

    @cached_property
    def lone_trips(self) -> dict[Ends, dict[str, int]]:
        """By a vehicle's ends: the cost of a route for each task alone, if it has a way.

        It does not wait for `distances`.
        """
        outwards, found = ShortestPaths(self._edges, self.targets), {}
        backwards: list[list[tuple[int, int]]] = [[] for _ in self.graph.nodes]
        for source, own in enumerate(self._edges):
            for target, cost in own:
                backwards[target].append((source, cost))
        rows = [((state, 0),) for state in self.sources]
        for ends, (column, row, *_) in self.closings.items():
            out = outwards.rows([self.sources[row]])[0].tolist()
            back = ShortestPaths([*backwards, self.targets[column]], rows).rows([len(backwards)])[0]
            found[ends] = self._round_trips(out, back.tolist())
        return found

    def _round_trips(self, out: list[int], back: list[int]) -> dict[str, int]:
        trips: dict[str, int] = {}
        for (name, _), own in self.passages.items():
            for column, row, *_ in own:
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
            there, back = (self.passages.get((task.id, end), ()) for end in (task.start, task.end))
            for one, other in (*zip(there, back, strict=False), *zip(back, there, strict=False)):
                column_at[one.row], row_at[one.column] = other.column, other.row
        for column, row, *_ in (*self.stops.values(), *self.closings.values()):
            column_at[row], row_at[column] = column, row
        return column_at, row_at

    def _serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        return self._ticks(self.instance.cost_from(start, task)) + self._services[task.id]

    def _add_places(self) -> None:
        """Their rows and columns are shared with no task."""
        graph, places = self.graph, self.instance.places

        def arriving(node: Node | None, cost: int) -> Target:
            states = range(len(graph.nodes)) if node is None else graph.states_at(node)
            return tuple((state, cost) for state in states)

        def added(target: Target, origin: Node) -> Passage:
            self.targets.append(target)
            self.sources.append(graph.setting_out(origin))
            return Passage(len(self.targets) - 1, len(self.sources) - 1)

        for start, end in places.ends:
            self.ends[start, end] = added(arriving(end, self._fixed_cost), start)
        for node, cost, _ in places.facilities:
            self.stops[node] = added(arriving(node, self._ticks(cost)), node)
        self.closings = dict(self.ends)
        if places.must_empty:
            homeward = ShortestPaths(self._edges, self.targets)
            onward = {tip: homeward.rows([self.sources[tip.row]])[0] for tip in self.stops.values()}
            for ends, home in self.ends.items():
                self.closings[ends] = Passage(len(self.targets), home.row)
                self.targets.append(
                    tuple(
                        (state, cost + int(rest[home.column]))
                        for tip, rest in onward.items()
                        for state, cost in self.targets[tip.column]
                        if rest[home.column] >= 0
                    )
                )

    def _add_passages(self, task: Task) -> None:
        work = self.task_costs[task.id]  # what a dearer direction adds is in its column
        for arc, entries, state in self.graph.modes(task):
            start = arc.start if arc else task.start
            extra = self._serving(task, start) - work
            target = tuple((source, self._ticks(turn) + extra) for source, turn in entries)
            passage = Passage(self._column(target), self._row(state), work, arc)
            self.passages.setdefault((task.id, start), []).append(passage)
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
        """The cheapest step from each state to each next one."""
        least: list[dict[int, int]] = [{} for _ in self.graph.nodes]
        for source, target, by, turn in self.graph.steps():
            own = self.instance.cost_from(by.start, by.link) if isinstance(by, Arc) else by.cost
            cost = self._ticks(own) + self._ticks(turn)
            least[source][target] = min(cost, least[source].get(target, cost))
        return [list(own.items()) for own in least]

    def _route_bound(self, farthest: int) -> int:
        """It stays within 32 bits, unless a sensible route could come near that."""
        work = sum(self.task_costs.values())
        bound = work + ((2 if self.stops else 1) * len(self.task_costs) + 1) * farthest
        return min(bound, _NARROW - 1) if 20 * (work + farthest) < _NARROW else bound
