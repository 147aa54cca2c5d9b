"""A city's front has room for few plans. Those for a planner's likely limits must be among them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.model.plans.rules import Rules

ROUND_IMBALANCES = (0, 0.05, 0.1, 0.2)


def round_plans(
    front: Sequence[Individual], rules: Rules, total_workload: Callable[[Individual], int]
) -> set[int]:
    """The places of the cheapest within each round imbalance, in a front by rising cost."""

    def evenness(plan: Individual) -> float:
        return -plan.balance * route_count(plan) / max(1, total_workload(plan))

    if rules.objectives != Rules.objectives or rules.balance != "range":
        return set()
    return {bisect_left(front, -limit, key=evenness) for limit in ROUND_IMBALANCES} - {len(front)}
