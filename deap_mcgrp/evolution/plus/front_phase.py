"""The front phase: chooses each child's parents, and the part of the front that it is to better."""

import math
from operator import attrgetter
from random import Random

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.bands import BANDS
from deap_mcgrp.evolution.plus.fronts import route_count
from deap_mcgrp.evolution.plus.narrowing import filling_child
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import (
    Subproblem,
    for_cost,
    log_uniform,
    perturbed,
    shortened,
    without_padding,
)
from deap_mcgrp.evolution.selection import Mating
from deap_mcgrp.evolution.toolbox import Settings

_MOST_CANDIDATES = 64  # for a father, or a large population would cost its square


def pair(
    state: State, pool: list[Individual], settings: Settings, progress: float, rng: Random
) -> list[Mating]:
    """Early in the phase, bands take any width; later they stay near the mother's."""
    front, count, tuning = state.archive.overall.members, settings.children, state.tuning
    has_trade_off = bool(front and front[0]) and state.most_balance > state.least_balance
    cost_children = round(count * tuning.cost_child_share) if has_trade_off else count
    matings = [_cost_child(state, pool, rng) for _ in range(cost_children)]
    may_pad = state.rules.padding and state.rules.balance_of == "cost"
    if state.narrowed and may_pad and progress < tuning.filling_share:
        matings += [filling_child(state, rng) for _ in range(count - cost_children)]
    else:
        spreading = progress < tuning.spreading_share
        even_children = min(round(count * tuning.even_child_share), count - cost_children)
        matings += [_even_child(state, rng) for _ in range(even_children)]
        matings += [_band_child(state, pool, spreading, rng) for _ in range(count - len(matings))]

    def affordable(goal: Subproblem) -> Subproblem:
        if rng.random() >= settings.local_search_probability:
            return Subproblem(goal.penalties)
        return shortened(goal, state.schedule.effort_share)

    return [(mother, father, affordable(goal)) for mother, father, goal in matings]


def _cost_child(state: State, pool: list[Individual], rng: Random) -> Mating:
    front = state.archive.overall.members
    mother = front[0] if front else rng.choice(pool)
    father = rng.choice(state.cost_phase.elites or pool)
    goal = for_cost(state.tuning, rng, len(mother), state.scale, state.penalties)
    if state.rules.compact and front and rng.random() < 0.5:
        goal = goal._replace(overlap_penalty=_overlap_penalty(state, rng))
        mother = state.archive.overall.best_within(math.inf, goal.overlap_penalty)
    return mother, father, goal


def _even_child(state: State, rng: Random) -> Mating:
    """The front's even end is the hardest to move, so a short run shortens this anneal less."""
    tuning, least = state.tuning, state.least_balance
    mother = min(state.archive.overall.members, key=attrgetter("balance"))
    target = least + (mother.balance - least) * rng.uniform(*tuning.even_child_widths)
    goal = _in_band(state, mother, target, _overlap_penalty(state, rng), rng)
    longer = min(tuning.even_child_effort, 1 / state.schedule.effort_share)
    return mother, None, goal._replace(effort=int(goal.effort * longer))


def _overlap_penalty(state: State, rng: Random) -> float:
    return (
        state.scale * log_uniform(rng, *state.tuning.overlap_penalty) if state.rules.compact else 0
    )


def _band_child(state: State, pool: list[Individual], spreading: bool, rng: Random) -> Mating:
    tuning, archive = state.tuning, state.archive
    mother = rng.choice(pool)
    mates = pool if len(pool) <= _MOST_CANDIDATES else rng.sample(pool, _MOST_CANDIDATES)
    if rng.random() < tuning.other_route_count_share:
        # Fewer routes are the harder to come by, so they are tried more often.
        other = archive.by_route_count.get(route_count(mother) + rng.choice((-1, -1, -1, 1)))
        if other:
            mother, mates = other.just_wider_than(mother.balance), other.members
    weight = _overlap_penalty(state, rng)
    if weight and rng.random() < tuning.best_mother_share:
        mother = archive.overall.best_within(mother.balance, weight)
    distinct = {id(mate): mate for mate in mates}.values()
    nearest = sorted(distinct, key=lambda mate: abs(mate.balance - mother.balance))

    least, most = state.least_balance, state.most_balance
    if spreading:
        target = rng.uniform(least, most)
    else:
        step = rng.gauss(-tuning.narrowing, tuning.width_deviation)
        target = max(least, mother.balance + (most - least) * step)
    goal = _in_band(state, mother, target, weight, rng)
    # The longer the front stands still, the more children are perturbed, and the more strongly.
    stale = state.idle_generations / (state.idle_generations + tuning.patience)
    mean = state.mean_workload(mother)
    if rng.random() < stale:
        goal = perturbed(goal, rng, mean, strength=tuning.strongest_perturbation ** rng.random())
    elif rng.random() < tuning.perturbed_share:
        goal = perturbed(goal, rng, mean, strength=1)
    return mother, rng.choice(nearest[: tuning.mates]), goal


def _in_band(
    state: State, mother: Individual, target: float, overlap_penalty: float, rng: Random
) -> Subproblem:
    base = for_cost(state.tuning, rng, len(mother), state.scale, state.penalties_in_band)
    goal = BANDS[state.rules.balance](state, rng, base, mother, target)
    goal = goal._replace(overlap_penalty=overlap_penalty)
    if not state.rules.padding and state.rules.balance_of == "cost":
        return without_padding(goal, state.tuning, rng, mother)
    return goal
