"""The band of workloads that leads an anneal towards a target balance, for each measure."""

import math
from collections.abc import Callable
from random import Random
from typing import TypeAlias

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import Subproblem, log_uniform

Band: TypeAlias = Callable[[State, Random, Subproblem, Individual, float], Subproblem]

_RISE = 4  # of the penalty, over an anneal
_MEAN_RISE = 0.3, 0.5  # of the mean route, for a unit of deviation less: its mean and spread
_HALF_WIDTH = 0.5, 2  # of a band about the mean, in target deviations


def _for_range(
    state: State, rng: Random, base: Subproblem, mother: Individual, target: float
) -> Subproblem:
    width = math.floor(target)
    # A front's longest route is much the same all along, so half of the bands keep it.
    high = round(mother.longest - (mother.balance - width) * max(0.0, rng.uniform(-1, 1)))
    return _with_band(state, base, mother, high - width, high, leeway=width)


def _for_longest(
    state: State, rng: Random, base: Subproblem, mother: Individual, target: float
) -> Subproblem:
    """A short route is not penalised, so spare routes stay empty unless they pay."""
    goal = _with_band(state, base, mother, 0, math.floor(target), leeway=0)
    wanted = math.ceil(route_count(mother) * mother.longest / max(1.0, target))
    spare = min(len(mother), max(1, wanted - route_count(mother)))
    return goal._replace(more_routes=spare)


def _for_deviation(
    state: State, rng: Random, base: Subproblem, mother: Individual, target: float
) -> Subproblem:
    """A band of no width at the mean penalises the deviation itself."""
    count = max(1, route_count(mother))
    rise = abs(mother.balance - target) * rng.gauss(*_MEAN_RISE)
    mean = round(state.mean_workload(mother) + rise)
    if rng.random() >= 0.5:
        half = round(target * rng.uniform(*_HALF_WIDTH))
        return _with_band(state, base, mother, mean - half, mean + half, leeway=2 * half)
    slope = state.archive.slope("balance", mother.balance) or 1.0
    penalty = slope / count * log_uniform(rng, *state.tuning.slope_factor)
    goal = _with_band(state, base, mother, mean, mean, leeway=0)
    penalty = min(penalty, goal.last_band_penalty)
    return goal._replace(
        first_band_penalty=min(penalty, goal.first_band_penalty), last_band_penalty=penalty
    )


BANDS: dict[str, Band] = {
    "range": _for_range,
    "longest": _for_longest,
    "deviation": _for_deviation,
}


def _with_band(
    state: State, base: Subproblem, mother: Individual, low: int, high: int, leeway: int
) -> Subproblem:
    # With little leeway, one route a unit outside spoils much of the balance.
    per_task = max(1.0, state.total_workload(mother) / len(mother))
    penalty = state.tuning.band_penalty * state.workload_price(mother)
    tightness = 1 + 0.5 * per_task / (leeway + 0.1 * per_task)
    return base._replace(
        low=low,
        high=high,
        first_band_penalty=penalty,
        last_band_penalty=_RISE * penalty * tightness,
        more_routes=0,
    )
