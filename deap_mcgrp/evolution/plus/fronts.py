"""The non-dominated feasible plans that a search has met: one plan a point."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.individual import OPENS_ROUTE, Individual, objectives
from deap_mcgrp.model.plans.front import non_dominated, thinned

# Bounds memory and plans.json: 25 plans of 10,000 tasks, or 1,250 plans of 200.
_MOST_VISITS = 250_000
_LEAST_ROOM = 20
_ROOM_IN_THREE = 200  # objectives, where the plans that no other beats run into thousands
_WITHIN_ROUTE = bytes(mark for mark in range(256) if not mark & OPENS_ROUTE)
_ROUTE_COUNTS_KEPT = 6


def route_count(individual: Individual) -> int:
    return len(individual.marks[: len(individual)].translate(None, _WITHIN_ROUTE))


class Front:
    def __init__(self) -> None:
        self.members: list[Individual] = []  # by rising cost
        self.points: NDArray[np.float64] = np.empty((0, 3))

    def update(self, candidates: list[Individual]) -> None:
        if candidates:
            room = max(_LEAST_ROOM, _MOST_VISITS // max(1, len(candidates[0])))
            if len(candidates[0].fitness.wvalues) > 2:
                room = min(room, _ROOM_IN_THREE)
            front = non_dominated([*self.members, *candidates], objectives)
            self.members = thinned(front, objectives, room)
            self.points = np.array(list(map(objectives, self.members)), dtype=np.float64)

    def covers(self, values: Sequence[float]) -> bool:
        """Whether a member is as good in each of these objectives."""
        return bool((self.points[:, : len(values)] <= values).all(axis=1).any())

    def just_wider_than(self, balance: float) -> Individual:
        wider = [member for member in self.members if member.balance >= balance]
        return min(wider, key=attrgetter("balance"), default=self.members[0])

    def best_within(self, balance: float, overlap_penalty: float) -> Individual:
        """Of those that are this even, or else the evenest."""
        costs, balances, overlaps = self.points.T
        is_within = balances <= max(balance, balances.min())
        return self.members[
            np.where(is_within, costs + overlap_penalty * overlaps, np.inf).argmin()
        ]


class Fronts:
    """The overall front, which is the result, and a front for each number of routes.

    Changing the number of routes is a long step. Without fronts of their own, plans with a better
    number would die out wherever another number happened to get there first.
    """

    def __init__(self) -> None:
        self.overall = Front()
        self.by_route_count: dict[int, Front] = {}

    def update(self, candidates: Iterable[Individual]) -> list[Individual]:
        """Returns the candidates that joined the overall front."""
        feasible = [candidate for candidate in candidates if not candidate.excess]
        groups = defaultdict(list)
        for candidate in feasible:
            groups[route_count(candidate)].append(candidate)
        for count, group in groups.items():
            self.by_route_count.setdefault(count, Front()).update(group)
        self.overall.update(feasible)
        self._forget_far_route_counts()
        kept = set(map(id, self.overall.members))
        return [candidate for candidate in feasible if id(candidate) in kept]

    def _forget_far_route_counts(self) -> None:
        if len(self.by_route_count) > _ROUTE_COUNTS_KEPT:
            useful = set(map(route_count, self.overall.members))
            for count in list(self.by_route_count):
                if useful.isdisjoint((count - 1, count, count + 1)):
                    del self.by_route_count[count]
