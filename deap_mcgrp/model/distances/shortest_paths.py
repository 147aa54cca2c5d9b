"""The least cost from many states to many targets, and the time of those ways."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.amounts.units import Unit
from deap_mcgrp.model.audit.pricing import weighed
from deap_mcgrp.model.distances.contraction import Edges, contracted
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.graph import Transition
from deap_mcgrp.model.town.matrix import Cells, Matrix, in_ticks, least_from
from deap_mcgrp.model.town.streets import Arc

# The costs, and any times. Each has a row a source, and -1 where no way leads.
Block: TypeAlias = NDArray[np.int64]
Finder: TypeAlias = Callable[[Sequence[int]], Block]  # from some sources. Threads may share one

_NO_WAY = 2**61
_SEARCHES_A_CONTRACTION = 500  # which take about as long


class Target(NamedTuple):
    entries: tuple[tuple[int, int], ...]  # the states that lead to it, each at a cost
    times: tuple[int, ...] = ()  # of each, where it may be other than 0


class StreetPaths:
    def __init__(self, instance: Instance, profile: int) -> None:
        self._instance, self._profile = instance, profile

    @cached_property
    def takes_its_cost(self) -> bool:
        """Whether every step's time is its cost, in ticks."""
        clock, steps = self._instance.clock, self._instance.steps(self._profile)
        return all(clock.of_step(step) == self._cost(step) for step in steps)

    def finder(self, searches: int, targets: Sequence[Target], is_timed: bool) -> Finder:
        edges = self._edges(self._instance.steps(self._profile), is_timed)
        descent = list[tuple[int, Edges]]()
        if searches > _SEARCHES_A_CONTRACTION:
            edges, descent = contracted(edges)
        ends = [_weights(target) if is_timed else target.entries for target in targets]
        return ShortestPaths(edges, ends, descent, is_timed).rows

    def least_from(self, source: int, targets: Sequence[Target]) -> list[int]:
        """No route can do better."""
        paths = ShortestPaths(self._all_edges, [target.entries for target in targets])
        found: list[int] = paths.rows([source])[0, 0].tolist()
        return found

    def least_to(self, target: Target, sources: Sequence[int]) -> list[int]:
        backwards: list[list[tuple[int, int]]] = [[] for _ in self._all_edges]
        for source, own in enumerate(self._all_edges):
            for state, cost in own:
                backwards[state].append((source, cost))
        paths = ShortestPaths([*backwards, target.entries], [((state, 0),) for state in sources])
        found: list[int] = paths.rows([len(backwards)])[0, 0].tolist()
        return found

    @cached_property
    def _all_edges(self) -> list[Edges]:
        return self._edges(iter(self._instance.graphs[self._profile].steps()), is_timed=False)

    def _edges(self, steps: Iterator[Transition], is_timed: bool) -> list[Edges]:
        """The best step from each state to each next one."""
        least: list[dict[int, int]] = [{} for _ in self._instance.graph.nodes]
        for step in steps:
            own, weight = least[step.source], self._cost(step)
            weight = weighed(weight, self._instance.clock.of_step(step)) if is_timed else weight
            own[step.target] = min(weight, own.get(step.target, weight))
        return [list(own.items()) for own in least]

    def _cost(self, step: Transition) -> int:
        by, ticks = step.by, self._instance.cost_unit.ticks
        own = self._instance.cost_from(by.start, by.link) if isinstance(by, Arc) else by.cost
        return ticks(own) + ticks(step.turn_cost)


class MatrixPaths:
    def __init__(self, instance: Instance, matrix: Matrix) -> None:
        self._instance, self._matrix = instance, matrix

    @property
    def takes_its_cost(self) -> bool:
        clock = self._instance.clock
        has_one_unit = clock.unit == self._instance.cost_unit and clock.matrix_factor == 1
        return self._matrix.times is None and has_one_unit

    def finder(self, searches: int, targets: Sequence[Target], is_timed: bool) -> Finder:
        """A target's time is that of its last entry, which is where an open route ends."""
        columns = _Columns(targets)
        lasts = [one.entries[-1][0] if one.entries else 0 for one in targets]

        def find(sources: Sequence[int]) -> Block:
            own = list(sources)
            block = [columns.least(in_ticks(self._matrix.costs[own], self._instance.cost_unit))]
            if is_timed:
                clock = self._instance.clock
                times = in_ticks(self._matrix.durations[own], clock.unit, clock.matrix_factor)
                block.append(times[:, lasts])
            return np.array(block)

        return find

    def least_from(self, source: int, targets: Sequence[Target]) -> list[int]:
        found: list[int] = _Columns(targets).least(self._least(self._ticks(), source))[0].tolist()
        return found

    def least_to(self, target: Target, sources: Sequence[int]) -> list[int]:
        if target.entries and target.entries[-1][0] == len(self._matrix.nodes):
            return [min(cost for _, cost in target.entries)] * len(sources)
        backwards = self._ticks().T
        ways = [(self._least(backwards, state)[0], cost) for state, cost in target.entries]
        options = ([int(own[at]) + cost for own, cost in ways if own[at] >= 0] for at in sources)
        return [min(own, default=-1) for own in options]

    def _ticks(self) -> Cells:
        """Not kept, since it is as large as the matrix."""
        return np.rint(self._matrix.costs * float(10**self._instance.cost_unit.decimals))

    def _least(self, ticks: Cells, source: int) -> NDArray[np.int64]:
        return in_ticks(least_from(ticks, source)[None], Unit())


class _Columns:
    def __init__(self, targets: Sequence[Target]) -> None:
        entries = [target.entries or ((0, _NO_WAY),) for target in targets]
        self._states, self._costs = np.array([one for own in entries for one in own]).T
        self._firsts = np.cumsum([0, *map(len, entries[:-1])])

    def least(self, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        """From rows that are by state."""
        costs = np.where(rows < 0, _NO_WAY, rows)[:, self._states] + self._costs
        least = np.minimum.reduceat(costs, self._firsts, axis=1)
        return np.where(least < _NO_WAY, least, -1)


def _weights(target: Target) -> Edges:
    pairs = zip(target.entries, target.times or [0] * len(target.entries), strict=True)
    return [(state, weighed(cost, time)) for (state, cost), time in pairs]
