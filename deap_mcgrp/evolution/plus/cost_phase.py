"""The cost phase: long annealing chains for cost alone, which advance a little each generation."""

import math
from dataclasses import dataclass, field
from itertools import cycle

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.subproblems import Subproblem
from deap_mcgrp.evolution.plus.tuning import Tuning
from deap_mcgrp.evolution.selection import Mating

_MOST_ELITES = 16


@dataclass
class CostPhase:
    """A chain is kept outside the population, where a hot plan would not survive selection."""

    tuning: Tuning
    tasks: int
    chains: list[tuple[Individual, float]] = field(default_factory=list)  # plan and load penalty
    elites: list[Individual] = field(default_factory=list)  # where the best coolings ended
    reheated_at: float = 0.0  # as a share of the phase
    generations_cooled: int = 0  # since then

    def pair(self, progress: float, scale: float) -> list[Mating]:
        """Each chain's next child. It cools on schedule, or faster if the phase would end first."""
        cooling = max(1, self.tuning.cooling_effort_per_task_pair * self.tasks**2)
        effort = min(self.tuning.chain_effort, max(cooling, self.tuning.least_effort))
        if self.generations_cooled * effort >= cooling:
            self._keep_elites()
            self.reheated_at, self.generations_cooled = progress, 0
        by_clock = (progress - self.reheated_at) / (1 - self.reheated_at)
        first, last = self.tuning.chain_temperatures
        hot, cool = (
            scale * first * math.pow(last / first, min(1, max(by_clock, done * effort / cooling)))
            for done in (self.generations_cooled, self.generations_cooled + 1)
        )
        self.generations_cooled += 1
        share = self.tuning.two_opt_share
        base = Subproblem(1, effort, hot, cool, more_routes=1, two_opt_share=share, is_chain=True)
        return [
            (plan, None, base._replace(load_penalty=penalty, overlap_penalty=scale * weight))
            for (plan, penalty), weight in zip(
                self.chains, cycle(self.tuning.chain_overlap_penalties)
            )
        ]

    def end(self) -> None:
        self._keep_elites()
        self.chains = []

    def _keep_elites(self) -> None:
        """The chains' plans are good and unlike each other: ideal fathers."""
        by_cost = {plan.cost: plan for plan in (*self.elites, *(plan for plan, _ in self.chains))}
        self.elites = [by_cost[cost] for cost in sorted(by_cost)[:_MOST_ELITES]]
