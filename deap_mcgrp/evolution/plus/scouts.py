"""The opening: long anneals for cost alone, which advance by one leg a generation."""

import math
from dataclasses import dataclass, field

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.courses import Course
from deap_mcgrp.evolution.plus.tuning import Tuning

_MOST_FINISHED = 16


@dataclass
class Scouts:
    """A scout is kept outside the population, where a hot plan would not survive selection."""

    tuning: Tuning
    tasks: int
    walkers: list[tuple[Individual, float]] = field(default_factory=list)  # each with its price
    finished: list[Individual] = field(default_factory=list)  # where the best cycles ended
    cycle_began: float = 0.0  # as a share of the opening
    legs: int = 0  # of this cycle

    def courses(self, opening_done: float, scale: float) -> list[Course]:
        """Cool over one cycle, or faster if the opening would end first."""
        cycle = max(1, self.tuning.cycle_effort_per_task_pair * self.tasks**2)
        effort = min(self.tuning.leg_effort, max(cycle, self.tuning.least_effort))
        if self.legs * effort >= cycle:
            self._keep_results()
            self.cycle_began, self.legs = opening_done, 0
        by_clock = (opening_done - self.cycle_began) / (1 - self.cycle_began)
        first, last = self.tuning.scout_temperatures
        hot, cool = (
            scale * first * math.pow(last / first, min(1, max(by_clock, legs * effort / cycle)))
            for legs in (self.legs, self.legs + 1)
        )
        self.legs += 1
        share = self.tuning.reconnect_share
        return [
            Course(price, effort, hot, cool, more_routes=1, reconnect_share=share)
            for _, price in self.walkers
        ]

    def retire(self) -> None:
        self._keep_results()
        self.walkers = []

    def _keep_results(self) -> None:
        """The plans that the walkers stand on are good and unlike each other: ideal fathers."""
        by_cost = {plan.cost: plan for plan in (*self.finished, *(w for w, _ in self.walkers))}
        self.finished = [by_cost[cost] for cost in sorted(by_cost)[:_MOST_FINISHED]]
