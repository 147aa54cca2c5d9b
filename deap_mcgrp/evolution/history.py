"""The state of a front at one generation: a row of the thesis's Table 27."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.model.plans.front import Point, thesis_hypervolume


class Sample(NamedTuple):
    """Every figure of the front is None while no plan is feasible."""

    generation: int
    rni: float
    hypervolume: float | None = None
    mean_cost: float | None = None
    mean_balance: float | None = None
    best_cost: float | None = None
    balance_at_best_cost: float | None = None
    best_balance: float | None = None
    cost_at_best_balance: float | None = None
    cpu_seconds: float = 0.0


def is_sampled(generation: int) -> bool:
    """0 to 10, then 20 to 100 by tens, 200 to 1,000 by hundreds, and every thousandth."""
    step: int = 10 ** min(3, len(str(generation)) - 1)
    return generation % step == 0


def rni(population: Sequence[Individual], front: Sequence[Individual]) -> float:
    """The share of the population that is on the front, clones included."""
    points = {member.fitness.wvalues for member in front}
    on_front = sum(member.fitness.wvalues in points for member in population)
    return on_front / max(1, len(population))


def sample(generation: int, front: Sequence[Point], share: float, cpu_seconds: float) -> Sample:
    """`share` is the RNI."""
    if not front:
        return Sample(generation, 0.0, cpu_seconds=round(cpu_seconds, 3))
    costs, balances = zip(*front, strict=True)
    return Sample(
        generation=generation,
        rni=round(share, 4),
        hypervolume=round(thesis_hypervolume(front), 6),
        mean_cost=round(fmean(costs), 4),
        mean_balance=round(fmean(balances), 4),
        best_cost=costs[0],
        balance_at_best_cost=balances[0],
        best_balance=balances[-1],
        cost_at_best_balance=costs[-1],
        cpu_seconds=round(cpu_seconds, 3),
    )
