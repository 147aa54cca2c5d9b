"""Between the model and the search: an instance goes in as arrays, and plans come out."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.evolution.individual import OPENS_ROUTE, REVERSED, Individual
from deap_mcgrp.model.audit import broken_rules
from deap_mcgrp.model.front import Point, non_dominated
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan, Route, Visit, as_balance, drive
from deap_mcgrp.model.rules import Rules


def route_codes(individual: Individual) -> list[tuple[int, ...]]:
    """A visit's code is twice its task's index, plus 1 if it is reversed."""
    marks = np.frombuffer(individual.marks, dtype=np.uint8)
    codes = (2 * np.array(individual, dtype=np.int64) + (marks & REVERSED)).tolist()
    cuts = [*np.flatnonzero(marks & OPENS_ROUTE).tolist(), len(codes)]
    return [tuple(codes[first:stop]) for first, stop in pairwise(cuts)]


class Encoding:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.network, self.rules = network, rules
        self._unit = network.instance.cost_unit
        self._visits = [
            Visit(task, *task.ways[way]) for task in network.instance.tasks for way in (0, -1)
        ]
        # Neighbours on a front share most of their routes.
        self._route, self._padding = cache(self._drive), cache(self.measure_padding)

    @cached_property
    def problem(self) -> Problem:
        network, rules, tasks = self.network, self.rules, self.network.instance.tasks
        shift = rules.max_route_cost
        return Problem(
            network.distances,
            start=network.starts,
            end=network.ends,
            two_way=[task.two_way and task.start != task.end for task in tasks],
            cost=list(network.task_costs.values()),
            demand=list(network.demands.values()),
            capacity=network.capacity,
            fleet=rules.vehicles,
            uses_all=rules.use_all_vehicles,
            shift=None if shift is None else self._unit.ticks_within(shift),
            allows_padding=rules.padding,
            measure=rules.balance,
        )

    def point(self, individual: Individual) -> Point:
        """Its objectives in the user's units."""
        balance = as_balance(individual.balance, self._unit, self.rules.balance)
        return self._unit.amount(individual.cost), balance

    def plan(self, individual: Individual) -> Plan:
        """Priced again by the model, which shares no code with the kernels, but for padding."""
        routes = route_codes(individual)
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
        routes = (tuple(map(self._codes.__getitem__, route.visits)) for route in plan.routes)
        return replace(plan, padding=self._unit.amount(sum(map(self._padding, routes))))

    def measure_padding(self, codes: tuple[int, ...]) -> int:
        return self._trimmer.trimmed(codes)[1]

    @cached_property
    def _codes(self) -> dict[Visit, int]:
        return {visit: code for code, visit in enumerate(self._visits)}

    @cached_property
    def _trimmer(self) -> Trimmer:
        return Trimmer(self.problem)

    def _drive(self, codes: tuple[int, ...]) -> Route:
        return drive(self.network, map(self._visits.__getitem__, codes))
