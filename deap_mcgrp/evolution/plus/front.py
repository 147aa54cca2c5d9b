"""The non-dominated feasible plans that a search has met: one plan a point."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.individual import Individual, objectives_by, route_count
from deap_mcgrp.evolution.round_plans import round_plans
from deap_mcgrp.model.plans.front import non_dominated, thinned
from deap_mcgrp.model.plans.rules import OBJECTIVES, Rules

NO_POINTS: NDArray[np.float64] = np.empty((0, len(OBJECTIVES)))
# Bounds memory and plans.json: 25 plans of 10,000 tasks, or 1,250 plans of 200.
_MOST_VISITS = 250_000
_LEAST_ROOM = 20
_ROOM_BEYOND_TWO = 200  # objectives, where the plans that no other beats run into thousands
_SLOPE_NEIGHBOURS = 3
_all_figures = objectives_by(OBJECTIVES)


class Front:
    def __init__(self, rules: Rules, total_workload: Callable[[Individual], int]) -> None:
        self.members: list[Individual] = []  # by rising cost
        self.points = NO_POINTS  # a column for each figure that could be an objective
        self.point_of = objectives_by(rules.objectives)
        self._columns = list(map(OBJECTIVES.index, rules.objectives))
        self._rules, self._total_workload = rules, total_workload

    def update(self, candidates: Iterable[Individual]) -> list[Individual]:
        """Returns those that joined. Of two at one point, the one with fewer routes stays."""
        if feasible := [candidate for candidate in candidates if not candidate.excess]:
            room = max(_LEAST_ROOM, _MOST_VISITS // max(1, len(feasible[0])))
            if len(self._columns) > 2:
                room = min(room, _ROOM_BEYOND_TWO)
            front = non_dominated(
                sorted([*self.members, *feasible], key=route_count), self.point_of
            )
            if len(front) > room:
                wanted = round_plans(front, self._rules, self._total_workload)
                front = thinned(front, self.point_of, room, wanted)
            self.members = front
            self.points = np.array(list(map(_all_figures, self.members)), dtype=np.float64)
        kept = set(map(id, self.members))
        return [candidate for candidate in feasible if id(candidate) in kept]

    def figures(self, name: str) -> NDArray[np.float64]:
        return self.points[:, OBJECTIVES.index(name)]

    def covers(self, values: Sequence[float]) -> bool:
        """Whether a member is as good in each of the first so many objectives."""
        return bool((self.points[:, self._columns[: len(values)]] <= values).all(axis=1).any())

    def best_within(self, overlap_penalty: float = 0, **limits: float) -> Individual:
        """Of those that keep these limits on their figures, or else that come nearest."""
        is_within = np.ones(len(self.members), dtype=bool)
        for name, limit in limits.items():
            own = self.figures(name)
            is_within &= own <= max(limit, own[is_within].min())
        mingling = self.figures("overlap") + self.figures("intrusion")
        prices = self.figures("cost") + overlap_penalty * mingling
        return self.members[np.where(is_within, prices, np.inf).argmin()]

    def slope(self, name: str, near: float) -> float:
        """What a unit less of this figure costs about there, or 0 if the front cannot tell."""
        points = np.column_stack([self.figures("cost"), self.figures(name)])
        if len(self._columns) > 2:
            points = np.array(non_dominated(points.tolist(), tuple))
        at = int((points[:, 1] > near).sum())
        around = points[max(0, at - _SLOPE_NEIGHBOURS) : at + _SLOPE_NEIGHBOURS]
        dearer, less = abs(around[-1] - around[0]).tolist()
        return float(dearer / less) if less else 0.0
