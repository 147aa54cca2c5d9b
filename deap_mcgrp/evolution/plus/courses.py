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
    trims_each_step: bool = False  # where padding is barred. Otherwise only before a plan is kept
    most_lift: float = 1e18  # caps the charge for a unit below the window


def cost_course(tuning: Tuning, rng: Random, tasks: int, scale: float, price: float) -> Course:
    """`scale` is the cheapest plan's cost per task."""
    wanted = tuning.least_effort + tuning.effort_per_task * tasks
    effort = min(wanted, tuning.most_effort)
    # A large plan gets too few steps a task to recover from the full heat.
    heat = scale * effort / wanted
    return Course(
        price,
        effort,
        first_temperature=heat * log_uniform(rng, *tuning.first_temperature),
        last_temperature=heat * tuning.last_temperature,
        more_routes=1,  # it stays empty unless it pays
        reconnect_share=tuning.reconnect_share,
    )


def without_padding(course: Course, tuning: Tuning, rng: Random, mother: Individual) -> Course:
    """Trimming each step is best, but its work grows with the square of a route's length."""
    if rng.random() * len(mother) <= tuning.longest_trimmed * route_count(mother):
        return course._replace(trims_each_step=True)
    # Below a charge of 1, lengthening a route for its own sake never pays.
    return course._replace(most_lift=0.9) if rng.random() < tuning.unlifted_share else course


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


def log_uniform(rng: Random, low: float, high: float) -> float:
    return low * math.pow(high / low, rng.random())
