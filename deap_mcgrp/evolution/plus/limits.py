"""Limits on changes and on routes: the epsilon-constraint method, for those objectives."""

import math
from random import Random

from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.chains import Shares, stage_of
from deap_mcgrp.evolution.plus.schedule import COUNTS
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import Subproblem, log_uniform
from deap_mcgrp.evolution.selection import Mating

_CHANGES_STEP = 0.25  # the spread of a child's limit about her mother's, on a logarithmic scale
_SLOPES_A_CHANGE = 0.7, 8  # its first penalty
_MORE_ROUTES = -1, 0, 0, 1  # than her mother


def counts_of(state: State) -> list[str]:
    return [name for name in COUNTS if name in state.rules.objectives]


def of_plan(state: State, plan: Individual) -> dict[str, float]:
    own = {"changes": plan.changes, "routes": route_count(plan)}
    return {name: own[name] for name in counts_of(state)}


def drawn(state: State, rng: Random) -> dict[str, float]:
    """Anywhere along the front. The first few changes matter most."""
    ends = {name: state.archive.figures(name) for name in counts_of(state)}
    return {name: log_uniform(rng, own.min() + 1, own.max() + 2) - 1 for name, own in ends.items()}


def for_child(state: State, goal: Subproblem, mother: Individual, rng: Random) -> Subproblem:
    """Near her mother's figures."""
    if "changes" in state.rules.objectives:
        drift = mother.changes * math.exp(rng.gauss(0, _CHANGES_STEP)) + rng.gauss(0, 1)
        most = max(0, round(drift))
        slope = state.archive.slope("changes", mother.changes) or state.scale
        penalty = slope * log_uniform(rng, *_SLOPES_A_CHANGE)
        if most < state.archive.figures("changes").min():  # beyond the front, no slope tells
            penalty = log_uniform(rng, penalty, penalty + state.scale * len(mother))
        goal = goal._replace(most_changes=most, penalties=(*goal.penalties[:-1], penalty))
    if "routes" in state.rules.objectives:
        more = rng.choice(_MORE_ROUTES)
        goal = goal._replace(more_routes=max(more, state.least_routes - route_count(mother)))
    return goal


def for_last_chain(state: State, mating: Mating, progress: Shares) -> Mating:
    """While the others seek cost alone, it explores the far end of these objectives."""
    plan, _, goal = mating
    if not (counts_of(state) and state.archive.members):
        return mating
    (stage, cooled), chains = stage_of(progress, state.tuning.bands), state.chains
    # A hot cooling would undo the order of today's routes, and has no time to find another.
    staged = chains.goal(chains.tuning.first_cooling, cooled, state.scales)
    goal = goal._replace(
        first_temperature=staged.first_temperature,
        last_temperature=staged.last_temperature,
        least_load_penalty=staged.least_load_penalty,
    )
    if "changes" in state.rules.objectives:
        # From today's routes on, each cooling may change some times as many tasks as the last.
        most = (1 + state.archive.figures("changes").max()) ** (stage / state.tuning.bands)
        goal = goal._replace(most_changes=round(most) - 1)
    if "routes" in state.rules.objectives and stage >= ("changes" in state.rules.objectives) * 3:
        # While it is hot it tries for a route less. If that fails, it betters the fewest so far.
        fewest = int(state.archive.figures("routes").min()) - (stage % 2 == 0 and cooled[0] < 0.8)
        goal = goal._replace(more_routes=max(fewest, state.least_routes) - route_count(plan))
    return plan, None, goal
