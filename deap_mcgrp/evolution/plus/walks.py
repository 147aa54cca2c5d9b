"""Runs the compiled annealer on individuals, a batch at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_mcgrp._native.annealer import Annealer
from deap_mcgrp._native.neighbours import Neighbours
from deap_mcgrp._native.split import Splitter
from deap_mcgrp.evolution.individual import Individual, score
from deap_mcgrp.evolution.plus.archive import Archive, Front, route_count
from deap_mcgrp.evolution.plus.courses import Course
from deap_mcgrp.evolution.toolbox import Context


class Walk(NamedTuple):
    last: Individual
    met: list[Individual]  # the plans on the way that the archive may want
    price: float


class _Job(NamedTuple):
    start: Individual
    course: Course
    rival: Front  # only plans that extend this front are brought back
    seed: int


class Walker:
    def __init__(self, context: Context, archive: Archive) -> None:
        self._context, self._archive = context, archive
        near = Neighbours(context.problem, context.settings.neighbours)
        self._annealers = [Annealer(near) for _ in range(context.workers.threads)]
        self._splitter = Splitter(context.problem)
        # Otherwise a course does not say how many routes its plans will have.
        rules = context.rules
        self._has_fronts_by_count = rules.balance != "longest" and not rules.use_all_vehicles

    def walk(self, starts: Sequence[Individual], courses: Sequence[Course]) -> list[Walk]:
        """A start that is a bare permutation is first cut into routes by the optimal Split."""
        jobs = []
        for start, course in zip(starts, courses, strict=True):
            start.marks = start.marks or self._splitter.split(start)
            rival = self._archive.overall
            if course.first_pull and self._has_fronts_by_count:
                count = route_count(start) + course.more_routes
                rival = self._archive.by_route_count.get(count, Front())
            jobs.append(_Job(start, course, rival, self._context.rng.getrandbits(64)))
        return self._context.workers.map(self._run, self._annealers, jobs)

    def _run(self, annealer: Annealer, job: _Job) -> Walk:
        start, course, rival, seed = job
        if self._context.budget.must_hurry():
            if front := self._archive.overall.members:  # even completing a plan can take long
                return Walk(front[0], [], course.price)
            course = course._replace(effort=0)
        last, met, price = annealer.run(start, start.marks, course, rival.points, seed)
        return Walk(self._individual(*last), [self._individual(*plan) for plan in met], price)

    def _individual(
        self,
        genes: list[int],
        marks: bytes,
        cost: int,
        balance: float,
        longest: int,
        overload: int,
        overtime: int,
    ) -> Individual:
        rules, bound = self._context.rules, self._context.cost_bound
        # Overload counts first, so that a search that fails can tell which limit was in the way.
        excess = overload if rules.max_route_cost is None else overload * bound + overtime
        balance = balance if rules.balance == "deviation" else int(balance)
        individual = score(Individual(genes), (marks, cost, balance, excess), bound)
        individual.longest = longest
        return individual
