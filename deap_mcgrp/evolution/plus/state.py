"""What `plus` carries from one generation to the next, beside the population."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from statistics import median
from typing import Any

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.chains import Chains, Scales
from deap_mcgrp.evolution.plus.cost_phase import CostPhase
from deap_mcgrp.evolution.plus.front import Front
from deap_mcgrp.evolution.plus.local_search import Annealed
from deap_mcgrp.evolution.plus.schedule import Schedule
from deap_mcgrp.evolution.plus.subproblems import Penalties, first_penalties
from deap_mcgrp.evolution.plus.tuning import Tuning
from deap_mcgrp.model.plans.rules import Rules

_TASKS_A_SHORT_ROUTE = 7
_LEAST_SCALE = 0.1
# Each attribute by its key in a checkpoint, which may not change.
_STORED = {
    "scale": "scale",
    "idle_generations": "idle_generations",
    "progress_at_start": "progress_at_start",
}
_STORED_OF_COST_PHASE = {
    "finished": "elites",
    "cycle_began": "reheated_at",
    "legs": "generations_cooled",
}


@dataclass
class State:
    tuning: Tuning
    schedule: Schedule
    chains: Chains
    rules: Rules
    least_longest: int
    workloads: Callable[[Individual], list[int]]
    total_workload: Callable[[Individual], int]
    served: Callable[[Individual], tuple[int, int]]
    total_demand: int
    least_routes: int  # no plan has fewer
    most_routes: int
    window_share: float  # of the tasks
    archive: Front
    cost_phase: CostPhase = field(default_factory=CostPhase)
    narrowed: dict[int, Individual] = field(default_factory=dict)  # by the widths of their bands
    scale: float = 1.0  # the cheapest plan's cost per task: the unit of temperature
    penalties: Penalties = ()  # none until there is a plan to guess them from
    penalties_in_band: Penalties = ()  # a band makes excess more tempting
    idle_generations: int = 0  # since the front phase last added to the front
    progress: float = 0.0  # of the schedule, at the latest generation
    progress_at_start: float = 0.0  # what the shortest paths and the first population used up

    @property
    def least_balance(self) -> float:
        """Where the front would end if nothing stood in the way."""
        if self.rules.balance != "longest":
            return 0
        cheapest = self.archive.members[0]
        mean = self.total_workload(cheapest) / max(1, self.most_routes)
        return max(self.least_longest, mean)

    @property
    def most_balance(self) -> float:
        return float(self.archive.figures("balance").max())

    @property
    def cheapest(self) -> Individual:
        """Until a plan is feasible, it is a chain's."""
        plans = self.archive.members[:1] or [plan for plan, _ in self.chains.plans]
        return min(plans, key=attrgetter("cost"))

    @property
    def scales(self) -> Scales:
        """Only while there are chains."""
        cost, tasks = self._effort_of(cheapest := self.cheapest)
        return Scales(self.scale, cost * (len(cheapest) / tasks) / max(1, self.total_demand))

    def _effort_of(self, plan: Individual) -> tuple[int, int]:
        """Penalties say nothing of what a move may cost, unless they are all there is."""
        cost, tasks = self.served(plan)
        return (cost, tasks) if tasks else (plan.cost, max(1, len(plan)))

    def workload_price(self, plan: Individual) -> float:
        """What a unit of that which is balanced costs, on average."""
        if self.rules.balance_of == "cost":
            return 1
        return max(1, self.served(plan)[0]) / max(1, self.total_workload(plan))

    @cached_property
    def narrowed_workloads(self) -> list[list[int]]:
        """Only once the narrowing phase is over."""
        return list(map(self.workloads, self.narrowed.values()))

    def mean_workload(self, plan: Individual) -> float:
        return self.total_workload(plan) / max(1, route_count(plan))

    def learn(self, anneals: list[Annealed]) -> list[Individual]:
        """Take in a generation's anneals, and return the plans that joined the front."""
        chains = [(one.last, one.penalties) for one in anneals if one.subproblem.is_chain]
        self.chains.plans = chains
        self.narrowed = self.narrowed | {
            round(one.subproblem.high - one.subproblem.low): one.last
            for one in anneals[: len(anneals) - self.schedule.has_even_chain]
            if one.subproblem.is_chain and one.subproblem.has_band
        }
        for_cost = (one for one in anneals if not one.subproblem.has_band)
        self.penalties = _medians(for_cost) or self.penalties
        # Until there are bands, the chains' penalties are the best guess for them.
        guides = (one for one in anneals if one.subproblem.has_band or one.subproblem.is_chain)
        self.penalties_in_band = _medians(guides) or self.penalties_in_band
        joined = self.archive.update(plan for one in anneals for plan in one.met)
        self.idle_generations = 0 if joined or chains else self.idle_generations + 1
        self.rescale([one.last for one in anneals])
        return joined

    def guess_penalties(self, plan: Individual, capacity: int) -> None:
        """That a vehicle's worth of overload costs as much as a route, and a change as a task."""
        penalty = max(1, plan.cost) / max(1, route_count(plan) * capacity)
        self.penalties = self.penalties_in_band = first_penalties(penalty, self.scale)

    def rescale(self, latest: list[Individual]) -> None:
        if plans := self.archive.members[:1] or latest:
            cheapest, size = self._effort_of(min(plans, key=attrgetter("cost")))
            # In a large town most of the cost is the drive to work, which grows with the root.
            local_share = min(1.0, math.sqrt(self.tuning.tasks_at_full_heat / size))
            # Windows put higher walls between good plans, unless they leave a route few tasks.
            walls = min(2, (size / max(1, route_count(plans[0])) / _TASKS_A_SHORT_ROUTE) ** 2)
            heat = local_share * (1 + self.window_share * (walls - 1))
            self.scale = max(_LEAST_SCALE, heat * cheapest / size)

    def remember(self) -> dict[str, Any]:
        """Lists are replaced and never changed, so they need no copying."""
        return {
            **{key: getattr(self, name) for key, name in _STORED.items()},
            **{key: getattr(self.cost_phase, name) for key, name in _STORED_OF_COST_PHASE.items()},
            "cost_price": self.penalties,
            "window_price": self.penalties_in_band,
            "walkers": self.chains.plans,
            "narrowed": list(self.narrowed.items()),
            "progress": self.progress,
            "front": self.archive.members,
        }

    def recall(self, memory: dict[str, Any]) -> None:
        for key, name in _STORED.items():
            setattr(self, name, memory[key])
        for key, name in _STORED_OF_COST_PHASE.items():
            setattr(self.cost_phase, name, memory[key])
        self.penalties = _recalled(memory["cost_price"])
        self.penalties_in_band = _recalled(memory["window_price"])
        self.chains.plans = [(plan, _recalled(stored)) for plan, stored in memory["walkers"]]
        self.narrowed, self.progress = dict(memory.get("narrowed", ())), memory.get("progress", 0.0)
        self.archive.update(memory["front"])


def _medians(anneals: Iterable[Annealed]) -> Penalties:
    return tuple(map(median, zip(*(one.penalties for one in anneals), strict=True)))


def _recalled(stored: float | Sequence[float]) -> Penalties:
    """A checkpoint of format 1 has the penalty for overload alone, which is 0 before any guess."""
    if isinstance(stored, Sequence):
        # Newer kinds of excess come before the last.
        return (
            (*stored[:-1], *first_penalties(1)[len(stored) - 1 : -1], stored[-1]) if stored else ()
        )
    return first_penalties(stored) if stored else ()
