"""What each child's anneal aims at, and how hot and how long it is."""

import math
from random import Random
from typing import NamedTuple

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.archive import route_count
from deap_mcgrp.evolution.plus.tuning import Tuning


class Course(NamedTuple):
    """One run of the annealer. With no effort, it only completes and prices the plan."""

    price: float  # of a unit of overload, to begin with
    effort: int = 0
    first_temperature: float = 1.0
    last_temperature: float = 1.0
    low: float = 0.0  # the window for route costs
    high: float = 0.0
    first_pull: float = 0.0  # the charge for a unit outside it; 0 for cost alone
    last_pull: float = 0.0
    more_routes: int = 0
    reconnect_share: float = 0.0


def cost_course(tuning: Tuning, rng: Random, tasks: int, scale: float, price: float) -> Course:
    """`scale` is the cheapest plan's cost per task."""
    wanted = tuning.least_effort + tuning.effort_per_task * tasks
    effort = min(wanted, tuning.most_effort)
    # A large plan gets too few steps a task to recover from the full heat.
    heat = scale * effort / wanted
    return Course(
        price,
        effort,
        first_temperature=heat * _log_uniform(rng, *tuning.first_temperature),
        last_temperature=heat * tuning.last_temperature,
        more_routes=1,  # it stays empty unless it pays
        reconnect_share=tuning.reconnect_share,
    )


def window_course(
    tuning: Tuning, rng: Random, base: Course, mother: Individual, width: int
) -> Course:
    """`base`, held to a window of this width near the mother's own routes."""
    # A front's longest route is much the same all along, so half of the windows keep it.
    high = mother.longest - (mother.balance - width) * max(0.0, rng.uniform(-1, 1))
    # In a narrow window, one route a unit outside spoils much of the balance.
    per_task = max(1.0, mother.cost / len(mother))
    tightness = 1 + 0.5 * per_task / (width + 0.1 * per_task)
    return base._replace(
        low=round(high) - width,
        high=round(high),
        first_pull=_log_uniform(rng, *tuning.first_pull),
        last_pull=_log_uniform(rng, *tuning.last_pull) * tightness,
        more_routes=rng.choice((-1, 1)) if rng.random() < tuning.resize_share else 0,
    )


def leap(course: Course, rng: Random, mother: Individual, reach: float) -> Course:
    """Move the window away from the mother's routes, and start hotter. `reach` is 1 or more."""
    mean_route = mother.cost / route_count(mother)
    shift = round(rng.gauss(0.03, 0.08) * reach * mean_route)
    resize = rng.random() > 1 / math.sqrt(reach)
    return course._replace(
        first_temperature=2 * reach * course.first_temperature,
        last_temperature=reach**2 * course.last_temperature,
        low=course.low + shift,
        high=course.high + shift,
        more_routes=rng.choice((-1, 1)) if resize else course.more_routes,
    )


def _log_uniform(rng: Random, low: float, high: float) -> float:
    return low * math.pow(high / low, rng.random())
