"""Long anneals that advance a little each generation."""

from dataclasses import dataclass, field
from itertools import cycle
from typing import NamedTuple, TypeAlias

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.fronts import route_count
from deap_mcgrp.evolution.plus.subproblems import Penalties, Subproblem, between
from deap_mcgrp.evolution.plus.tuning import Cooling, Tuning
from deap_mcgrp.evolution.selection import Mating

Progress: TypeAlias = tuple[
    float, float
]  # the shares of a phase or a cooling that a generation covers


class Scales(NamedTuple):
    heat: float  # the cheapest plan's cost per task
    load: float  # and per unit of demand


@dataclass
class Chains:
    """They are kept outside the population, where a hot plan would not survive selection."""

    tuning: Tuning
    tasks: int
    effort: int  # in a generation, for each part
    plans: list[tuple[Individual, Penalties]] = field(default_factory=list)

    @property
    def parts(self) -> int:
        """A chain that is alone is decomposed, so that there is work for several threads."""
        return self.tuning.parts if len(self.plans) == 1 else 1

    def goal(self, cooling: Cooling, progress: Progress, scales: Scales) -> Subproblem:
        """For cost alone."""
        tuning, (first, last) = self.tuning, cooling.temperatures
        first *= max(1, self.tasks / tuning.tasks_at_full_heat) ** cooling.growth
        hot, cool = (scales.heat * between((first, last), share) for share in progress)
        two_opt_share = tuning.two_opt_share
        if self.tasks > tuning.long_route * route_count(self.plans[0][0]):
            two_opt_share = tuning.long_route_two_opt_share
        return Subproblem(
            (),
            self.effort,
            hot,
            cool,
            two_opt_share=two_opt_share,
            is_chain=True,
            feasible_share=between(tuning.chain_feasible_shares, progress[1]),
            least_load_penalty=scales.load * between(cooling.least_load_penalties, progress[1]),
            parts=self.parts,
        )

    def matings(self, goals: list[Subproblem], scales: Scales) -> list[Mating]:
        matings: list[Mating] = []
        weights = cycle(self.tuning.chain_overlap_penalties)
        for (plan, penalties), goal, weight in zip(self.plans, goals, weights, strict=False):
            goal = goal._replace(penalties=penalties, overlap_penalty=scales.heat * weight)
            matings.append((plan, None, goal))
        return matings
