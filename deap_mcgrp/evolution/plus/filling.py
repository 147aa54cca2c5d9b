"""Children that fill the front in: each keeps a narrowed plan's longest route, and pads others."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import Subproblem, firm, for_cost
from deap_mcgrp.evolution.round_plans import ROUND_IMBALANCES
from deap_mcgrp.evolution.selection import Mating

_MARGIN = 0.995  # of a limit on imbalance, since the anneal may lower the mean route
_ROUNDS = 8  # enough for a width and the mean route to settle on each other


def filling_children(state: State, count: int, rng: Random) -> list[Mating]:
    """Some aim at round imbalances. The other widths are stratified, since they are few."""
    plans, works = list(state.narrowed.values()), list(map(np.array, state.narrowed_workloads))
    aims = ROUND_IMBALANCES[: count // 2]
    widths = [min(_width_for(own, _MARGIN * aim) for own in works) for aim in aims]
    shares = ((at + rng.random()) / (count - len(aims)) for at in range(count - len(aims)))
    widths += [max(state.narrowed) * share**state.tuning.lean_to_narrow for share in shares]
    mothers = (plans[np.argmin([_raised(own, width).sum() for own in works])] for width in widths)
    pairs = zip(mothers, widths, strict=True)
    return [(mother, None, _filling(state, mother, width)) for mother, width in pairs]


def _raised(works: NDArray[np.int64], width: float) -> NDArray[np.float64]:
    raised: NDArray[np.float64] = np.maximum(works, works.max() - width)
    return raised


def _width_for(works: NDArray[np.int64], imbalance: float) -> float:
    width = 0.0
    for _ in range(_ROUNDS):
        width = imbalance * float(_raised(works, width).mean())
    return width


def _filling(state: State, mother: Individual, width: float) -> Subproblem:
    tuning = state.tuning
    heat = state.scale * tuning.filling_effort
    base = for_cost(tuning, len(mother), heat, firm(max(1, mother.cost)))
    return base._replace(
        effort=int(base.effort * tuning.filling_effort),
        low=mother.longest - width,
        high=mother.longest,
        first_band_penalty=tuning.filling_penalty,
        last_band_penalty=tuning.filling_penalty,
        most_under_penalty=2 * tuning.band_penalty,
        more_routes=0,
    )
