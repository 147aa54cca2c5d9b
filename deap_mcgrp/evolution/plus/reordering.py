"""Puts a route's own tasks in the best order that a short anneal finds."""

from functools import cached_property
from operator import gt

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.decomposition import joined
from deap_mcgrp.evolution.plus.front import NO_POINTS
from deap_mcgrp.evolution.plus.local_search import new_annealer
from deap_mcgrp.evolution.plus.subproblems import Subproblem, first_penalties
from deap_mcgrp.model.audit.faults import delays, route_faults
from deap_mcgrp.model.distances.completing import completed
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route

_NEIGHBOURS = 64
_EFFORT_A_TASK = 500
_TEMPERATURES = 0.2, 0.01  # times the route's cost per task
_MOST_TRIMMED_EXACTLY = 12  # tasks


class Reordering:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding.starting_from(None) if encoding.homes else encoding
        self._network = encoding.network

    def best(self, route: Route) -> Route:
        instance = self._network.instance
        vehicle = instance.vehicle_named[route.vehicle]
        one_trip = completed(self._network, vehicle, [visit[:2] for visit in route.visits], ())
        tasks = [(visit.task, None) for visit in self._encoding.padding.trimmed(one_trip).visits]
        found = [route, self._encoding.padding.trimmed(completed(self._network, vehicle, tasks))]
        if self._network.stops or instance.has_clock or len(tasks) > _MOST_TRIMMED_EXACTLY:
            found.append(self._encoding.padding.trimmed(self._annealed(found[-1])))
        return min(found, key=lambda one: (any(delays(instance, one)), one.cost)).on(route.day)

    def _annealed(self, route: Route) -> Route:
        encoding, size = self._encoding, len(route.visits)
        start = encoding.individual(Plan.of(encoding.instance, [route], encoding.rules))
        scale = max(1, self._network.instance.cost_unit.ticks(route.cost)) / size
        hot, cool = (scale * share for share in _TEMPERATURES)
        goal = Subproblem(first_penalties(encoding.bound), _EFFORT_A_TASK * size, hot, cool)
        goal = goal._replace(two_opt_share=0.5, least_load_penalty=encoding.bound)
        goal = goal._replace(part=size, keeps_tasks=True)
        (genes, marks, *_), _, _ = self._annealer.run(start, start.marks, goal, NO_POINTS, 0)
        last = Individual(genes)
        last.marks = marks
        (found,) = encoding.plan(joined([(last, size)])).routes
        faults = (
            list(route_faults(encoding.instance, one, encoding.rules)) for one in (found, route)
        )
        return route if gt(*map(len, faults)) else found  # as it would be for leaving out a stop

    @cached_property
    def _annealer(self) -> Annealer:
        return new_annealer(self._encoding.problem, Neighbours(self._encoding.problem, _NEIGHBOURS))
