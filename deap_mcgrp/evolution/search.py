"""One search from start to end: builds the toolbox, runs the loop and watches the stop rules."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from itertools import takewhile
from operator import attrgetter
from random import Random
from typing import NamedTuple

from deap.base import Toolbox

from deap_mcgrp.evolution.algorithms import ALGORITHMS
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.history import Sample, is_sampled, rni, sample
from deap_mcgrp.evolution.individual import Individual, objectives
from deap_mcgrp.evolution.loop import evolve, first_population
from deap_mcgrp.evolution.parameters import (
    Parameters,
    instance_under,
    rules_of,
    settings_of,
    stop_rules_of,
    with_defaults,
)
from deap_mcgrp.evolution.plugins import Operator, register_plugins
from deap_mcgrp.evolution.reserve import Reserve
from deap_mcgrp.evolution.snapshot import Snapshot
from deap_mcgrp.evolution.stopping import INTERRUPTED, Budget
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.errors import InputError, InputWarning, NoPlanError
from deap_mcgrp.model.front import Point, non_dominated, thinned
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.obstacles import impossibilities, obstacle
from deap_mcgrp.model.plan import Plan
from deap_mcgrp.model.rules import doubts
from deap_mcgrp.model.today import Today

_SECONDS_AFTER_AN_INTERRUPT = 0.4  # to verify plans. The checkpoint keeps those left out
_STANDING = attrgetter("fitness.rank", "fitness.crowding_dist")
_CUT_SHORT = (
    "the time limit came before the search had turned from cost to balance, since its schedule "
    "follows generations; give fewer generations, or only the time limit"
)


class Outcome(NamedTuple):
    plans: list[Plan]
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
        self.instance = instance = instance_under(parameters, instance)
        self.parameters = with_defaults(parameters, len(instance.tasks))
        self.plugins = dict(plugins or {})
        self._rules = rules_of(parameters, instance)
        self.network = Network(instance, parameters.service_cost)
        for cause in impossibilities(self.network, self._rules):
            raise InputError(f"{instance.name}: {cause}")
        for doubt in doubts(instance, self._rules):
            warnings.warn(f"{instance.name}: {doubt}", InputWarning, stacklevel=2)
        self.encoding = Encoding(self.network, self._rules)
        self.snapshot = snapshot  # where to resume from; later, the last whole generation
        self.budget = Budget(stop_rules_of(self.parameters), snapshot.usage if snapshot else None)
        self.today: Today | None = None  # a plan to search from, and to do no worse than
        self.is_under_way = False  # whether there is a population yet
        self._rng = Random(self.parameters.seed)
        self._history = list(snapshot.history) if snapshot else []
        self._past_fronts = list(snapshot.past_fronts) if snapshot else []

    def run(self, watch: Callable[[list[Point]], None] | None = None) -> Outcome:
        """`watch` is shown the front after each generation. Raises NoPlanError if none comes."""
        self.budget.start()
        reserve = Reserve(self.encoding)
        start = self.encoding.scored(self.today.plan) if self.today else None
        with closing(Workers(self.parameters.threads)) as workers:
            toolbox = self._make_toolbox(workers, start)
            for population in evolve(toolbox, self._starting_population(toolbox)):
                self.is_under_way = True
                if not self.budget.must_hurry():  # or work may have been skipped
                    self.snapshot = self._take_snapshot(toolbox, population)
                front = toolbox.front(population)
                if start and not start.excess:  # a full archive may have dropped what beats it
                    front = non_dominated([*front, start], objectives)
                points = self.encoding.points(front)
                self.budget.reserve = reserve.seconds(front)
                reason = self._review(
                    points, partial(rni, population, front), toolbox.seeks_cost_only()
                )
                if watch:
                    watch(points)
                if reason and not front:
                    raise NoPlanError(self._obstacle(population))
                if reason:
                    return self._conclude(front, reason)
                self.budget.generation += 1
        raise AssertionError("the loop never ends by itself")

    def _make_toolbox(self, workers: Workers, start: Individual | None) -> Toolbox:
        context = Context(
            self.encoding.problem,
            self._rules,
            self.encoding.bound,
            self.encoding.least_longest if self._rules.balance == "longest" else 0,
            self.encoding.total_workload,
            settings_of(self.parameters),
            self._rng,
            self.budget,
            workers,
            start,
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
        self, front: list[Point], rni: Callable[[], float], seeks_cost_only: bool
    ) -> str | None:
        """Sample the history if it is due, and return the reason to stop if there is one."""
        budget = self.budget
        reason = budget.reason_to_stop(front, rni, seeks_cost_only)
        if seeks_cost_only and reason == "time_limit" and self.parameters.generations:
            warnings.warn(_CUT_SHORT, InputWarning, stacklevel=2)
        if reason or is_sampled(budget.generation):
            self._history.append(sample(budget.generation, front, rni(), budget.cpu_seconds))
            self._past_fronts.append(front)
        return reason

    def _conclude(self, front: list[Individual], reason: str) -> Outcome:
        """An interrupt, even one that comes now, leaves time for only part of a large front."""
        budget, verified = self.budget, self.encoding.verified_plans
        plans = verified(takewhile(lambda _: not budget.interrupted, front))
        if budget.interrupted:
            share = _SECONDS_AFTER_AN_INTERRUPT / max(budget.reserve, _SECONDS_AFTER_AN_INTERRUPT)
            room = max(2, int(share * len(front)))
            plans, reason = verified(thinned(front, objectives, room)), INTERRUPTED
        return Outcome(plans, self._history, self._past_fronts, reason)

    def _obstacle(self, population: list[Individual]) -> str:
        nearest = self.encoding.plan(min(population, key=attrgetter("excess")))
        fleet = f" within {self._rules.vehicles} vehicles" if self._rules.vehicles else ""
        limit = obstacle(self.network, self._rules, nearest)
        return (
            f"{self.instance.name}: no plan{fleet} was found in "
            f"{self.budget.generation} generations. In the way is {limit}. "
            "Raise that, or allow more vehicles or a longer search"
        )
