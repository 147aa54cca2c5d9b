"""Ways to pick one plan from a front, which is sorted by cost. Each returns an index."""

from collections.abc import Sequence

from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules


def evenest(plans: Sequence[Plan]) -> int:
    return min(range(len(plans)), key=lambda index: plans[index].balance)


def most_compact(plans: Sequence[Plan]) -> int:
    return min(range(len(plans)), key=lambda index: plans[index].point(["intrusion", "overlap"]))


def fewest_routes(plans: Sequence[Plan]) -> int:
    return min(range(len(plans)), key=lambda index: len(plans[index].routes))


def knee(plans: Sequence[Plan], objectives: Sequence[str] = Rules.objectives) -> int:
    """The least sum of the objectives, each as a share of its range, or else the cheapest plan.

    With two objectives, that is the plan farthest below the line between the front's ends.
    """
    points = [plan.point(objectives) for plan in plans]
    scales = [(min(own), max(own) - min(own) or 1) for own in zip(*points, strict=True)]

    def score(index: int) -> float:
        pairs = zip(points[index], scales, strict=True)
        return round(sum((value - least) / span for value, (least, span) in pairs), 12)

    return min(range(len(plans)), key=score)


def imbalance(plan: Plan) -> float:
    """The largest workload minus the least, as a share of the mean."""
    works = plan.workloads
    return (max(works) - min(works)) * len(works) / sum(works) if any(works) else 0.0


def cheapest_within(plans: Sequence[Plan], most_imbalance: float) -> int | None:
    return next((at for at, plan in enumerate(plans) if imbalance(plan) <= most_imbalance), None)
