"""The individual: a permutation of the tasks, as DEAP's own operators expect."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter, neg
from typing import Any, TypeAlias

from deap import base

from deap_mcgrp.model.plans.front import Objectives

# Marks, cost, balance, and how far the plan is from feasible.
Decoding: TypeAlias = tuple[bytes, int, float, int]

OPENS_ROUTE, LOOSE = 2, 4
# By mark. The mode is in the bits that are not for routes.
MODES = bytes(mark & 1 | mark >> 3 << 1 for mark in range(256))
MARKS = bytes(mode & 1 | mode >> 1 << 3 for mode in range(64))  # by mode
_WITHIN_ROUTE = bytes(mark for mark in range(256) if not mark & OPENS_ROUTE)


class Fitness(base.Fitness):  # type: ignore[misc]
    rank = 0  # both are set by selection
    crowding_dist = 0.0

    def __init__(self) -> None:
        """Skips the base class's checks of `weights`, which are paid for every child."""

    def _set_costs(self, values: Iterable[float]) -> None:
        self.wvalues = tuple(map(neg, values))

    def _costs(self) -> tuple[float, ...]:
        values = self.wvalues
        return (-values[0], -values[1]) if len(values) == 2 else tuple(map(neg, values))

    @property
    def weights(self) -> tuple[int, ...]:
        """Whole numbers, which the sort hashes faster than floats."""
        return (-1,) * (len(self.wvalues) or 2)

    # Whole numbers, and quicker than the base class's division by the weights.
    values = property(_costs, _set_costs, base.Fitness.delValues)


class Individual(list[int]):
    """The indices of `Kit.tasks`, in the order that they are served. Those left out come last.

    `fitness.values` has the run's objectives, by default (cost, balance). All are raised by a
    large penalty if the plan is infeasible. Decimals count in the last of them.
    """

    __slots__ = (
        "balance",
        "changes",
        "cost",
        "crossing",
        "excess",
        "fitness",
        "intrusion",
        "longest",
        "marks",
        "overlap",
        "seal",
        "similarity",
        "subproblem",
    )

    cost: int
    """Of its plan, in whole numbers of the instance's last decimal."""
    balance: float
    """Likewise."""
    overlap: int
    """0 unless the run is compact."""
    intrusion: int
    """0 unless the run is compact, and its town is of lone points."""
    changes: int
    """To the run's start. 0 unless they are limited, or are an objective."""
    excess: int
    """How far its plan is from keeping the limits. 0 if it is feasible."""
    similarity: float
    """Of a clone: the thesis's Ω to the individual that it repeats."""

    def __init__(self, genes: Iterable[int] = ()) -> None:
        self.extend(genes)
        self.fitness = Fitness()
        # A byte a position: its mode, OPENS_ROUTE and LOOSE. Empty until decoded. The rows that may
        # follow are told in encoding/marks.py.
        self.marks = b""
        self.cost = self.balance = self.overlap = self.intrusion = self.changes = self.excess = 0
        self.longest = 0  # the largest workload of a route, where the algorithm needs it
        self.similarity = 0.0
        self.seal: int | None = None  # tells whether a user has changed the genes since pricing
        self.subproblem: Any = None  # what a child's local search is to solve, where that varies
        # A crossover that is still to be done: its name, the parents and a seed.
        self.crossing: tuple[str, Individual, Individual, int] | None = None


def route_count(individual: Individual) -> int:
    return len(individual.marks[: len(individual)].translate(None, _WITHIN_ROUTE))


def objectives_by(names: Sequence[str]) -> Callable[[Individual], Objectives]:
    """These figures of an individual, without any penalty."""
    if len(names) > 1 and "routes" not in names:
        return attrgetter(*names)
    getters = [route_count if name == "routes" else attrgetter(name) for name in names]
    return lambda individual: tuple([get(individual) for get in getters])


def score(individual: Individual, decoding: Decoding, cost_bound: int) -> Individual:
    """Store a decoding. The fast non-dominated sort sees only fitness, so excess goes in there."""
    individual.marks, individual.cost, individual.balance, individual.excess = decoding
    penalty = individual.excess * cost_bound
    individual.fitness.wvalues = -individual.cost - penalty, -individual.balance - penalty
    return individual


def rescore(individual: Individual, values: Objectives, cost_bound: int) -> Individual:
    """After `score`, for other objectives than its two."""
    penalty = individual.excess * cost_bound
    individual.fitness.wvalues = tuple([-value - penalty for value in values])
    return individual


def seal(individual: Individual) -> Individual:
    individual.seal = hash(tuple(individual))
    return individual


def is_sealed(individual: Individual) -> bool:
    return individual.seal == hash(tuple(individual))


def clone(individual: Individual) -> Individual:
    """A copy, some fifty times cheaper than DEAP's default deep copy."""
    twin = Individual(individual)
    twin.fitness.wvalues = individual.fitness.wvalues
    twin.marks, twin.similarity = individual.marks, individual.similarity
    twin.cost, twin.balance, twin.excess = individual.cost, individual.balance, individual.excess
    twin.longest, twin.overlap = individual.longest, individual.overlap
    twin.seal, twin.changes = individual.seal, individual.changes
    twin.intrusion = individual.intrusion
    return twin
