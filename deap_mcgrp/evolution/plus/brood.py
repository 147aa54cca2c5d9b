"""Plans a generation's children: the parents of each, and the course of its anneal."""

from random import Random
from typing import NamedTuple

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.archive import route_count
from deap_mcgrp.evolution.plus.courses import Course, cost_course, leap, without_padding
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.windows import WINDOWS

_MOST_SUITORS = 64  # or a large population would cost its square


class Child(NamedTuple):
    mother: Individual
    father: Individual
    course: Course


def plan_brood(
    state: State, pool: list[Individual], count: int, spreading: bool, rng: Random
) -> list[Child]:
    """While `spreading`, windows take any width; later they stay near the mother's."""
    front = state.archive.overall.members
    has_trade_off = bool(front and front[0]) and front[0].balance > state.least_balance
    for_cost = round(count * state.tuning.cost_child_share) if has_trade_off else count
    return [
        _cost_child(state, pool, rng)
        if child < for_cost
        else _window_child(state, pool, spreading, rng)
        for child in range(count)
    ]


def _cost_child(state: State, pool: list[Individual], rng: Random) -> Child:
    front = state.archive.overall.members
    mother = front[0] if front else rng.choice(pool)
    father = rng.choice(state.scouts.finished or pool)
    course = cost_course(state.tuning, rng, len(mother), state.scale, state.cost_price)
    return Child(mother, father, course)


def _window_child(state: State, pool: list[Individual], spreading: bool, rng: Random) -> Child:
    tuning, archive = state.tuning, state.archive
    mother = rng.choice(pool)
    mates = pool if len(pool) <= _MOST_SUITORS else rng.sample(pool, _MOST_SUITORS)
    if rng.random() < tuning.other_fleet_share:
        # Fewer routes are the harder to come by, so they are tried more often.
        other = archive.by_route_count.get(route_count(mother) + rng.choice((-1, -1, -1, 1)))
        if other:
            mother, mates = other.just_wider_than(mother.balance), other.members
    distinct = {id(mate): mate for mate in mates}.values()
    nearest = sorted(distinct, key=lambda mate: abs(mate.balance - mother.balance))

    least, most = state.least_balance, archive.overall.members[0].balance
    if spreading:
        target = rng.uniform(least, most)
    else:
        step = rng.gauss(-tuning.narrowing, tuning.width_deviation)
        target = max(least, mother.balance + (most - least) * step)
    base = cost_course(tuning, rng, len(mother), state.scale, state.window_price)
    course = WINDOWS[state.rules.balance](state, rng, base, mother, target)
    if not state.rules.padding:
        course = without_padding(course, tuning, rng, mother)
    # The longer the front stands still, the more of the children leap, and the farther.
    stale = state.idle_generations / (state.idle_generations + tuning.patience)
    if rng.random() < stale:
        course = leap(course, rng, mother, reach=tuning.longest_leap ** rng.random())
    elif rng.random() < tuning.leap_share:
        course = leap(course, rng, mother, reach=1)
    return Child(mother, rng.choice(nearest[: tuning.mates]), course)
