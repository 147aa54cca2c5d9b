"""The front phase: chooses each child's parents, and the part of the front that it is to better."""

from functools import partial
from operator import attrgetter
from random import Random

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus import limits
from deap_mcgrp.evolution.plus.bands import BANDS
from deap_mcgrp.evolution.plus.filling import filling_children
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

_BEST_MOTHER_SHARE = 0.7
_CLOSING_SHARE = 0.2
_GENTLE = 1.1  # a strength of perturbation
_WIDEST_FOR_EVEN = 0.7  # a share of the evenest plan's balance


def pair(
    state: State, pool: list[Individual], settings: Settings, progress: float, rng: Random
) -> list[Mating]:
    front, count, tuning = state.archive.members, settings.children, state.tuning
    seeks_balance = bool(front and front[0]) and "balance" in state.rules.objectives
    has_trade_off = seeks_balance and state.most_balance > state.least_balance
    cost_children = round(count * tuning.cost_child_share) if has_trade_off else count
    matings = [_cost_child(state, pool, at > 0, rng) for at in range(cost_children)]
    may_pad = state.rules.padding and state.rules.balance_of == "cost"
    # Districts need the time more than the front needs padded plans.
    if state.narrowed and may_pad and not state.rules.compact and progress < tuning.filling_share:
        matings += filling_children(state, count - cost_children, rng)
    else:
        even_children = min(round(count * tuning.even_child_share), count - cost_children)
        matings += [_even_child(state, rng) for _ in range(even_children)]
        matings += [_band_child(state, pool, rng) for _ in range(count - len(matings))]

    def affordable(goal: Subproblem) -> Subproblem:
        if rng.random() >= settings.local_search_probability:
            return Subproblem(goal.penalties)
        return shortened(goal, state.schedule.effort_share)

    if front and limits.counts_of(state):  # the first child is free to better the cheapest plan
        matings[1:] = [(m, f, limits.for_child(state, goal, m, rng)) for m, f, goal in matings[1:]]
    return [(mother, father, affordable(goal)) for mother, father, goal in matings]


def _cost_child(state: State, pool: list[Individual], is_limited: bool, rng: Random) -> Mating:
    """It has no band."""
    front = state.archive.members
    mother = front[0] if front else rng.choice(pool)
    father = rng.choice(state.cost_phase.elites or pool)
    goal = for_cost(state.tuning, len(mother), state.scale, state.penalties)
    if state.rules.compact and front and rng.random() < 0.5:
        goal = goal._replace(overlap_penalty=_overlap_penalty(state, rng))
        mother = state.archive.best_within(goal.overlap_penalty)
    if is_limited and front and limits.counts_of(state):
        best = partial(state.archive.best_within, goal.overlap_penalty)
        mother, father = (best(**limits.drawn(state, rng)) for _ in range(2))
    return mother, father, goal


def _even_child(state: State, rng: Random) -> Mating:
    """The front's even end is the hardest to move, so a short run shortens this anneal less."""
    least = state.least_balance
    mother = min(state.archive.members, key=attrgetter("balance"))
    target = least + (mother.balance - least) * rng.uniform(0, _WIDEST_FOR_EVEN)
    goal = _in_band(state, mother, target, _overlap_penalty(state, rng), rng)
    return mother, None, goal._replace(effort=int(goal.effort / state.schedule.effort_share**0.75))


def _overlap_penalty(state: State, rng: Random) -> float:
    return (
        state.scale * log_uniform(rng, *state.tuning.overlap_penalty) if state.rules.compact else 0
    )


def _band_child(state: State, pool: list[Individual], rng: Random) -> Mating:
    tuning, mother, father = state.tuning, rng.choice(pool), rng.choice(pool)
    weight = _overlap_penalty(state, rng)
    if weight and rng.random() < _BEST_MOTHER_SHARE:
        mother = state.archive.best_within(
            weight, balance=mother.balance, **limits.of_plan(state, mother)
        )
    least, most = state.least_balance, state.most_balance
    target = max(least, mother.balance + (most - least) * rng.gauss(*tuning.width_step))
    goal = _in_band(state, mother, target, weight, rng)
    # The longer the front stands still, the more children are perturbed strongly.
    if rng.random() < state.idle_generations / (state.idle_generations + tuning.patience):
        strength = tuning.strongest_perturbation ** rng.random()
        goal = perturbed(goal, rng, state.mean_workload(mother), strength)
    elif rng.random() < tuning.perturbed_share:
        goal = perturbed(goal, rng, state.mean_workload(mother), _GENTLE)
    return mother, father, goal


def _in_band(
    state: State, mother: Individual, target: float, overlap_penalty: float, rng: Random
) -> Subproblem:
    base = for_cost(state.tuning, len(mother), state.scale, state.penalties_in_band)
    goal = BANDS[state.rules.balance](state, rng, base, mother, target)
    goal = goal._replace(overlap_penalty=overlap_penalty)
    # A compact front never stands still, so no strong perturbation would close a route.
    may_close = overlap_penalty and goal.low and route_count(mother) > state.least_routes
    if may_close and rng.random() < _CLOSING_SHARE:
        goal = goal._replace(more_routes=-1)
    if not state.rules.padding and state.rules.gains_by_padding:
        return without_padding(goal, state.tuning, rng, mother)
    return goal
