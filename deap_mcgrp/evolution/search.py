"""One search from start to end: builds the toolbox, runs the loop and watches the stop rules."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from operator import attrgetter
from random import Random
from typing import NamedTuple

from deap.base import Toolbox

from deap_mcgrp.evolution.algorithms import ALGORITHMS, settings_of, with_defaults
from deap_mcgrp.evolution.encoding import as_problem, verified_plans
from deap_mcgrp.evolution.history import Sample, is_sampled, rni, sample
from deap_mcgrp.evolution.individual import Individual, objectives
from deap_mcgrp.evolution.loop import evolve, first_population
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.plugins import Operator, register_plugins
from deap_mcgrp.evolution.snapshot import Snapshot
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.errors import InputError, InputWarning
from deap_mcgrp.model.front import Point
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan

_SECONDS_TO_VERIFY_A_VISIT = 1.5e-6
_STANDING = attrgetter("fitness.rank", "fitness.crowding_dist")
_CUT_SHORT = (
    "the time limit came before the search had turned from cost to balance, since its schedule "
    "follows generations; give fewer generations, or only the time limit"
)


class Outcome(NamedTuple):
    plans: list[Plan]  # empty if none was feasible
    history: list[Sample]
    past_fronts: list[list[Point]]
    stop_reason: str


class Search:
    """Making one is quick, and refuses a request that is plainly impossible."""

    def __init__(
        self,
        instance: Instance,
        parameters: Parameters,
        plugins: Mapping[str, Operator] | None = None,
        snapshot: Snapshot | None = None,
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
        self.snapshot = snapshot  # where to resume from; later, the last whole generation
        self.budget = Budget(self.parameters, snapshot.usage if snapshot else None)
        self.is_under_way = False  # whether there is a population yet
        self._rng = Random(self.parameters.seed)
        self._history = list(snapshot.history) if snapshot else []
        self._past_fronts = list(snapshot.past_fronts) if snapshot else []

    def run(self, watch: Callable[[list[Point]], None] | None = None) -> Outcome:
        """`watch` is shown the front after each generation."""
        network = Network(self.instance)
        with closing(Workers(self.parameters.threads)) as workers:
            toolbox = self._make_toolbox(network, workers)
            for population in evolve(toolbox, self._starting_population(toolbox)):
                self.is_under_way = True
                if not self.budget.must_hurry():  # or work may have been skipped
                    self.snapshot = self._take_snapshot(toolbox, population)
                front = toolbox.front(population)
                points: list[Point] = list(map(objectives, front))
                reason = self._review(population, points, toolbox.is_opening())
                if watch:
                    watch(points)
                if reason:
                    plans = verified_plans(network, self.fleet, front)
                    return Outcome(plans, self._history, self._past_fronts, reason)
                self.budget.generation += 1
        raise AssertionError("the loop never ends by itself")

    def _make_toolbox(self, network: Network, workers: Workers) -> Toolbox:
        context = Context(
            as_problem(network, self.fleet),
            self.instance.cost_bound,
            self.parameters,
            settings_of(self.parameters),
            self._rng,
            self.budget,
            workers,
        )
        toolbox = ALGORITHMS[self.parameters.algorithm].make_toolbox(context)
        register_plugins(toolbox, self.plugins, self._rng)
        return toolbox

    def _starting_population(self, toolbox: Toolbox) -> list[Individual]:
        if self.snapshot is None:
            return first_population(toolbox)
        self._rng.setstate(self.snapshot.rng)
        toolbox.recall(self.snapshot.memory)
        for member, standing in zip(self.snapshot.population, self.snapshot.standing, strict=True):
            member.fitness.rank, member.fitness.crowding_dist = standing
        return self.snapshot.population

    def _take_snapshot(self, toolbox: Toolbox, population: list[Individual]) -> Snapshot:
        return Snapshot(
            self.budget.usage(),
            self._rng.getstate(),
            population,
            list(map(_STANDING, population)),
            list(self._history),
            list(self._past_fronts),
            toolbox.remember(),
        )

    def _review(
        self, population: list[Individual], front: list[Point], is_opening: bool
    ) -> str | None:
        """Sample the history if it is due, and return the reason to stop if there is one."""
        budget = self.budget
        budget.reserve = len(front) * len(self.instance.tasks) * _SECONDS_TO_VERIFY_A_VISIT
        reason = budget.reason_to_stop(front, lambda: rni(population, front), is_opening)
        if is_opening and reason == "time_limit" and self.parameters.generations:
            warnings.warn(_CUT_SHORT, InputWarning, stacklevel=2)
        if reason or is_sampled(budget.generation):
            self._history.append(sample(budget.generation, population, front, budget.cpu_seconds))
            self._past_fronts.append(front)
        return reason
