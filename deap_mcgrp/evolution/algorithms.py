"""The algorithms by name, and their defaults."""

from collections.abc import Callable
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any, NamedTuple

from deap.base import Toolbox

from deap_mcgrp.evolution import thesis
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.plus import operators as plus
from deap_mcgrp.evolution.toolbox import Context, Settings


class Algorithm(NamedTuple):
    settings: Callable[[int], Settings]  # by the number of tasks
    stop_rules: Callable[[int], dict[str, float]]
    make_toolbox: Callable[[Context], Toolbox]


ALGORITHMS = {
    "plus": Algorithm(plus.settings, plus.stop_rules, plus.make_toolbox),
    "thesis": Algorithm(thesis.settings, thesis.stop_rules, thesis.make_toolbox),
    "xnsga2": Algorithm(
        partial(thesis.settings, local_search_probability=0.0),
        thesis.stop_rules,
        thesis.make_toolbox,
    ),
}


def has_stop_rule(parameters: Parameters) -> bool:
    rules = parameters.time_limit, parameters.generations, parameters.stall_generations
    return any(rule is not None for rule in rules)


def with_defaults(parameters: Parameters, tasks: int) -> Parameters:
    """Fill in what was left to the algorithm. A given stop rule replaces all of its own."""
    algorithm = ALGORITHMS[parameters.algorithm]
    defaults: dict[str, Any] = asdict(algorithm.settings(tasks))
    if not has_stop_rule(parameters):
        defaults |= algorithm.stop_rules(tasks)
    open_choices = {name: defaults[name] for name in defaults if getattr(parameters, name) is None}
    return replace(parameters, **open_choices)


def settings_of(parameters: Parameters) -> Settings:
    return Settings(**{field.name: getattr(parameters, field.name) for field in fields(Settings)})
