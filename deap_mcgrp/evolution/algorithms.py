"""The one list of algorithms. Flags, checks and estimates all read it."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from deap.base import Toolbox

from deap_mcgrp.evolution.own.reference import is_own
from deap_mcgrp.evolution.plus import operators as plus
from deap_mcgrp.evolution.plus.tuning import TUNABLE
from deap_mcgrp.evolution.thesis import operators as thesis
from deap_mcgrp.evolution.toolbox import X_SET, Context, Settings
from deap_mcgrp.model.plans.rules import RULES


class Algorithm(NamedTuple):
    make_toolbox: Callable[[Context], Toolbox]
    settings: Callable[[int], Settings]  # its defaults, by the number of tasks
    stop_rules: Callable[[int], dict[str, float]]
    rules: Collection[str]  # those that it can keep. It refuses the others by name
    crossovers: Collection[str]
    pace: tuple[float, float]  # rough seconds a generation, fixed and per task, for estimates
    has_local_search: bool = True
    tunable: Collection[str] = ()  # the parameters that it alone has


_THESIS = Algorithm(
    thesis.make_toolbox,
    thesis.settings,
    thesis.stop_rules,
    rules=("vehicles", "service_cost", "split_heavy"),
    crossovers=X_SET,
    pace=(0.002, 7e-5),
)
ALGORITHMS = {
    "plus": Algorithm(
        plus.make_toolbox,
        plus.settings,
        plus.stop_rules,
        rules=(*RULES, "facilities", "fleet", "start", "clock", "duties"),
        crossovers=(*X_SET, "routes"),
        pace=(0.03, 5e-4),
        tunable=TUNABLE,
    ),
    "thesis": _THESIS,
    "xnsga2": _THESIS._replace(
        settings=partial(thesis.settings, local_search_probability=0.0),
        pace=(0.003, 1.3e-5),
        has_local_search=False,
    ),
}
CROSSOVERS = tuple(dict.fromkeys(name for one in ALGORITHMS.values() for name in one.crossovers))


def algorithm_of(name: str) -> Algorithm:
    """A researcher's own has the rules and defaults of `plus`, whose parts are in its kit."""
    return ALGORITHMS["plus" if is_own(name) else name]


def first_that(is_able: Callable[[Algorithm], bool]) -> str:
    """The name of an algorithm to suggest."""
    return next(name for name, algorithm in ALGORITHMS.items() if is_able(algorithm))
