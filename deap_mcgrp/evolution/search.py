"""One search from start to end: builds the toolbox, runs the loop and watches the stop rules."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, takewhile
from operator import attrgetter
from random import Random
from typing import NamedTuple

from deap.base import Toolbox

from deap_mcgrp.evolution.algorithms import algorithm_of
from deap_mcgrp.evolution.history import Sample, is_sampled, rni, sample
from deap_mcgrp.evolution.individual import Individual, objectives_by, rescore
from deap_mcgrp.evolution.loop import evolve, first_population
from deap_mcgrp.evolution.own.algorithm import generations, warn_if_endless
from deap_mcgrp.evolution.own.kit import RunKit
from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.evolution.own.loading import Operator, is_imported, load
from deap_mcgrp.evolution.own.operators import register_own, warn_of_uncalled
from deap_mcgrp.evolution.parameters import (
    Parameters,
    own_code,
    stop_rules_of,
)
from deap_mcgrp.evolution.preparing import Prepared
from deap_mcgrp.evolution.reserve import Reserve, by_urgency
from deap_mcgrp.evolution.snapshot import Snapshot
from deap_mcgrp.evolution.stopping import INTERRUPTED, Budget
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.evolution.verifying import scored, verified
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.distances.obstacles import fleet_of, obstacle
from deap_mcgrp.model.errors import BugWarning, InputWarning, NoPlanError
from deap_mcgrp.model.instances.fixed_work import LEAVING_OUT
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import Objectives, Point, cost_and_balance, non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import beyond_balance
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.plans.today import Today

_SECONDS_OF_GRACE, _SHARE_OF_GRACE = 0.3, 0.02  # to verify plans, once the time is up
_STANDING = attrgetter("fitness.rank", "fitness.crowding_dist")
_CUT_SHORT = (
    "the time limit came before the search had turned from cost to balance, since its schedule "
    "follows generations; give fewer generations, or only the time limit"
)


class Outcome(NamedTuple):
    plans: list[Plan]
    history: list[Sample]
    past_fronts: list[list[Objectives]]
    stop_reason: str
    bug: str | None  # what to tell the user, if the search and the audit disagreed


class _Generation(NamedTuple):
    population: list[Individual]
    front: list[Individual]
    seeks_cost_only: bool = False
    is_last: bool = False


class Search:
    """Making one is quick, and refuses a request that is plainly impossible.

    `functions` stand in their roles as they are. Code that the parameters name is imported, from
    the `library` if there is one.
    """

    def __init__(
        self,
        instance: Instance,
        parameters: Parameters,
        functions: Mapping[str, Operator] | None = None,
        snapshot: Snapshot | None = None,
        library: Library | None = None,
    ) -> None:
        self._prepared = Prepared.of(instance, parameters)
        self.parameters, self.encoding = self._prepared
        self.instance = self.encoding.instance
        self.functions = dict(functions or {})
        named = own_code(parameters)
        named = {role: named[role] for role in named if role not in self.functions}
        modules = [one.module for one in named.values()]
        library = library or Library.of(name for name in modules if not is_imported(name))
        self.digests = {name: library.digests[name] for name in modules if name in library.digests}
        self.functions |= {role: load(role, one, library) for role, one in named.items()}
        self.snapshot = snapshot  # where to resume from; later, the last whole generation
        self.budget = Budget(stop_rules_of(self.parameters), snapshot.usage if snapshot else None)
        self.today: Today | None = None  # a plan to search from, and to do no worse than
        self.is_under_way = False  # whether there is a population yet
        self.seconds_needed: Callable[[], float] = lambda: 0.0  # by the algorithm's own estimate
        self._rng, self._uncalled = Random(self.parameters.seed), set[str]()
        self._history = list(snapshot.history) if snapshot else []
        self._past_fronts = list(snapshot.past_fronts) if snapshot else []

    def hold_to(self, start: Start) -> None:
        """From now on `encoding` names its routes after these, and keeps their locks."""
        self._prepared = self._prepared.holding_to(start)
        self.encoding = self._prepared.encoding

    def run(self, watch: Callable[[list[Point]], None] | None = None) -> Outcome:
        """`watch` is shown the front after each generation. Raises NoPlanError if none comes."""
        self.budget.start()
        reserve, names = Reserve(self.encoding), self.encoding.rules.objectives
        objectives = objectives_by(names)
        start = scored(self.encoding, self.today.plan) if self.today else None
        steps = self._own_generations if "algorithm" in self.functions else self._generations
        with closing(Workers(self.parameters.threads)) as workers:
            context = self._prepared.context(self._rng, self.budget, workers)
            context = replace(context, start=start, has_own_improve="improve" in self.functions)
            for population, front, seeks_cost_only, is_last in steps(context):
                if start and not start.excess:  # a full archive may have dropped what beats it
                    front = non_dominated([*front, start], objectives)
                points = self.encoding.points(front, beyond_balance(self.parameters.objectives))
                if self.parameters.time_limit:
                    self.budget.reserve = reserve.seconds(front)
                share = partial(rni, population, front)
                reason = self._review(points, share, seeks_cost_only, is_last)
                if watch:
                    watch(cost_and_balance(points))
                if reason and not front:
                    raise NoPlanError(self._obstacle(population))
                if reason:
                    warn_of_uncalled(self._uncalled)
                    return self._conclude(front, reason, start, workers)
                self.budget.generation += 1
        raise AssertionError("the last generation gives a reason to stop")

    def _generations(self, context: Context) -> Iterator[_Generation]:
        toolbox = algorithm_of(self.parameters.algorithm).make_toolbox(context)
        uncalled = register_own(toolbox, self.functions, context, self.encoding)
        self.seconds_needed = toolbox.seconds_needed
        if not self.snapshot:  # or they may have been called before
            self._uncalled = uncalled
        for population in evolve(toolbox, self._starting_population(toolbox)):
            self.is_under_way = True
            if not self.budget.must_hurry():  # or work may have been skipped
                self.snapshot = self._take_snapshot(toolbox, population)
            yield _Generation(population, toolbox.front(population), toolbox.seeks_cost_only())

    def _own_generations(self, context: Context) -> Iterator[_Generation]:
        """Its state is its own, so there is no snapshot to take."""
        kit, self.is_under_way = RunKit(context, self.encoding, ends_on_time=True), True
        if self.parameters.time_limit is None:
            warn_if_endless(self.functions["algorithm"])
        for is_last in generations(self.functions["algorithm"], kit, self._rng):
            yield _Generation(kit.best_so_far, kit.front, is_last=is_last)

    def _starting_population(self, toolbox: Toolbox) -> list[Individual]:
        if self.snapshot is None:
            return first_population(toolbox)
        if "intrusion" in self.encoding.rules.objectives:
            self._measure_intrusion([self.snapshot.population, self.snapshot.memory])
        self._rng.setstate(self.snapshot.rng)
        toolbox.recall(self.snapshot.memory)
        for member, standing in zip(self.snapshot.population, self.snapshot.standing, strict=True):
            member.fitness.rank, member.fitness.crowding_dist = standing
        return self.snapshot.population

    def _measure_intrusion(self, stored: object) -> None:
        """A checkpoint does not hold it, and an old one does not even have it in the fitness."""
        if isinstance(stored, Individual):
            stored.intrusion, names = (
                self.encoding.intrusion(stored),
                self.encoding.rules.objectives,
            )
            if len(stored.fitness.wvalues) < len(names):
                rescore(stored, objectives_by(names)(stored), self.encoding.bound)
        elif isinstance(stored, list | tuple | dict):
            for item in stored.values() if isinstance(stored, dict) else stored:
                self._measure_intrusion(item)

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
        self,
        front: list[Objectives],
        rni: Callable[[], float],
        seeks_cost_only: bool,
        is_last: bool,
    ) -> str | None:
        """Sample the history if it is due, and return the reason to stop if there is one."""
        budget = self.budget
        reason = budget.reason_to_stop(front, rni, seeks_cost_only) or (
            "algorithm" if is_last else None
        )
        if seeks_cost_only and reason == "time_limit" and self.parameters.generations:
            warnings.warn(_CUT_SHORT, InputWarning, stacklevel=2)
        if reason or is_sampled(budget.generation):
            self._history.append(
                sample(budget.generation, cost_and_balance(front), rni(), budget.cpu_seconds)
            )
            self._past_fronts.append(front)
        return reason

    def _conclude(
        self, front: list[Individual], reason: str, start: Individual | None, workers: Workers
    ) -> Outcome:
        """An interrupt or a time limit may leave time to verify only part of a large front."""
        budget, ends = self.budget, math.inf
        if reason == "time_limit" and (limit := self.parameters.time_limit):
            ends = max(budget.seconds, limit) + max(_SECONDS_OF_GRACE, _SHARE_OF_GRACE * limit)
        must, others = by_urgency(front, start, self.encoding)

        def is_in_time(_: Individual) -> bool:
            nonlocal ends
            if budget.interrupted:  # the checkpoint keeps the plans that are left out
                ends = min(ends, budget.seconds + _SECONDS_OF_GRACE)
            return budget.seconds < ends

        chosen = chain(must, takewhile(is_in_time, others))
        plans, misjudged = verified(self.encoding, chosen, workers)
        bug = self._own_up(misjudged, len(plans)) if misjudged else None
        reason = INTERRUPTED if budget.interrupted else reason
        if reason == "time_limit" and len(plans) < len(front) and budget.seconds >= ends:
            cause = f"there was time to verify only {len(plans)} of the front's {len(front)} plans"
            warnings.warn(cause, InputWarning, stacklevel=2)
        return Outcome(plans, self._history, self._past_fronts, reason, bug)

    def _own_up(self, misjudged: list[str], kept: int) -> str:
        cause = (
            f"{self.instance.name}: THIS IS A BUG IN deap_mcgrp, not in your files. The search "
            f"misjudged {counted(len(misjudged), 'plan')}, such as this: {misjudged[0]}. "
            "Please report it, with the instance and the seed"
        )
        if not kept:
            raise NoPlanError(f"{cause}. No plan passed the audit; another seed may find some")
        cause += f". The result is the {counted(kept, 'plan')} that passed the audit"
        warnings.warn(cause, BugWarning, stacklevel=2)
        return cause

    def _obstacle(self, population: list[Individual]) -> str:
        if not population:
            return f"{self.parameters.algorithm} priced no plan: it must call its kit"
        rules = self.encoding.rules
        nearest = self.encoding.plan(min(population, key=attrgetter("excess")))
        fleet = f" within {fleet_of(self.instance, rules.vehicles)}" if rules.vehicles else ""
        limit = obstacle(self.encoding.network, rules, nearest)
        return (
            f"{self.instance.name}: no plan{fleet} was found in "
            f"{self.budget.generation} generations. In the way is {limit}. "
            f"Raise that, or allow more vehicles or a longer search. {LEAVING_OUT}"
        )
