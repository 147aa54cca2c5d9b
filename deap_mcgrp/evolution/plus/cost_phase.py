"""The cost phase: the chains are cooled for cost alone, and reheated while there is time."""

from dataclasses import dataclass, field

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.chains import Chains, Scales, Shares
from deap_mcgrp.evolution.selection import Mating

_MOST_ELITES = 16


@dataclass
class CostPhase:
    elites: list[Individual] = field(default_factory=list)  # where the best coolings ended
    reheated_at: float = 0.0  # as a share of the phase
    generations_cooled: int = 0  # since then

    def pair(self, chains: Chains, progress: Shares, scales: Scales) -> list[Mating]:
        """A chain cools on schedule, or faster if the phase would end first."""
        if self.generations_cooled * self._step(chains) >= 1:
            self.keep_elites(chains)
            self.reheated_at, self.generations_cooled = progress[0], 0
        first, last = (
            max((share - self.reheated_at) / (1 - self.reheated_at), done * self._step(chains))
            for done, share in enumerate(progress, self.generations_cooled)
        )
        self.generations_cooled += 1
        cooling = chains.long_cooling if self.elites else chains.tuning.first_cooling
        goal = chains.goal(cooling, (first, last), scales)._replace(more_routes=1)
        return chains.matings([goal] * len(chains.plans), scales)

    def keep_elites(self, chains: Chains) -> None:
        """The chains' plans are good and unlike each other: ideal fathers."""
        by_cost = {plan.cost: plan for plan in (*self.elites, *(plan for plan, _ in chains.plans))}
        self.elites = [by_cost[cost] for cost in sorted(by_cost)[:_MOST_ELITES]]

    def _step(self, chains: Chains) -> float:
        """A generation's share of a cooling. The first is short, so that a good plan comes soon."""
        per_task = chains.tuning.cooling_effort_per_task_pair * chains.tasks
        if not self.elites:
            per_task = min(per_task, chains.tuning.first_cooling_effort_per_task)
        return chains.effort * chains.parts / max(1, per_task * chains.tasks)
