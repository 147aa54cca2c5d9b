"""Ways to pick one plan from a front. Each returns an index."""

from collections.abc import Sequence

from deap_mcgrp.model.plan import Plan


def knee(plans: Sequence[Plan]) -> int:
    """The plan farthest below the line between the front's two ends, or else the cheapest."""
    first, last = plans[0], plans[-1]

    def depth(index: int) -> float:
        gained = (first.balance - plans[index].balance) * (last.cost - first.cost)
        return gained - (plans[index].cost - first.cost) * (first.balance - last.balance)

    return max(range(len(plans)), key=depth)


def imbalance(plan: Plan) -> float:
    """The largest workload minus the least, as a share of the mean."""
    works = plan.workloads
    return (max(works) - min(works)) * len(works) / sum(works) if any(works) else 0.0


def cheapest_within(plans: Sequence[Plan], most_imbalance: float) -> int | None:
    return next((at for at, plan in enumerate(plans) if imbalance(plan) <= most_imbalance), None)
