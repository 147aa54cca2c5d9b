"""The audit's own shortest ways, each found when it is first asked for.

It takes nothing from the search, so that a fault in the search's distances cannot hide from it. A
weight is a cost in ticks, or where there is a clock a cost that is `weighed` with a time.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.audit.pricing import TIME_BITS, weighed
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import LARGEST_TOTAL
from deap_mcgrp.model.town.fleet import Facility
from deap_mcgrp.model.town.graph import nearest_first
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.streets import Arc

Gap: TypeAlias = tuple[int, int]  # a stretch of deadheading, from a row to a column
Way: TypeAlias = list[Arc | Facility]
Columns: TypeAlias = Sequence[dict[int, int]]  # each is some states, with the weight of a turn
_Links: TypeAlias = Sequence[Sequence[tuple[int, int]]]  # by state: the next ones, with the weight
_Figures: TypeAlias = NDArray[np.floating[Any]]  # by state: a row of costs, and one of any times

_NO_WAY = 4 * LARGEST_TOTAL
_TIE_BREAK = 2**-10  # of a tick: no way takes in a stop that saves it nothing
# scipy searches the whole graph in the time that Python takes for this share of it.
_NEAR_SHARE, _LEAST_NEAR = 1 / 16, 100
_MOST_CELLS_KEPT = 2**28  # only very poor plans have enough long gaps to fill them


class StreetRouter:
    """The first `places` columns are those that many ways lead to."""

    def __init__(self, instance: Instance, columns: Columns, places: int, profile: int = 0) -> None:
        self._profile = profile
        self._instance, self._columns, self._places = instance, columns, places
        self._size, self._shift = len(instance.graph.nodes), TIME_BITS * instance.has_clock
        self._most_near = max(_LEAST_NEAR, _NEAR_SHARE * self._size)
        self._far_rows: set[int] = set()
        self._figures_from = lru_cache(_MOST_CELLS_KEPT // self._size)(self._search_all)
        self._weights_to = cache(self._search_backwards)
        self.weight = cache(self._weight)

    def ways(self, gaps: Iterable[Gap]) -> dict[Gap, Way]:
        ways: dict[Gap, Way] = {gap: [] for gap in gaps}
        columns = defaultdict(list)
        for row, column in ways:
            if self._columns[column] and self._columns[column].get(row) != self.weight(row, column):
                columns[row].append(column)
        for row, own in columns.items():
            limit = (max(self.weight(row, column) for column in own) >> self._shift) + 0.5
            figures, previous = self._search(row, limit)
            for column in own:
                state = self._best_entry(figures, column)[1]
                while (before := previous.item(state)) >= 0:
                    ways[row, column].append(self._steps[before, state][1])
                    state = before
                ways[row, column].reverse()
        return ways

    @cached_property
    def sparse_graph(self) -> Any:
        """Of the costs."""
        from scipy.sparse import csr_matrix

        costs, _, ties = self._step_figures
        return csr_matrix((costs + ties * (not self._shift), self._cells), (self._size,) * 2)

    def _weight(self, row: int, column: int) -> int:
        """Most gaps are short, or lead to one of a few places, and need no whole search."""
        entries, least = self._columns[column], _NO_WAY << self._shift
        if column < self._places:
            return self._weights_to(column).get(row, least)
        if not entries:
            return least
        if row not in self._far_rows:
            for count, (weight, state) in enumerate(nearest_first(self._onwards, [row])):
                if state in entries:
                    least = min(least, weight + entries[state])
                if weight >= least:
                    return least
                if count > self._most_near:
                    self._far_rows.add(row)
                    break
            else:
                return least
        return self._best_entry(self._figures_from(row), column)[0]

    def _best_entry(self, figures: _Figures, column: int) -> tuple[int, int]:
        """The least weight up to the column, and the state that it is entered from."""

        def entry(state: int) -> tuple[int, float, int]:
            own = [min(figure, _NO_WAY) for figure in figures[:, state].tolist()]
            weight = weighed(*map(int, own)) if self._shift else int(own[0])
            return weight + self._columns[column][state], own[-1] % 1, state

        return min(map(entry, self._columns[column]))[::2]

    def _search(self, row: int, limit: float = np.inf) -> tuple[_Figures, NDArray[np.int32]]:
        """With each state's previous one. Times are sought along the cheapest ways alone."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import dijkstra

        costs, previous = dijkstra(self.sparse_graph, True, [row], True, limit=limit)
        if not self._shift:
            return costs, previous
        (sources, targets), (steps, times, ties) = self._cells, self._step_figures
        is_tight = np.isfinite(costs[0, targets]) & (costs[0, sources] + steps == costs[0, targets])
        tight = (times + ties)[is_tight], (sources[is_tight], targets[is_tight])
        quickest, previous = dijkstra(csr_matrix(tight, (self._size,) * 2), True, [row], True)
        return np.concatenate([costs, quickest]), previous

    def _search_all(self, row: int) -> _Figures:
        figures = np.floor(self._search(row)[0])
        narrow = figures.astype(np.float32)
        return narrow if np.array_equal(narrow, figures) else figures

    def _search_backwards(self, column: int) -> dict[int, int]:
        backwards = self._links(is_backwards=True)
        return {state: weight for weight, state in nearest_first(backwards, self._columns[column])}

    @cached_property
    def _onwards(self) -> _Links:
        return self._links(is_backwards=False)

    def _links(self, is_backwards: bool) -> _Links:
        links: list[list[tuple[int, int]]] = [[] for _ in range(self._size)]
        for states, (weight, _) in self._steps.items():
            links[states[is_backwards]].append((states[not is_backwards], weight))
        return links

    @cached_property
    def _cells(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        sources, targets = np.array(list(self._steps), dtype=np.int32).reshape(-1, 2).T
        return sources, targets

    @cached_property
    def _step_figures(self) -> _Figures:
        """Rows of their costs, their times, and what breaks ties."""
        figures = [
            (*divmod(weight, 1 << self._shift), _TIE_BREAK * isinstance(by, Facility))
            for weight, by in self._steps.values()
        ]
        return np.array(figures, dtype=np.float64).reshape(-1, 3).T

    @cached_property
    def _steps(self) -> dict[tuple[int, int], tuple[int, Arc | Facility]]:
        """Of parallel streets only the best, since scipy would add them up."""
        instance, ticks = self._instance, self._instance.cost_unit.ticks
        steps: dict[tuple[int, int], tuple[int, Arc | Facility]] = {}
        for step in instance.steps(self._profile):
            by, states = step.by, (step.source, step.target)
            own = by.cost if isinstance(by, Facility) else instance.cost_from(by.start, by.link)
            weight = ticks(own) + ticks(step.turn_cost)
            weight = weighed(weight, instance.clock.of_step(step)) if self._shift else weight
            if states not in steps or weight < steps[states][0]:
                steps[states] = weight, by
        return steps


class MatrixRouter:
    def __init__(self, instance: Instance, matrix: Matrix, columns: Columns) -> None:
        self._instance, self._matrix, self._columns = instance, matrix, columns

    def weight(self, row: int, column: int) -> int:
        instance, arc = self._instance, self._arc(row, column)
        if self._is_open(column):
            return 0
        cost = instance.cost_unit.ticks(arc.link.cost) if arc else _NO_WAY
        return (
            weighed(cost, instance.clock.driving(arc) if arc else 0) if instance.has_clock else cost
        )

    def ways(self, gaps: Iterable[Gap]) -> dict[Gap, Way]:
        """To stay at a node is no way, unless the matrix makes it cost something."""
        arcs = {gap: None if self._is_open(gap[1]) else self._arc(*gap) for gap in gaps}
        return {
            gap: [arc] if arc and (arc.start != arc.end or self.weight(*gap)) else []
            for gap, arc in arcs.items()
        }

    def _is_open(self, column: int) -> bool:
        return len(self._columns[column]) > 1

    def _arc(self, row: int, column: int) -> Arc | None:
        nodes = self._matrix.nodes
        return self._matrix.arc(nodes[row], nodes[next(iter(self._columns[column]))])
