"""Runs the compiled annealer on individuals, a batch at a time."""

from collections.abc import Sequence
from itertools import chain
from statistics import fmean, geometric_mean
from typing import NamedTuple

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.plus import (
    annealer,
    plain_annealer,
    timed_annealer,
    turns_annealer,
    untimed_annealer,
    windows_annealer,
)
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.construction import scan_paths
from deap_mcgrp._native.plus.split import Splitter
from deap_mcgrp.evolution.individual import Individual, clone, rescore, route_count, score
from deap_mcgrp.evolution.plus.decomposition import by_areas, joined, parts_of
from deap_mcgrp.evolution.plus.front import Front
from deap_mcgrp.evolution.plus.subproblems import Penalties, Subproblem, firm
from deap_mcgrp.evolution.toolbox import Context

_MENDING_SHARE = 0.06  # of a part's effort


class Annealed(NamedTuple):
    subproblem: Subproblem
    last: Individual
    met: list[Individual]  # the plans on the way that the archive may want
    penalties: Penalties  # as they were steered to in the end


class _Job(NamedTuple):
    start: Individual
    seed: int


def new_annealer(problem: Problem, near: Neighbours) -> Annealer:
    """Of the leanest build that has the problem's features. All give the same plans."""
    builds = plain_annealer, turns_annealer, windows_annealer, untimed_annealer, timed_annealer
    build = next((one for one in builds if one.is_built_for(problem)), annealer)
    found: Annealer = build.Annealer(near)
    return found


