"""Runs the compiled annealer on individuals, a batch at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.split import Splitter
from deap_mcgrp.evolution.individual import Individual, score, score_overlap
from deap_mcgrp.evolution.plus.archive import Archive, Front, route_count
from deap_mcgrp.evolution.plus.subproblems import Subproblem
from deap_mcgrp.evolution.toolbox import Context


class Annealed(NamedTuple):
    subproblem: Subproblem
    last: Individual
    met: list[Individual]  # the plans on the way that the archive may want
    load_penalty: float  # as it was steered to in the end


class _Job(NamedTuple):
    start: Individual
    to_extend: Front  # only plans that extend this front are brought back
    seed: int


class LocalSearch:
    def __init__(self, context: Context, archive: Archive) -> None:
        self._context, self._archive = context, archive
        near = Neighbours(context.problem, context.settings.neighbours)
        self._annealers = [Annealer(near) for _ in range(context.workers.threads)]
        self._splitter = Splitter(context.problem)
        # Otherwise a subproblem does not say how many routes its plans will have.
        rules = context.rules
        self._has_fronts_by_count = rules.balance != "longest" and not rules.use_all_vehicles

    def anneal(self, batch: Sequence[Individual]) -> list[Annealed]:
        """Each for its own subproblem. A bare permutation is first cut by the optimal Split."""
        jobs = []
        for start in batch:
            start.marks = start.marks or self._splitter.split(start)
            to_extend = self._archive.overall
            if start.subproblem.has_window and self._has_fronts_by_count:
                count = route_count(start) + start.subproblem.more_routes
                to_extend = self._archive.by_route_count.get(count, Front())
            jobs.append(_Job(start, to_extend, self._context.rng.getrandbits(64)))
        return self._context.workers.map(self._run, self._annealers, jobs)

    def complete(self, tours: Sequence[Individual], load_penalty: float) -> list[Annealed]:
        """The plans that Split makes of the genes alone, fitted into the fleet."""
        batch = list(map(Individual, tours))
        for start in batch:
            start.subproblem = Subproblem(load_penalty)
        return self.anneal(batch)

    def _run(self, annealer: Annealer, job: _Job) -> Annealed:
        start, to_extend, seed = job
        goal: Subproblem = start.subproblem
        if self._context.budget.must_hurry():
            if front := self._archive.overall.members:  # even completing a plan can take long
                return Annealed(goal, front[0], [], goal.load_penalty)
            goal = goal._replace(effort=0)
        last, met, penalty = annealer.run(start, start.marks, goal, to_extend.points, seed)
        plans = [self._individual(*plan) for plan in met]
        return Annealed(goal, self._individual(*last), plans, penalty)

    def _individual(
        self,
        genes: list[int],
        marks: bytes,
        cost: int,
        balance: float,
        overlap: int,
        longest: int,
        overload: int,
        overtime: int,
    ) -> Individual:
        rules, bound = self._context.rules, self._context.cost_bound
        # Overload counts first, so that a search that fails can tell which limit was in the way.
        excess = overload * bound + overtime if self._context.problem.has_shift else overload
        balance = balance if rules.balance == "deviation" else int(balance)
        individual = score(Individual(genes), (marks, cost, balance, excess), bound)
        individual.longest = longest
        if rules.compact:
            score_overlap(individual, overlap, bound)
        return individual
