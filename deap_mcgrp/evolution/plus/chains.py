"""Long anneals that advance a little each generation."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.subproblems import Penalties, Subproblem, annealing, between
from deap_mcgrp.evolution.plus.tuning import Ends, Tuning
from deap_mcgrp.evolution.selection import Mating

# The shares of a phase or a cooling that a generation covers.
Shares: TypeAlias = tuple[float, float]

_NEARLY_ALL = 0.9999
_LIGHTEST_OVERLAP = 0.3  # the first chain's place within its share of the range


def stage_of(progress: Shares, stages: int) -> tuple[int, Shares]:
    """Which of so many equal stages a generation is in, and the shares of that."""
    stage, first = divmod(min(progress[0], _NEARLY_ALL) * stages, 1)
    return int(stage), (first, progress[1] * stages - stage)


class Scales(NamedTuple):
    heat: float  # the cheapest plan's cost per task
    load: float  # and per unit of demand


@dataclass
class Chains:
    """They are kept outside the population, where a hot plan would not survive selection."""

    tuning: Tuning
    tasks: int
    most_effort: int  # in a generation, for each part
    most_parts: int
    plans: list[tuple[Individual, Penalties]] = field(default_factory=list)

    def parts_for(self, plan: Individual) -> int:
        """A power of two, so that threads share them evenly. It never depends on the threads."""
        least_tasks, least_routes = self.tuning.least_part
        routes = route_count(plan)
        most = min(self.tasks // least_tasks, routes // least_routes, self.most_parts)
        most = min(most, math.isqrt(routes // self.tuning.routes_a_cut))
        return 1 << max(1, most).bit_length() - 1

    @property
    def parts(self) -> int:
        return self.parts_for(self.plans[0][0]) if self.plans else 1

    @property
    def effort(self) -> int:
        """Small parts have less to gain before they must be cut anew."""
        return int(self.most_effort / math.sqrt(max(1, self.parts / 2)))

    def goal(self, cooling: Ends, progress: Shares, scales: Scales) -> Subproblem:
        """For cost alone."""
        hot, cool = (scales.heat * between(cooling, share) for share in progress)
        tuning, is_whole = self.tuning, self.parts == 1
        floors = tuning.least_load_penalties if is_whole else tuning.least_load_penalties_in_parts
        least = scales.load * between(floors, progress[1])
        goal = annealing(tuning, self.effort, hot, cool)
        goal = goal._replace(stray_penalty=scales.heat * tuning.stray_penalty)
        return goal._replace(is_chain=True, least_load_penalty=least, parts=self.parts)

    @property
    def long_cooling(self) -> Ends:
        """A large plan starts hotter, or it would keep its first districts. It also sets sooner."""
        first, last = self.tuning.cooling
        heat = math.sqrt(max(1, 2 * self.tasks / self.tuning.tasks_at_full_heat))
        return first * heat, last * math.sqrt(heat)

    def overlap_penalty(self, chain: int, scales: Scales) -> float:
        """They share out the range, from light to heavy."""
        share = (chain + _LIGHTEST_OVERLAP) / self.tuning.chains
        return scales.heat * between(self.tuning.overlap_penalty, share)

    def matings(self, goals: list[Subproblem], scales: Scales) -> list[Mating]:
        matings: list[Mating] = []
        for chain, ((plan, penalties), goal) in enumerate(zip(self.plans, goals, strict=True)):
            weight = self.overlap_penalty(chain, scales)
            matings.append((plan, None, goal._replace(penalties=penalties, overlap_penalty=weight)))
        return matings
