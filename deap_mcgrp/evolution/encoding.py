"""Between the model and the search: an instance goes in as arrays, and plans come out."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.evolution.individual import MODES, OPENS_ROUTE, Individual
from deap_mcgrp.model.audit import broken_rules
from deap_mcgrp.model.front import Point, non_dominated
from deap_mcgrp.model.network import Network, Way
from deap_mcgrp.model.plan import Plan, Route, Visit, as_balance, drive
from deap_mcgrp.model.rules import Rules


class Encoding:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.network, self.rules = network, rules
        self._unit = network.instance.cost_unit
        # Each task's visits and their ways, forwards and then backwards if it can be served so.
        self._sides = [
            [
                (Visit(task, *ends), network.ways[task.id, ends[0]])
                for ends in dict.fromkeys(task.ways)
                if (task.id, ends[0]) in network.ways
            ]
            for task in network.instance.tasks
        ]
        # Neighbours on a front share most of their routes.
        self._route, self._padding = cache(self._drive), cache(self.measure_padding)

    @cached_property
    def problem(self) -> Problem:
        network, rules = self.network, self.rules
        distances, (column_at, row_at) = network.distances, network.facing()
        shift = (
            None if rules.max_route_cost is None else self._unit.ticks_within(rules.max_route_cost)
        )
        # A route that has no legal way is too long, so the search needs no other rule for it.
        limits = [limit for limit in (shift, network.longest_legal) if limit is not None]
        modes = ([[way[:2] for way in ways] for _, ways in sides] for sides in self._sides)
        return Problem(
            distances,
            modes=[[*own, []][:2] for own in modes],
            column_at=column_at,
            row_at=row_at,
            cost=list(network.task_costs.values()),
            demand=list(network.demands.values()),
            capacity=network.capacity,
            fleet=rules.vehicles,
            uses_all=rules.use_all_vehicles,
            shift=min(limits, default=None),
            allows_padding=rules.padding,
            measure=rules.balance,
        )

    def route_codes(self, individual: Individual) -> list[tuple[int, ...]]:
        """A visit's code is its task's index times the most modes of any task, plus its mode."""
        marks, modes = (
            np.frombuffer(own, dtype=np.uint8)
            for own in (individual.marks, individual.marks.translate(MODES))
        )
        codes = (self.problem.most_modes * np.array(individual, dtype=np.int64) + modes).tolist()
        cuts = [*np.flatnonzero(marks & OPENS_ROUTE).tolist(), len(codes)]
        return [tuple(codes[first:stop]) for first, stop in pairwise(cuts)]

    def point(self, individual: Individual) -> Point:
        """Its objectives in the user's units."""
        balance = as_balance(individual.balance, self._unit, self.rules.balance)
        return self._unit.amount(individual.cost), balance

    def plan(self, individual: Individual) -> Plan:
        """Priced again by the model, which shares no code with the kernels, but for padding."""
        routes = self.route_codes(individual)
        padding = self._unit.amount(sum(map(self._padding, routes)))
        return Plan(tuple(map(self._route, routes)), self._unit, self.rules.balance, padding)

    def verified_plans(self, front: Iterable[Individual]) -> list[Plan]:
        plans = []
        for individual in front:
            plan, (cost, balance) = self.plan(individual), self.point(individual)
            faults = list(broken_rules(self.network, plan, self.rules))
            slack = 1e-9 if self.rules.balance == "deviation" else 0  # which alone is a fraction
            agrees = plan.cost == cost and math.isclose(plan.balance, balance, rel_tol=slack)
            if faults or not agrees:
                raise AssertionError(f"the search misjudged a plan: {faults or (cost, balance)}")
            plans.append(plan)
        # Two deviations may differ only beyond the decimals that are written.
        return non_dominated(plans, lambda plan: (plan.cost, plan.balance))

    def with_padding(self, plan: Plan) -> Plan:
        """For a plan from a file. No route may have more visits than there are tasks."""
        routes = map(self._codes_of, plan.routes)
        return replace(plan, padding=self._unit.amount(sum(map(self._padding, routes))))

    def measure_padding(self, codes: tuple[int, ...]) -> int:
        return self._trimmer.trimmed(codes)[1]

    def trimmed(self, route: Route) -> Route:
        """The same tasks in their best order."""
        return self._drive(self._trimmer.trimmed(self._codes_of(route))[0])

    def _codes_of(self, route: Route) -> tuple[int, ...]:
        ways = self.network.cheapest_ways(route.visits)[1]
        return tuple(map(self._codes.__getitem__, zip(route.visits, ways, strict=True)))

    @cached_property
    def _codes(self) -> dict[tuple[Visit, Way], int]:
        codes: dict[tuple[Visit, Way], int] = {}
        for task, sides in enumerate(self._sides):
            modes = ((visit, way) for visit, ways in sides for way in ways)
            codes |= {mode: code for code, mode in enumerate(modes, task * self.problem.most_modes)}
        return codes

    @cached_property
    def _visits(self) -> dict[int, Visit]:
        return {code: visit for (visit, _), code in self._codes.items()}

    @cached_property
    def _trimmer(self) -> Trimmer:
        return Trimmer(self.problem)

    def _drive(self, codes: tuple[int, ...]) -> Route:
        return drive(self.network, map(self._visits.__getitem__, codes))
