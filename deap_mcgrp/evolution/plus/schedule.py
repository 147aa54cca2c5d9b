"""Which share of a run each phase has, and how long its anneals may be."""

from typing import NamedTuple, Self

from deap_mcgrp.evolution.plus.tuning import Tuning
from deap_mcgrp.evolution.toolbox import Context

COUNTS = ("changes", "routes")  # the objectives that are sought by limits

_LEAST_GENERATIONS_A_BAND = 3
_LEAST_CHAIN_EFFORT = 3000
_COST_SHARE_ALONE = 0.9, 0.98  # on small and on large instances
_COST_SHARE_WITHOUT_BALANCE = 0.65
_CROSSING_FOR_WINDOWS = 0.3  # of the run, on a small instance


class Schedule(NamedTuple):
    cost_phase_end: float
    narrowing_end: float
    bands: int  # that each chain has in the narrowing phase
    chain_effort: int
    effort_share: float  # of a child's full effort
    has_even_chain: bool

    @classmethod
    def of(cls, context: Context, tuning: Tuning) -> Self:
        """A large instance needs most of the run for its chains, and a short run short anneals."""
        tasks, budget = context.problem.size, context.budget
        size = min(1, tasks / tuning.tasks_for_longest_phases)
        least, most = tuning.cost_phase_share
        cost = least + (most - least) * size
        narrowing = min(tuning.narrowing_share * size, 0.75 * (1 - cost))
        if tasks < tuning.least_tasks_to_narrow or context.rules.balance == "longest":
            narrowing = 0
        if "balance" not in context.rules.objectives:
            is_alone = len(context.rules.objectives) == 1
            least, most = _COST_SHARE_ALONE
            usual = least + (most - least) * size**2 if is_alone else _COST_SHARE_WITHOUT_BALANCE
            # Windows trap a chain in its own routes, which crossover gets it out of.
            usual -= is_alone * _CROSSING_FOR_WINDOWS * context.problem.window_share * (1 - size)
            cost, narrowing = context.tuning.get("cost_phase_share", usual), 0
        if context.has_own_improve or not context.settings.local_search_probability:
            cost = narrowing = 0
        generations = budget.generations_planned * narrowing if narrowing else 0
        bands = int(min(tuning.bands, generations / _LEAST_GENERATIONS_A_BAND))
        share = min(1, budget.seconds_planned / tuning.seconds_for_full_effort)
        effort = min(tuning.most_effort * share, tuning.cooling_effort_per_task_pair * tasks**2)
        return cls(
            cost,
            cost + narrowing * bool(bands),
            bands,
            max(int(effort), _LEAST_CHAIN_EFFORT),
            share,
            bool(bands) and context.rules.compact and not {*COUNTS} & {*context.rules.objectives},
        )
