"""The narrowing phase: the chains go from the cheapest plan through ever narrower bands.

It is the epsilon-constraint method with a few well-spread limits. A large plan needs it, since it
takes a long anneal to move whole districts between routes. Compact districts hardly move at all, so
for those the last chain has one narrow band from the start.
"""

import math

import numpy as np

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.chains import Shares, stage_of
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import Subproblem, between
from deap_mcgrp.evolution.selection import Mating
from deap_mcgrp.evolution.toolbox import Context

_FULLEST = 0.99  # that routes are made, by closing one
_CLOSING_SHARE = 0.25  # of a cooling
_OPENING_SHARE = 0.55  # likewise. A later route would find the plan too cold to be given work


def begin(state: State, context: Context) -> None:
    """Unless no plan is feasible yet, or the cheapest is even."""
    for cheapest in filter(None, state.archive.members[:1]):
        works, plans = context.workloads(cheapest) or [0], state.chains.plans
        if widest := max(works) - min(works):
            state.narrowed = {widest: cheapest}
            count = len(plans) - state.schedule.has_even_chain
            state.chains.plans = [(cheapest, own) for _, own in plans[:count]] + plans[count:]


def pair(state: State, progress: Shares, context: Context) -> list[Mating]:
    chains, bands = state.chains, state.schedule.bands
    (band, progress), count = stage_of(progress, bands), len(chains.plans)
    base = chains.goal(state.tuning.cooling, progress, state.scales)
    base = base._replace(opens_routes=progress[0] < _OPENING_SHARE)
    goals = []
    for at, (plan, _) in enumerate(chains.plans, 1):
        left = 1 - (band + min(1, at / (count - state.schedule.has_even_chain))) / (bands + 1)
        works, width = (
            context.workloads(plan) or [0],
            int(max(state.narrowed) * left**state.tuning.lean_to_narrow),
        )
        goal = _in_band(state, base, works, width, progress)
        is_lopsided = progress[0] < _CLOSING_SHARE and min(works) < goal.low
        goals.append(_closing(goal, plan, plan, context) if is_lopsided else goal)
    return chains.matings(goals, state.scales)


def even_chain(state: State, progress: Shares, context: Context) -> Mating:
    """Its one cooling lasts through both phases."""
    tuning, (plan, penalties) = state.tuning, state.chains.plans[-1]
    cheapest, (hot, cool) = state.cheapest, tuning.even_cooling
    # Only deadheading stands between one set of districts and another.
    deadheading = 1 - context.serving_cost / max(1, context.served(cheapest)[0])
    hot *= max(deadheading, tuning.least_deadheading_share)
    goal = state.chains.goal((hot, cool), progress, state.scales)
    width = int(tuning.even_band * state.mean_workload(plan))
    goal = _in_band(state, goal, context.workloads(plan) or [0], width, progress)
    goal = goal._replace(
        penalties=penalties,
        overlap_penalty=between(tuning.even_overlap_penalty, progress[1]) * state.scale,
        effort=int(goal.effort * tuning.even_effort),
    )
    if progress[0] < _CLOSING_SHARE:
        goal = _closing(goal, plan, cheapest, context)
    return plan, None, goal


def _in_band(
    state: State, base: Subproblem, works: list[int], width: int, progress: Shares
) -> Subproblem:
    lowest, highest = (between(state.tuning.narrowing_penalties, share) for share in progress)
    price, under = state.workload_price(state.cheapest), lowest
    if state.rules.balance_of == "cost":  # a padded route would hide that it has time to spare
        under = state.tuning.narrowing_under_penalty
        base = base._replace(most_under_penalty=under)
    low = best_low(works, width, under, lowest)
    return base._replace(
        low=low,
        high=low + width,
        first_band_penalty=lowest * price,
        last_band_penalty=highest * price,
        string_length=2 * base.string_length,  # a whole block must go, or a border only grows
    )


def _closing(goal: Subproblem, plan: Individual, best: Individual, context: Context) -> Subproblem:
    """Even routes are cheapest when they are few. A part could not take a route's work in."""
    needed = context.fullness(best) / _FULLEST
    if route_count(plan) / 2 < math.ceil(needed) < route_count(plan):  # or no limit binds them
        return goal._replace(more_routes=-1, parts=1, opens_routes=False)
    return goal


def best_low(workloads: list[int], width: int, under: float, over: float) -> int:
    """The lower end of the band of this width for which these routes would pay least."""
    works = np.sort(workloads)
    if works[-1] - works[0] <= width:  # a band that touched them would squeeze them ever closer
        return int(works[0] + works[-1] - width) // 2
    lows = np.sort(np.concatenate([works, works - width]))
    short = np.searchsorted(works, lows, "right")
    long = len(works) - np.searchsorted(works - width, lows, "right")
    return int(lows[np.argmax(under * short >= over * long)])
