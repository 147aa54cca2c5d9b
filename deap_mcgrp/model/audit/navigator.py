"""The audit's own shortest ways, each found when it is first asked for. Figures are in ticks.

It takes nothing from the search, so that a fault in the search's distances cannot hide from it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from heapq import heappop, heappush
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.audit.pricing import Distance, Passage
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import LARGEST_TOTAL
from deap_mcgrp.model.town.fleet import Facility
from deap_mcgrp.model.town.streets import Arc, Node, Task

Gap: TypeAlias = tuple[int, int]  # a stretch of deadheading, from a row to a column
_Links: TypeAlias = Sequence[Sequence[tuple[int, int]]]  # by state: the next ones, with the cost

_NO_WAY = 4 * LARGEST_TOTAL
_TIE_BREAK = 2**-10  # of a tick: no way takes in a stop that saves it nothing
# scipy searches the whole graph in the time that Python takes for this share of it.
_NEAR_SHARE, _LEAST_NEAR = 1 / 16, 100
_MOST_CELLS_KEPT = 2**28  # only very poor plans have enough long gaps to fill them


class Navigator:
    """A row is a state of the graph. A column is a set of states, each with a turn to pay."""

    longest_legal = 2 * LARGEST_TOTAL

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        self.instance, graph = instance, instance.graph
        self._counts_service = counts_service or instance.counts_service
        self._ticks = ticks = instance.cost_unit.ticks
        self._columns: list[dict[int, int]] = []
        self.ends = {
            (start, end): self._place(end, start, ticks(instance.fixed_cost))
            for start, end in instance.places.ends
        }
        self.stops = {
            node: self._place(node, node, ticks(facility.cost))
            for node, facility in instance.facilities.items()
        }
        self._place_count = len(self._columns)
        self.passages: dict[tuple[str, Node], list[Passage]] = {}
        column_of = cache(self._add_column)  # tasks that share one also share its distances
        for task in instance.tasks:
            for arc, entries, state in graph.modes(task):
                start = arc.start if arc else task.start
                passage = Passage(column_of(entries), state, self.serving(task, start), arc)
                self.passages.setdefault((task.id, start), []).append(passage)
        self._most_near = max(_LEAST_NEAR, _NEAR_SHARE * len(graph.nodes))
        self._far_rows: set[int] = set()
        self._costs_from = lru_cache(_MOST_CELLS_KEPT // len(graph.nodes))(self._search_all)
        self._costs_to = cache(self._search_backwards)
        self.distance: Distance = cache(self._distance)

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        service = self._ticks(task.service_cost) if self._counts_service else 0
        return self._ticks(self.instance.cost_from(start, task)) + service

    def ways(self, gaps: Iterable[Gap]) -> dict[Gap, list[Arc | Facility]]:
        """The steps of a shortest way across each gap."""
        from scipy.sparse.csgraph import dijkstra

        ways: dict[Gap, list[Arc | Facility]] = {gap: [] for gap in gaps}
        columns = defaultdict(list)
        for row, column in ways:
            if self._columns[column].get(row) != self.distance(row, column):
                columns[row].append(column)
        for row, own in columns.items():
            limit = max(self.distance(row, column) for column in own) + 0.5
            costs, previous = dijkstra(
                self.sparse_graph, indices=[row], return_predecessors=True, limit=limit
            )
            for column in own:
                entries = self._columns[column].items()
                state = min((costs.item(at) + turn, at) for at, turn in entries)[1]
                while (before := previous.item(state)) >= 0:
                    ways[row, column].append(self._steps[before, state][1])
                    state = before
                ways[row, column].reverse()
        return ways

    @cached_property
    def sparse_graph(self) -> Any:
        from scipy.sparse import csr_matrix

        cells = np.array(list(self._steps), dtype=np.int32).reshape(-1, 2).T
        costs = [cost + _TIE_BREAK * isinstance(by, Facility) for cost, by in self._steps.values()]
        shape = (len(self.instance.graph.nodes),) * 2
        return csr_matrix((np.array(costs, float), (cells[0], cells[1])), shape=shape)

    def _distance(self, row: int, column: int) -> int:
        """Most gaps are short, or lead to one of a few places, and need no whole search."""
        if column < self._place_count:
            return self._costs_to(column).get(row, _NO_WAY)
        entries, least = self._columns[column], _NO_WAY
        if row not in self._far_rows:
            for count, (cost, state) in enumerate(_nearest_first(self._onwards, [row])):
                if state in entries:
                    least = min(least, cost + entries[state])
                if cost >= least:
                    return least
                if count > self._most_near:
                    self._far_rows.add(row)
                    break
            else:
                return least
        costs = self._costs_from(row)
        return min(int(min(costs.item(state), _NO_WAY)) + turn for state, turn in entries.items())

    def _search_all(self, row: int) -> NDArray[np.floating[Any]]:
        from scipy.sparse.csgraph import dijkstra

        costs: NDArray[np.float64] = np.floor(dijkstra(self.sparse_graph, indices=[row]))
        narrow = costs.astype(np.float32)
        return narrow if np.array_equal(narrow, costs) else costs

    def _search_backwards(self, column: int) -> dict[int, int]:
        backwards = self._links(is_backwards=True)
        return {state: cost for cost, state in _nearest_first(backwards, self._columns[column])}

    @cached_property
    def _onwards(self) -> _Links:
        return self._links(is_backwards=False)

    def _links(self, is_backwards: bool) -> _Links:
        links: list[list[tuple[int, int]]] = [[] for _ in self.instance.graph.nodes]
        for states, (cost, _) in self._steps.items():
            links[states[is_backwards]].append((states[not is_backwards], cost))
        return links

    @cached_property
    def _steps(self) -> dict[tuple[int, int], tuple[int, Arc | Facility]]:
        """Of parallel streets only the cheapest, since scipy would add them up."""
        steps: dict[tuple[int, int], tuple[int, Arc | Facility]] = {}
        for step in self.instance.graph.steps():
            by, states = step.by, (step.source, step.target)
            own = (
                by.cost if isinstance(by, Facility) else self.instance.cost_from(by.start, by.link)
            )
            cost = self._ticks(own) + self._ticks(step.turn_cost)
            if states not in steps or cost < steps[states][0]:
                steps[states] = cost, by
        return steps

    def _place(self, arrival: Node | None, departure: Node, work: int) -> Passage:
        graph = self.instance.graph
        states = range(len(graph.nodes)) if arrival is None else graph.states_at(arrival)
        column = self._add_column((state, 0) for state in states)
        return Passage(column, graph.setting_out(departure), work)

    def _add_column(self, entries: Iterable[tuple[int, float]]) -> int:
        self._columns.append({state: self._ticks(turn) for state, turn in entries})
        return len(self._columns) - 1


def _nearest_first(links: _Links, sources: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Dijkstra's search: each state that can be reached, after its cost."""
    costs = dict.fromkeys(sources, 0)
    heap = [(0, state) for state in sorted(costs)]
    while heap:
        cost, state = nearest = heappop(heap)
        if cost == costs[state]:
            yield nearest
            for other, step in links[state]:
                if cost + step < costs.get(other, _NO_WAY):
                    costs[other] = cost + step
                    heappush(heap, (cost + step, other))
