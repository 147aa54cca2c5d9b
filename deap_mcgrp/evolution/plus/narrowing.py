"""The narrowing phase: the chains go from the cheapest plan through ever narrower bands.

It is the epsilon-constraint method with a few well-spread limits. A large plan needs it, since it
takes a long anneal to move whole districts between routes.
"""

from collections.abc import Callable
from random import Random
from typing import TypeAlias

import numpy as np

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.chains import Shares, stage_of
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import between, firm, for_cost
from deap_mcgrp.evolution.selection import Mating

Workloads: TypeAlias = Callable[[Individual], list[int]]

_EVEN_SHARE = 0.05  # of the children that fill the front in: their bands have no width


def begin(state: State, workloads: Workloads) -> None:
    """Unless no plan is feasible yet, or the cheapest is even."""
    for cheapest in filter(None, state.archive.members[:1]):
        works = workloads(cheapest) or [0]
        if widest := max(works) - min(works):
            state.narrowed = {widest: cheapest}
            state.chains.plans = [(cheapest, penalties) for _, penalties in state.chains.plans]


def pair(state: State, progress: Shares, workloads: Workloads) -> list[Mating]:
    tuning, chains, bands = state.tuning, state.chains, state.schedule.bands
    band, progress = stage_of(progress, bands)
    lowest, highest = (between(tuning.narrowing_penalties, share) for share in progress)
    price = state.workload_price(state.archive.members[0])
    base = chains.goal(chains.long_cooling, progress, state.scales)._replace(
        first_band_penalty=lowest * price, last_band_penalty=highest * price, opens_routes=True
    )
    under = lowest
    if state.rules.balance_of == "cost":  # a padded route would hide that it has time to spare
        under = tuning.narrowing_under_penalty
        base = base._replace(most_under_penalty=under)
    goals = []
    for at, (plan, _) in enumerate(chains.plans, 1):
        left = 1 - (band + at / len(chains.plans)) / (bands + 1)
        width = int(max(state.narrowed) * left)
        low = best_low(workloads(plan) or [0], width, under, lowest)
        goals.append(base._replace(low=low, high=low + width))
    return chains.matings(goals, state.scales)


def best_low(workloads: list[int], width: int, under: float, over: float) -> int:
    """The lower end of the band of this width for which these routes would pay least."""
    works = np.sort(workloads)
    lows = np.sort(np.concatenate([works, works - width]))
    short = np.searchsorted(works, lows, "right")
    long = len(works) - np.searchsorted(works - width, lows, "right")
    return int(lows[np.argmax(under * short >= over * long)])


def filling_child(state: State, rng: Random) -> Mating:
    """It keeps a narrowed plan's longest route, and raises the short ones to any width."""
    tuning, plans = state.tuning, state.narrowed
    width = max(0, rng.uniform(-_EVEN_SHARE, 1)) * max(plans)
    mother = plans[rng.choice(sorted(plans, key=lambda own: abs(own - width))[:2])]
    heat = state.scale * tuning.filling_effort
    base = for_cost(tuning, len(mother), heat, firm(max(1, mother.cost)))
    goal = base._replace(
        effort=int(base.effort * tuning.filling_effort),
        low=mother.longest - width,
        high=mother.longest,
        first_band_penalty=tuning.filling_penalty,
        last_band_penalty=tuning.filling_penalty,
        most_under_penalty=2 * tuning.band_penalty,
        more_routes=0,
        overlap_penalty=state.chains.overlap_penalty(0, state.scales),
    )
    return mother, None, goal
