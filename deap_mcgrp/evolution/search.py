"""One search from start to end: builds the toolbox, runs the loop and watches the stop rules."""

from collections.abc import Callable, Mapping
from contextlib import closing
from random import Random
from typing import NamedTuple

from deap_mcgrp.evolution import history
from deap_mcgrp.evolution.algorithms import ALGORITHMS, settings_of, with_defaults
from deap_mcgrp.evolution.encoding import as_problem, verified_plans
from deap_mcgrp.evolution.individual import objectives
from deap_mcgrp.evolution.loop import evolve, first_population
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.plugins import Operator, register_plugins
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.front import Point, thesis_hypervolume
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan

_SECONDS_TO_VERIFY_A_VISIT = 1.5e-6


class Outcome(NamedTuple):
    plans: list[Plan]  # empty if none was feasible
    history: list[history.Sample]
    stop_reason: str


class Search:
    """Making one is quick, and refuses a request that is plainly impossible."""

    def __init__(
        self,
        instance: Instance,
        parameters: Parameters,
        plugins: Mapping[str, Operator] | None = None,
    ) -> None:
        self.instance = instance
        self.parameters = with_defaults(parameters, len(instance.tasks))
        self.plugins = dict(plugins or {})
        self.fleet = parameters.fleet(instance.vehicles)
        if self.fleet is not None and self.fleet * instance.capacity < instance.demand:
            raise InputError(
                f"{instance.name}: {self.fleet} vehicles of capacity {instance.capacity} "
                f"cannot carry a demand of {instance.demand}"
            )
        self.budget = Budget(self.parameters)

    def run(self, watch: Callable[[list[Point]], None] | None = None) -> Outcome:
        """`watch` is shown the front after each generation."""
        network, budget = Network(self.instance), self.budget
        samples = []
        with closing(Workers(self.parameters.threads)) as workers:
            context = Context(
                as_problem(network, self.fleet),
                self.instance.cost_bound,
                self.parameters,
                settings_of(self.parameters),
                Random(self.parameters.seed),
                budget,
                workers,
            )
            toolbox = ALGORITHMS[self.parameters.algorithm].make_toolbox(context)
            register_plugins(toolbox, self.plugins, context.rng)
            for population in evolve(toolbox, first_population(toolbox)):
                front = toolbox.front(population)
                points: list[Point] = list(map(objectives, front))
                budget.reserve = len(front) * len(self.instance.tasks) * _SECONDS_TO_VERIFY_A_VISIT
                reason = budget.reason_to_stop(thesis_hypervolume(points))
                if reason or history.is_sampled(budget.generation):
                    samples.append(
                        history.sample(budget.generation, population, points, budget.cpu_seconds)
                    )
                if watch:
                    watch(points)
                if reason:
                    return Outcome(verified_plans(network, self.fleet, front), samples, reason)
                budget.generation += 1
        raise AssertionError("the loop never ends by itself")
