"""A child's subproblem: what its anneal minimises, and how hot and how long that is."""

import math
from random import Random
from typing import NamedTuple, TypeAlias

from deap_mcgrp._native.common.problem import EXCESS_KINDS
from deap_mcgrp.evolution.individual import Individual, route_count
from deap_mcgrp.evolution.plus.tuning import Ends, Tuning

# For a unit of each kind of excess in cext/common/features.pxd: from overload to surplus changes.
Penalties: TypeAlias = tuple[float, ...]

ANY_CHANGES = 2**31 - 1
_SETTING_OUT = 30  # tasks that are added to an anneal's, so that a tiny one can cool
_LEAST_SHORTENED = 512  # effort: two of the annealer's stages


class Subproblem(NamedTuple):
    """Least cost, with every route's workload inside a band if it has one.

    With no effort, the annealer only completes and prices the plan. Unless that is a chain's, it
    then also serves every optional task that fits and pays. Any other plan is only a draft.
    """

    penalties: Penalties  # to begin with
    effort: int = 0
    first_temperature: float = 1.0
    last_temperature: float = 1.0
    low: float = 0.0  # the band
    high: float = 0.0
    first_band_penalty: float = 0.0  # for a unit outside it; 0 for cost alone
    last_band_penalty: float = 0.0
    more_routes: int = 0
    two_opt_share: float = 0.0
    trims_each_step: bool = False  # where padding is barred. Otherwise only before a plan is kept
    most_under_penalty: float = 1e18  # caps the penalty for a unit below the band
    is_chain: bool = False  # whether the next generation goes on from where this anneal ends
    overlap_penalty: float = 0.0
    string_length: int = Tuning.string_length
    least_load_penalty: float = 0.0
    opens_routes: bool = False  # whether a route above the band may be cut in two
    most_changes: int = ANY_CHANGES  # to today's routes. The rules' own limit holds too
    parts: int = 1  # that the plan is decomposed into, each with this effort
    part: int = 0  # if not 0, only the routes of the first so many tasks change, and count
    prunes: bool = False  # whether to begin by leaving out the optional tasks that do not pay
    keeps_tasks: bool = False  # whether optional tasks must be served too, and all on their days
    stray_penalty: float = 0.0  # in a compact week, for a task that lacks its neighbours' day

    @property
    def has_band(self) -> bool:
        return self.first_band_penalty > 0


def firm(rate: float) -> Penalties:
    return (float(rate),) * EXCESS_KINDS


def first_penalties(of_load: float, of_change: float | None = None) -> Penalties:
    """The others start low, and are steered up as far as is needed."""
    return of_load, *firm(2)[1:-1], of_change or of_load


def annealing(tuning: Tuning, effort: int, hot: float, cool: float) -> Subproblem:
    """For cost alone. It still lacks its penalties."""
    return Subproblem(
        (),
        effort,
        tuning.temperature * hot,
        tuning.temperature * cool,
        two_opt_share=tuning.two_opt_share,
        string_length=tuning.string_length,
    )


def for_cost(tuning: Tuning, tasks: int, scale: float, penalties: Penalties) -> Subproblem:
    """A child's. `scale` is the cheapest plan's cost per task."""
    wanted = tuning.effort_per_task * (tasks + _SETTING_OUT)
    effort = min(wanted, tuning.most_effort)
    # A large plan gets too few steps a task to recover from the full heat.
    hot, cool = (scale * effort / wanted * share for share in tuning.child_cooling)
    # The spare route stays empty unless it pays.
    goal = annealing(tuning, effort, hot, cool)
    stray = scale * tuning.stray_penalty
    return goal._replace(penalties=penalties, more_routes=1, stray_penalty=stray)


def shortened(base: Subproblem, share: float) -> Subproblem:
    return base._replace(effort=max(_LEAST_SHORTENED, int(base.effort * share)))


def without_padding(
    base: Subproblem, tuning: Tuning, rng: Random, mother: Individual
) -> Subproblem:
    """Trimming each step is best, but its work grows with the square of a route's length."""
    if rng.random() * len(mother) <= tuning.longest_trimmed * route_count(mother):
        return base._replace(trims_each_step=True)
    # Below a penalty of 1, lengthening a route for its own sake never pays.
    return base._replace(most_under_penalty=0.9)


def perturbed(base: Subproblem, rng: Random, mean_route: float, strength: float) -> Subproblem:
    """Move the band away from the mother's routes, and start hotter. `strength` is 1 or more."""
    offset = round(rng.gauss(0.03, 0.08) * strength * mean_route)
    resize = rng.random() > 1 / math.sqrt(strength)
    return base._replace(
        first_temperature=2 * strength * base.first_temperature,
        last_temperature=strength**2 * base.last_temperature,
        low=base.low + offset,
        high=base.high + offset,
        more_routes=rng.choice((-1, 1)) if resize else base.more_routes,
    )


def log_uniform(rng: Random, low: float, high: float) -> float:
    return between((low, high), rng.random())


def between(ends: Ends, share: float) -> float:
    """On a logarithmic scale."""
    return ends[0] * math.pow(ends[1] / ends[0], min(1, share))
