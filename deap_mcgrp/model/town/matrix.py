"""A town whose ways were worked out elsewhere, and are taken as they are."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.amounts.units import MOST_DECIMALS, Amount, Unit
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.fleet import ANYWHERE
from deap_mcgrp.model.town.graph import Mode, Transition
from deap_mcgrp.model.town.streets import Arc, Link, Node, Task

Cells: TypeAlias = NDArray[np.float64]

MOST_NODES = 5000


@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """The cost from each node to each other, in place of streets. All tasks are then at nodes.

    No shorter way is sought through a third node. NaN or infinity means that there is no way.
    """

    nodes: Sequence[Node]
    """What its rows, and its columns, stand for."""
    costs: Cells
    """A square array, or anything that makes one. A row is where a way starts."""
    times: Cells | None = None
    """Likewise. None takes the costs for times."""

    def __post_init__(self) -> None:
        nodes = [node.item() if isinstance(node, np.generic) else node for node in self.nodes]
        if not all(isinstance(node, int | str) for node in nodes) or len({*nodes}) < len(nodes):
            raise InputError("each node of a matrix needs its own text or whole number")
        if not 0 < len(nodes) <= MOST_NODES:
            raise InputError(f"a matrix has from 1 to {MOST_NODES} nodes, not {len(nodes)}")
        object.__setattr__(self, "nodes", tuple(nodes))
        object.__setattr__(self, "costs", _square("costs", self.costs, len(nodes)))
        if self.times is not None:
            object.__setattr__(self, "times", times := _square("times", self.times, len(nodes)))
            for start, end in np.argwhere(np.isinf(times) & np.isfinite(self.costs))[:1]:
                raise InputError(f"the way from {nodes[start]} to {nodes[end]} has no time")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix) or self.nodes != other.nodes:
            return False
        pairs = (self.costs, other.costs), (self.durations, other.durations)
        return all(np.array_equal(own, theirs) for own, theirs in pairs)

    def __hash__(self) -> int:
        return hash(self.nodes)

    def __repr__(self) -> str:
        return f"<Matrix of {len(self.nodes)} nodes>"

    @property
    def durations(self) -> Cells:
        return self.costs if self.times is None else self.times

    @cached_property
    def index(self) -> dict[Node, int]:
        return {node: at for at, node in enumerate(self.nodes)}

    @cached_property
    def cost_samples(self) -> list[Amount]:
        return samples(self.costs)

    def arc(self, start: Node, end: Node) -> Arc | None:
        # The way from one node to another, as a street without an id.
        cost = self.costs.item(self.index[start], self.index[end])
        return Arc(start, end, Link("", start, end, cost, False)) if cost < np.inf else None

    def joins(self) -> Iterator[tuple[Node, Node]]:
        # A few pairs of nodes, by which as much can be reached as by all its ways.
        has_way, groups = np.isfinite(self.costs), np.zeros(len(self.nodes), dtype=np.int32)
        if not has_way.all():
            from scipy.sparse.csgraph import connected_components

            groups = connected_components(has_way, connection="strong")[1]
        firsts = np.unique(groups, return_index=True)[1]
        for group, first in enumerate(firsts):
            own = np.flatnonzero(groups == group)
            others = firsts[np.unique(groups[has_way[own].any(axis=0)])]
            pairs = *pairwise([*own, first]), *((first, other) for other in others)
            yield from ((self.nodes[start], self.nodes[end]) for start, end in pairs)


class MatrixGraph:
    """A state is a node, and the last is where an open route ends. Its ways have no steps."""

    def __init__(self, matrix: Matrix) -> None:
        self.nodes: list[Node] = [*matrix.nodes, ANYWHERE]
        self._states = matrix.index

    def steps(self) -> Iterable[Transition]:
        return ()

    def setting_out(self, node: Node) -> int:
        return self._states[node]

    def states_at(self, node: Node) -> Sequence[int]:
        return (self._states[node],)

    def modes(self, task: Task) -> list[Mode]:
        return [Mode(None, ((self._states[task.start], 0),), self._states[task.start])]


def in_ticks(rows: Cells, unit: Unit, factor: float = 1) -> NDArray[np.int64]:
    """By state, with -1 where no way leads."""
    ticks = np.where(np.isinf(rows), -1, np.rint(rows * (factor * 10**unit.decimals)))
    return np.pad(ticks.astype(np.int64), ((0, 0), (0, 1)))


def samples(cells: Cells) -> list[Amount]:
    """The largest, and one with the most decimals. They stand for all in choosing a unit."""
    left = cells[np.isfinite(cells)]
    found = [left.max().item()]
    for decimals in range(MOST_DECIMALS):
        left = left[left.round(decimals) != left.round(MOST_DECIMALS)]
        found += left[:1].tolist()
    return found


def least_from(cells: Cells, source: int) -> Cells:
    """By way of any other nodes, so that no route can do better. It is Dijkstra's search."""
    least, waiting = np.full((2, len(cells)), np.inf)
    least[source] = waiting[source] = 0
    while waiting[node := waiting.argmin()] < np.inf:
        waiting[node], onward = np.inf, least[node] + cells[node]
        is_better = onward < least
        least[is_better] = waiting[is_better] = onward[is_better]
    found: Cells = least
    return found


def _square(what: str, given: object, size: int) -> Cells:
    try:
        cells = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"the {what} of a matrix must be rows of numbers") from None
    if cells.shape != (size, size):
        raise InputError(f"the {what} of {size} nodes must be {size} by {size}, not {cells.shape}")
    if (cells < 0).any():
        raise InputError(f"the {what} of a matrix must not be negative")
    cells[np.isnan(cells)] = np.inf
    np.fill_diagonal(cells, np.where(np.isinf(cells.diagonal()), 0, cells.diagonal()))
    cells.flags.writeable = False
    return cells
