"""A search between two generations: all that is needed to go on exactly as it would have."""

from typing import Any, NamedTuple

from deap_mcgrp.evolution.history import Sample
from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.stopping import Usage
from deap_mcgrp.model.plans.front import Objectives


class Snapshot(NamedTuple):
    """Cheap enough to take every generation: individuals are shared, and not copied."""

    usage: Usage
    rng: tuple[Any, ...]
    population: list[Individual]
    standing: list[tuple[int, float]]  # rank and crowding, which the next selection overwrites
    history: list[Sample]
    past_fronts: list[list[Objectives]]  # one for each sample
    memory: dict[str, Any]  # the algorithm's own, as plain data and individuals
