"""A city's front has room for few plans. Those for a planner's likely limits must be among them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.model.plans.rules import Rules

ROUND_IMBALANCES = (0, 0.05, 0.1, 0.2)


def round_plans(
    front: Sequence[Individual], rules: Rules, total_workload: Callable[[Individual], int]
) -> set[int]:
    """The places of the cheapest within each round imbalance, in a front by rising cost."""
    if rules.objectives != Rules.objectives or rules.balance != "range":
        return set()
    # Workloads may be slow to find. Imbalance falls along the front, unless a route is added.
    by_routes = defaultdict[int, list[int]](list)
    for at, plan in enumerate(front):
        by_routes[route_count(plan)].append(at)

    def evenness(at: int) -> float:
        return -front[at].balance * route_count(front[at]) / max(1, total_workload(front[at]))

    def firsts_within(limit: float) -> Iterator[int]:
        for places in by_routes.values():
            yield from places[bisect_left(places, -limit, key=evenness) :][:1]

    return {min(places) for limit in ROUND_IMBALANCES if (places := [*firsts_within(limit)])}
