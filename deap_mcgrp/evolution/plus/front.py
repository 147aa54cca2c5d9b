"""The non-dominated feasible plans that a search has met: one plan a point."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.individual import OPENS_ROUTE, Individual, objectives
from deap_mcgrp.model.plans.front import non_dominated, thinned

# Bounds memory and plans.json: 25 plans of 10,000 tasks, or 1,250 plans of 200.
_MOST_VISITS = 250_000
_LEAST_ROOM = 20
_ROOM_IN_THREE = 200  # objectives, where the plans that no other beats run into thousands
_WITHIN_ROUTE = bytes(mark for mark in range(256) if not mark & OPENS_ROUTE)


def route_count(individual: Individual) -> int:
    return len(individual.marks[: len(individual)].translate(None, _WITHIN_ROUTE))


class Front:
    def __init__(self) -> None:
        self.members: list[Individual] = []  # by rising cost
        self.points: NDArray[np.float64] = np.empty((0, 3))

    def update(self, candidates: Iterable[Individual]) -> list[Individual]:
        """Returns those that joined."""
        if feasible := [candidate for candidate in candidates if not candidate.excess]:
            room = max(_LEAST_ROOM, _MOST_VISITS // max(1, len(feasible[0])))
            if len(feasible[0].fitness.wvalues) > 2:
                room = min(room, _ROOM_IN_THREE)
            front = non_dominated([*self.members, *feasible], objectives)
            self.members = thinned(front, objectives, room)
            self.points = np.array(list(map(objectives, self.members)), dtype=np.float64)
        kept = set(map(id, self.members))
        return [candidate for candidate in feasible if id(candidate) in kept]

    def covers(self, values: Sequence[float]) -> bool:
        """Whether a member is as good in each of these objectives."""
        return bool((self.points[:, : len(values)] <= values).all(axis=1).any())

    def best_within(self, balance: float, overlap_penalty: float) -> Individual:
        """Of those that are this even, or else the evenest."""
        costs, balances, overlaps = self.points.T
        is_within = balances <= max(balance, balances.min())
        return self.members[
            np.where(is_within, costs + overlap_penalty * overlaps, np.inf).argmin()
        ]