class LocalSearch:
    def __init__(self, context: Context, archive: Front) -> None:
        self._context, self._archive = context, archive
        problem, workers = context.problem, context.workers
        self._near = Neighbours(problem, context.settings.neighbours, workers.each)
        self._annealers = [new_annealer(problem, self._near) for _ in range(workers.threads)]

    def anneal(self, batch: Sequence[Individual]) -> list[Annealed]:
        """Each for its own subproblem. A bare permutation is first cut by the optimal Split."""
        if any(one.subproblem.parts > 1 for one in batch) and not self._context.budget.must_hurry():
            return self._anneal_in_parts(batch)
        jobs = [_Job(start, self._context.rng.getrandbits(64)) for start in batch]
        return self._context.workers.map(self._run, self._annealers, jobs)

    def constructed(self) -> Individual:
        """Not yet priced."""
        tour, days = scan_paths(self._near), self._context.problem.days
        return Individual(by_areas(tour, days, self._near) if days > 1 else tour)

    def complete(self, tours: Sequence[Individual], penalties: Penalties) -> list[Annealed]:
        """The plans that Split makes of the genes alone, fitted into the fleet."""
        batch = list(map(Individual, tours))
        for start in batch:
            start.subproblem = Subproblem(penalties, prunes=True)
        return self.anneal(batch)

    def finished(self, draft: Individual) -> Individual:
        """It serves every optional task that fits and pays."""
        is_final = self._context.largest_penalty is None
        return draft if is_final else self._finish(self._annealers[0], draft).last

    def _finish(self, annealer: Annealer, draft: Individual) -> Annealed:
        start = clone(draft)
        start.subproblem = Subproblem(firm(self._context.cost_bound))
        return self._run_now(annealer, _Job(start, 0))

    def _anneal_in_parts(self, batch: Sequence[Individual]) -> list[Annealed]:
        workers, jobs = self._context.workers, list(map(self._jobs_of_parts, batch))
        # Parts have equal efforts, and the longest jobs go first, so that the threads end together.
        waiting = sorted(chain(*jobs), key=lambda job: -job.start.subproblem.effort)
        anneals = workers.map(self._run_part, self._annealers, waiting)
        done = dict(zip(map(id, waiting), anneals, strict=True))
        pieces = [
            (one.subproblem, [done[id(job)] for job in own])
            for one, own in zip(batch, jobs, strict=True)
        ]
        return workers.map(self._joined, self._annealers, pieces)

    def _jobs_of_parts(self, start: Individual) -> list[_Job]:
        goal: Subproblem = start.subproblem
        context = self._context
        if goal.parts == 1:
            return [_Job(start, context.rng.getrandbits(64))]
        parts = parts_of(start, goal.parts, self._near, context.rng)
        # Parts know nothing of each other, so they must not take the same spare vehicle.
        count = route_count(start)
        has_plenty = context.problem.fleet - count >= (count if goal.opens_routes else len(parts))
        has_plenty &= context.problem.type_count == context.problem.days == 1
        jobs = []
        for at, (plan, tasks) in enumerate(parts):
            has_spare = at == 0 or has_plenty
            spare, opens = goal.more_routes * has_spare, goal.opens_routes and has_spare
            plan.subproblem = goal._replace(part=tasks, more_routes=spare, opens_routes=opens)
            jobs.append(_Job(plan, context.rng.getrandbits(64)))
        return jobs

    def _run_part(self, annealer: Annealer, job: _Job) -> Annealed:
        """The whole has no feasible plan unless every part has one, so a copy may be mended."""
        annealed, goal = self._run_now(annealer, job), job.start.subproblem
        if annealed.met or not goal.part:
            return annealed
        start, effort = clone(annealed.last), int(goal.effort * _MENDING_SHARE)
        start.subproblem = goal._replace(penalties=firm(self._context.cost_bound), effort=effort)
        return annealed._replace(met=self._run_now(annealer, _Job(start, job.seed)).met)

    def _joined(self, annealer: Annealer, pieces: tuple[Subproblem, list[Annealed]]) -> Annealed:
        goal, anneals = pieces
        if goal.parts == 1:
            return anneals[0]
        whole = joined([(one.last, one.subproblem.part) for one in anneals])
        # That for overload rises slowly, so one part that needs more must raise it for all.
        of_load, *others = zip(*(one.penalties for one in anneals), strict=True)
        whole.subproblem = Subproblem((fmean(of_load), *map(geometric_mean, others)), is_chain=True)
        priced = self._run_now(annealer, _Job(whole, 0))
        if priced.last.excess and all(one.met for one in anneals):
            # All parts seldom end feasible at once.
            safe = joined([(one.met[0], one.subproblem.part) for one in anneals])
            safe.subproblem = Subproblem(firm(self._context.cost_bound), is_chain=True)
            priced = priced._replace(met=self._run_now(annealer, _Job(safe, 0)).met)
        return priced._replace(subproblem=goal)

    def _run(self, annealer: Annealer, job: _Job) -> Annealed:
        goal: Subproblem = job.start.subproblem
        if self._context.budget.must_hurry():
            if front := self._archive.members:  # even completing a plan can take long
                return Annealed(goal, front[0], [], goal.penalties)
            job.start.subproblem = goal._replace(effort=0)
        job.start.marks = job.start.marks or Splitter(self._context.problem).split(job.start)
        return self._run_now(annealer, job)

    def _run_now(self, annealer: Annealer, job: _Job) -> Annealed:
        start, seed = job
        goal: Subproblem = start.subproblem
        homes = list[int]()
        if self._context.homes and goal.part:
            homes = self._context.homes.of_routes(start)
        elif self._context.homes:
            # Without an anneal, nothing else would bring the changes within their limit.
            most = None if goal.effort else self._context.rules.most_changes
            start, homes = self._context.homes.housed(start, most)
        known = self._archive.points
        last, met, penalties = annealer.run(start, start.marks, goal, known, seed, homes)
        plans = [self._individual(*plan) for plan in met]
        largest = self._context.largest_penalty
        if largest is not None and (goal.effort or goal.is_chain) and not goal.part:
            plans = [one for draft in plans for one in self._finish(annealer, draft).met]
        # A higher one would take long to come down again.
        penalties = tuple(min(one, max(1, last[2], 2 * (largest or 0))) for one in penalties)
        return Annealed(goal, self._individual(*last), plans, penalties)

    def _individual(
        self,
        genes: list[int],
        marks: bytes,
        cost: int,
        balance: float,
        overlap: int,
        longest: int,
        excesses: tuple[int, ...],
    ) -> Individual:
        context, individual = self._context, Individual(genes)
        rules, bound = context.rules, context.cost_bound
        individual.marks, individual.longest, individual.overlap = marks, longest, overlap
        # Overload counts first, so that a search that fails can tell which limit was in the way.
        excess = excesses[0] * (bound if context.problem.limit_count > 1 else 1)
        excess += sum(excesses[1:-1])
        if context.homes and rules.counts_changes:  # an anneal does not match its routes anew
            individual.changes = context.homes.changes(individual)
            excess += max(0, individual.changes - context.problem.most_changes)
        if "intrusion" in rules.objectives:
            individual.intrusion = context.intrusion(individual)
        balance = balance if rules.balance == "deviation" else int(balance)
        score(individual, (marks, cost, balance, excess), bound)
        return rescore(individual, self._archive.point_of(individual), bound)
