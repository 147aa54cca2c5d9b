"""Shortest paths from where one task ends to where the next starts. All figures are in ticks."""

from collections.abc import Container, Sequence
from functools import cache, cached_property
from itertools import chain

import numpy as np

from deap_mcgrp.model.audit.pricing import Passage, Travel
from deap_mcgrp.model.distances.locality import by_locality
from deap_mcgrp.model.distances.shortest_paths import MatrixPaths, StreetPaths, Target
from deap_mcgrp.model.distances.tables import NARROW, Table, tabulated
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import Driving, most_cost
from deap_mcgrp.model.town.fleet import Ends, Vehicle
from deap_mcgrp.model.town.graph import Entries, shared_modes, shared_states
from deap_mcgrp.model.town.streets import Arc, Node, Task

HOME = 0  # the first vehicle type's row of setting out, and its column of coming home


class Network:
    """Turns, costs by direction and stop costs are in the distances, so no search knows them.

    Each profile has a table of its own, with the same rows and columns.
    """

    def __init__(self, instance: Instance, counts_service: bool = False, threads: int = 1) -> None:
        self._threads = threads
        self.instance, tasks = instance, instance.tasks
        self.graph, matrix = instance.graph, instance.matrix
        self._paths = [
            MatrixPaths(instance, matrix) if matrix else StreetPaths(instance, profile)
            for profile in range(len(instance.graphs))
        ]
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
        services = [abs(self._services[task.id]) for task in instance.work]
        penalties = sum(map(ticks, instance.penalties.values()))
        self.cost_bound = int(most_cost(driving, services, fixed)) + penalties + 1

        self.sources: list[int] = []  # by row
        self._targets: list[list[Target]] = [[] for _ in self._paths]  # by profile and column
        self._rows: dict[int, int] = {}
        self._columns: dict[tuple[Target, ...], int] = {}
        self.stops: dict[Node, Passage] = {}
        self.ends: dict[Ends, Passage] = {}
        # By vehicle: its ends, with the last stop at a tip.
        self.closings: dict[str, Passage] = {}
        # Where there is a clock, the cheapest tip may not do. So there is a closing for each.
        self.endings: dict[str, list[Passage]] = {}
        self._add_places()
        # By task and the node that it is served from.
        self.passages: dict[tuple[str, Node], list[Passage]] = {}
        for task in by_locality(instance):
            self._add_passages(task)
        self.longest_legal: int | None = None  # bounds a route, if some tasks cannot follow others
        self.times: Table | None = None  # beside the distances, once they are known

    def choices(self, task: Task, start: Node | None = None) -> list[Passage]:
        """From this end, or else from both."""
        starts = dict.fromkeys((task.start, task.end) if start is None else (start,))
        return [one for end in starts for one in self.passages.get((task.id, end), ())]

    @cached_property
    def distances(self) -> Table:
        """The tables, one below the other. Where no way leads, it is over `longest_legal`.

        This is the slow part, and the large one.
        """
        rows, is_timed = len(self.sources), self._has_own_times
        shape = 1 + is_timed, len(self._paths) * rows, len(self._targets[0])
        profiles = zip(self._paths, self._targets, strict=True)
        finders = [paths.finder(rows, targets, is_timed) for paths, targets in profiles]
        tables, farthest, with_gaps = tabulated(finders, self.sources, shape, self._threads)
        for column, row, *_ in self._all_closings():
            tables[:, row::rows, column] = 0  # a route without tasks is not driven
        if with_gaps:
            self.longest_legal = self._route_bound(farthest)
            if self.longest_legal >= NARROW:
                tables = tables.astype(np.int64, copy=False)
            for row in with_gaps:
                tables[1:, row, tables[0, row] < 0] = 0
                tables[0, row, tables[0, row] < 0] = self.longest_legal + 1
        self.times = tables[1] if self._has_own_times else None
        found: Table = tables[0]
        return found

    def rows_of(self, vehicle: Vehicle) -> slice:
        """Those of its table."""
        return slice(vehicle.profile * len(self.sources), (vehicle.profile + 1) * len(self.sources))

    def travel(self, vehicle: Vehicle) -> Travel:
        distance = self.distances[self.rows_of(vehicle)].item
        if self.times is not None:
            return Travel(distance, self.times[self.rows_of(vehicle)].item)
        return Travel(
            distance, lambda at, column: max(0, distance(at, column) - self.leads[column])
        )

    @cached_property
    def leads(self) -> list[int]:
        """By column: the part of its distances that takes no time, where times are costs."""
        if self._has_own_times:
            return [0] * len(self._targets[0])
        return [own[0][1] - sum(times[:1]) if own else 0 for own, times in self._any_targets()]

    def _any_targets(self) -> list[Target]:
        """By column: that of the first profile that has one."""
        columns = zip(*self._targets, strict=True)
        return [next((one for one in own if one.entries), own[0]) for own in columns]

    @cached_property
    def _has_own_times(self) -> bool:
        """Or else the distances serve for both, which halves the work and the memory."""
        return self.instance.has_clock and not all(one.takes_its_cost for one in self._paths)

    def last_tip(self, row: int, vehicle: Vehicle) -> Node:
        """The one with the least detour on the way from this row to the vehicle's end."""
        distance, end = self.travel(vehicle).distance, self.ends[vehicle.ends].column
        detours = {
            node: distance(row, tip.column) + distance(tip.row, end)
            for node, tip in self.stops.items()
        }
        return min(vehicle.stops or detours, key=detours.__getitem__)

    @cached_property
    def lone_trips(self) -> dict[str, dict[str, int]]:
        """By vehicle: the cost of a route for each task alone, if it has a way.

        It does not wait for `distances`.
        """
        trips, vehicles = cache(self._round_trips), self.instance.vehicle_types
        return {one.name: trips(one.profile, self.closings[one.name]) for one in vehicles}

    def _round_trips(self, profile: int, closing: Passage) -> dict[str, int]:
        paths, targets = self._paths[profile], self._targets[profile]
        out = paths.least_from(self.sources[closing.row], targets)
        back = paths.least_to(targets[closing.column], self.sources)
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
        nodes, targets = self.graph.nodes, [target.entries for target in self._any_targets()]
        places = [nodes[target[0][0]] if target else None for target in targets]
        columns = {place: column for column, place in enumerate(places)}
        rows = {nodes[source]: row for row, source in enumerate(self.sources)}
        of_tasks = ((targets[column], column) for column in self._columns.values())
        columns |= {nodes[own[0][0]]: column for own, column in of_tasks if own and not own[0][1]}
        column_at = [columns.get(nodes[source], HOME) for source in self.sources]
        row_at = [HOME if place is None else rows.get(place, HOME) for place in places]
        for task in (task for task in self.instance.tasks if task.start != task.end):
            there, back = (self.passages.get((task.id, end), ()) for end in (task.start, task.end))
            for one, other in (*zip(there, back, strict=False), *zip(back, there, strict=False)):
                column_at[one.row], row_at[one.column] = other.column, other.row
        for column, row, *_ in (*self.stops.values(), *self._all_closings()):
            column_at[row], row_at[column] = column, row
        return column_at * len(self._paths), row_at

    def _serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        return self._ticks(self.instance.cost_from(start, task)) + self._services[task.id]

    def _add_places(self) -> None:
        """Their rows and columns are shared with no task."""
        graphs, places = self.instance.graphs, self.instance.places

        def arriving(node: Node | None, cost: int) -> Target:
            return Target(tuple((state, cost) for state in shared_states(graphs, node)))

        def added(target: Target, origin: Node) -> Passage:
            self.sources.append(self.graph.setting_out(origin))
            return Passage(self._add_column([target] * len(graphs)), len(self.sources) - 1)

        for start, end in places.ends:
            self.ends[start, end] = added(arriving(end, self._fixed_cost), start)
        for node, cost, _ in places.facilities:
            self.stops[node] = added(arriving(node, self._ticks(cost)), node)
        self.closings = {one.name: self.ends[one.ends] for one in self.instance.vehicle_types}
        if places.must_empty:
            self._add_last_stops()

    def _add_last_stops(self) -> None:
        origins = [self.sources[tip.row] for tip in self.stops.values()]
        homeward = [
            paths.finder(len(origins), targets, is_timed=False)(origins)[0]
            for paths, targets in zip(self._paths, self._targets, strict=True)
        ]

        def closing(profile: int, home: Passage, nodes: Container[Node]) -> Passage:
            rests = zip(self.stops.items(), homeward[profile][:, home.column].tolist(), strict=True)
            entries = (
                (state, cost + rest)
                for (node, tip), rest in rests
                for state, cost in self._targets[profile][tip.column].entries
                if rest >= 0 and node in nodes
            )
            return Passage(self._add_column([Target(tuple(entries))] * len(homeward)), home.row)

        @cache
        def closings(profile: int, home: Passage, tips: tuple[Node, ...]) -> list[Passage]:
            each = ({node} & {*tips} for node in (self.stops if self.instance.has_clock else ()))
            return [closing(profile, home, nodes) for nodes in (tips, *each)]

        for one in self.instance.vehicle_types:
            self.closings[one.name], *endings = closings(
                one.profile, self.ends[one.ends], one.stops
            )
            self.endings |= {one.name: endings} if endings else {}

    def _all_closings(self) -> list[Passage]:
        return [*self.closings.values(), *chain(*self.endings.values())]

    def _add_passages(self, task: Task) -> None:
        work = self.task_costs[task.id]  # what a dearer direction adds is in its column
        for arc, entries, state in shared_modes(self.instance.graphs, task):
            start = arc.start if arc else task.start
            extra = self._serving(task, start) - work
            targets = tuple(self._target(arc, own, extra) for own in entries)
            passage = Passage(self._column(targets), self._row(state), work, arc)
            self.passages.setdefault((task.id, start), []).append(passage)
            if not self.instance.line_graph:  # so that every end of a task faces itself
                self._column((Target(((state, 0),)),) * len(entries))
                self._row(entries[0][0][0])

    def _target(self, arc: Arc | None, entries: Entries, extra: int) -> Target:
        target = Target(tuple((source, self._ticks(turn) + extra) for source, turn in entries))
        if self.instance.has_clock and self.instance.line_graph:
            times = (self.instance.clock.entering(at, arc, turn) for at, turn in entries)
            return target._replace(times=tuple(times))
        return target

    def _row(self, state: int) -> int:
        if (row := self._rows.setdefault(state, len(self.sources))) == len(self.sources):
            self.sources.append(state)
        return row

    def _column(self, targets: tuple[Target, ...]) -> int:
        if (column := self._columns.get(targets)) is None:
            column = self._columns[targets] = self._add_column(targets)
        return column

    def _add_column(self, targets: Sequence[Target]) -> int:
        for own, target in zip(self._targets, targets, strict=True):
            own.append(target)
        return len(self._targets[0]) - 1

    def _route_bound(self, farthest: int) -> int:
        """It stays within 32 bits, unless a sensible route could come near that."""
        work = sum(self.task_costs[task.id] for task in self.instance.all_visits)
        bound = work + ((2 if self.stops else 1) * len(self.instance.all_visits) + 1) * farthest
        return min(bound, NARROW - 1) if 20 * (work + farthest) < NARROW else bound
