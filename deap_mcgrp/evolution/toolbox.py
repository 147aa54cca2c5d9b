"""What every algorithm's toolbox is made from, and the NSGA-II parts that they share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

from deap import base

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.common.similarity import Similarity
from deap_mcgrp.evolution.clones import find_clones
from deap_mcgrp.evolution.encoding.homes import Homes
from deap_mcgrp.evolution.individual import Individual, clone
from deap_mcgrp.evolution.selection import crowded_tournament, random_pairs, select_survivors
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.plans.rules import Rules

X_SET = ("pmx", "ox", "erx")


@dataclass(frozen=True)
class Settings:
    """The parameters that reach the operators: as given, or else the algorithm's defaults."""

    population: int
    """How many individuals are kept."""
    crossover_probability: float
    """The children of a generation, as a share of the population."""
    local_search_probability: float
    """The chance that a child gets local search."""
    neighbours: int
    """How many of its nearest tasks local search tries for each task."""
    crossovers: tuple[str, ...]
    """The names of the crossovers to draw from."""
    clone_management: bool = True
    """Whether clones are mutated."""

    @property
    def children(self) -> int:
        # Rounded first, or 100 * 0.07 would make eight.
        return math.ceil(round(self.population * self.crossover_probability, 9))


@dataclass(frozen=True)
class Context:
    problem: Problem
    rules: Rules
    cost_bound: int
    least_longest: int  # no plan's largest workload is below it
    workloads: Callable[[Individual], list[int]]  # by route
    fullness: Callable[[Individual], float]  # how many vehicles its work would fill
    total_workload: Callable[[Individual], int]
    served: Callable[[Individual], tuple[int, int]]  # its cost without penalties, and its tasks
    serving_cost: int  # of all tasks: the part of a cost that is not deadheading
    intrusion: Callable[[Individual], int]
    largest_penalty: int | None  # None if every task must be served
    settings: Settings
    rng: Random
    budget: Budget
    workers: Workers
    tuning: Mapping[str, float]  # the parameters that are for `plus` alone, if they were given
    homes: Homes | None  # where today's routes limit or measure a plan
    start: Individual | None = None  # a given plan to search from
    has_own_improve: bool = False


def nsga2_toolbox(context: Context) -> base.Toolbox:
    """It still lacks population, initialise, evaluate, improve, mate, mutate and front."""
    toolbox = base.Toolbox()
    toolbox.register("clone", clone)
    toolbox.register("select", select_survivors)
    toolbox.register("mating_pool", crowded_tournament, rng=context.rng)
    toolbox.register("pair", random_pairs, count=context.settings.children, rng=context.rng)
    toolbox.register("seeks_cost_only", lambda: False)  # then a stall would mean nothing
    toolbox.register("seconds_needed", lambda: 0.0)  # a shorter time limit was too short
    toolbox.register("admit", lambda improved: None)  # what a user's local search has made
    toolbox.register("remember", dict)  # what a checkpoint needs beside the population
    toolbox.register("recall", lambda memory: None)
    if context.settings.clone_management:
        toolbox.register("find_clones", find_clones, similarity=Similarity(context.problem.size))
    else:
        toolbox.register("find_clones", lambda population: [])
    return toolbox
