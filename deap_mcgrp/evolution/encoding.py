"""Between the model and the search: an instance goes in as arrays, and plans come out."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from threading import get_ident
from typing import NamedTuple

import numpy as np

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.evolution.individual import (
    LOOSE,
    MARKS,
    MODES,
    OPENS_ROUTE,
    Individual,
    score,
    score_overlap,
)
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.audit.audit import broken_rules, gap_faults
from deap_mcgrp.model.distances.network import Network, Way
from deap_mcgrp.model.distances.obstacles import lone_costs
from deap_mcgrp.model.plans.front import Point, non_dominated
from deap_mcgrp.model.plans.plan import (
    Plan,
    Route,
    Stop,
    Visit,
    as_balance,
    cheapest_ways,
    drive,
    in_order,
)
from deap_mcgrp.model.plans.rules import Rules, workload_unit
from deap_mcgrp.model.town.fleet import Vehicle


class Day(NamedTuple):
    """A route as the kernels know it."""

    codes: tuple[int, ...]  # a task's index times the most modes of any task, plus its mode
    kind: int = 0
    stops: tuple[Stop, ...] = ()  # between its trips


class Verified(NamedTuple):
    plans: list[Plan]  # those that keep every rule, with the audit's figures
    misjudged: list[str]  # where the search and the audit disagree, which is our bug


class Encoding:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.network, self.rules = network, rules
        self._unit, self._vehicles = network.instance.cost_unit, network.instance.vehicle_types
        self._workload_unit = workload_unit(network.instance, rules)
        self._facilities = list(network.stops)
        self._closings = [network.closings[vehicle.ends] for vehicle in self._vehicles]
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
        self._trimmers: dict[int, Trimmer] = {}

    @cached_property
    def problem(self) -> Problem:
        network, rules = self.network, self.rules
        distances, (column_at, row_at) = network.distances, network.facing()
        modes = ([[way[:2] for way in ways] for _, ways in sides] for sides in self._sides)
        return Problem(
            distances,
            modes=[[*own, []][:2] for own in modes],
            column_at=column_at,
            row_at=row_at,
            cost=list(network.task_costs.values()),
            demand=list(network.demands.values()),
            vehicle_types=list(map(self._vehicle_type, self._vehicles)),
            facilities=[way[:2] for way in network.stops.values()],
            fleet=rules.vehicles,
            uses_all=rules.use_all_vehicles,
            # It cannot make loads or counts more even, so it would be mere waste.
            allows_padding=rules.padding and rules.balance_of == "cost",
            measure=rules.balance,
            balance_of=rules.balance_of,
            corners=[task[1:3] for task in network.instance.tasks] if rules.compact else None,
        )

    def _vehicle_type(self, vehicle: Vehicle) -> tuple[int | None, int, int, int, int | None, int]:
        network, shift = self.network, self.rules.shift_of(vehicle)
        # A route that has no legal way is too long, so the search needs no other rule for it.
        limits = None if shift is None else self._unit.ticks_within(shift), network.longest_legal
        limit = min((limit for limit in limits if limit is not None), default=None)
        column, row, _ = network.closings[vehicle.ends]
        capacity = network.instance.demand_unit.ticks(vehicle.capacity)
        return vehicle.count, row, column, capacity, limit, self._unit.ticks(vehicle.fixed_cost)

    @property
    def least_longest(self) -> int:
        """No plan's largest workload is below this."""
        if self.rules.balance_of != "cost":
            return max(self.network.demands.values(), default=0) if self._is_of_load else 1
        costs = [lone_costs(self.network, vehicle) for vehicle in self._vehicles]
        tasks = self.network.task_costs
        return max((min(own[name] for own in costs if name in own) for name in tasks), default=0)

    @property
    def bound(self) -> int:
        """Above each objective of any plan."""
        overlap = 2 * len(self._sides) * self.rules.compact
        workload = self._fixed_workload if self.rules.balance_of != "cost" else 0
        return max(self.network.cost_bound, 1 + overlap, 1 + workload)

    def total_workload(self, individual: Individual) -> int:
        """Of all its routes."""
        if self.rules.balance_of != "cost":
            return self._fixed_workload
        if not any(vehicle.fixed_cost for vehicle in self._vehicles):
            return individual.cost
        fixed_costs = (self._vehicles[day.kind].fixed_cost for day in self.days(individual))
        return individual.cost - sum(map(self._unit.ticks, fixed_costs))

    @property
    def _is_of_load(self) -> bool:
        return self.rules.balance_of == "load"

    @cached_property
    def _fixed_workload(self) -> int:
        demands = self.network.demands
        return sum(demands.values()) if self._is_of_load else len(demands)

    def days(self, individual: Individual) -> list[Day]:
        size = len(individual)
        own, origins = individual.marks[:size], individual.marks[size:]
        marks, modes = (np.frombuffer(row, dtype=np.uint8) for row in (own, own.translate(MODES)))
        codes = (self.problem.most_modes * np.array(individual, dtype=np.int64) + modes).tolist()
        spans = pairwise([*np.flatnonzero(marks & OPENS_ROUTE).tolist(), size])
        if not origins:
            return [Day(tuple(codes[first:stop])) for first, stop in spans]
        days = []
        for first, stop in spans:
            kind, *visited = origins[first:stop]
            stops = (Stop(at, self._facilities[n - 1]) for at, n in enumerate(visited, 1) if n)
            days.append(Day(tuple(codes[first:stop]), kind, tuple(stops)))
        return days

    def point(self, individual: Individual) -> Point:
        """Its objectives in the user's units."""
        balance = as_balance(individual.balance, self._workload_unit, self.rules.balance)
        return self._unit.amount(individual.cost), balance

    def points(self, front: Iterable[Individual]) -> list[Point]:
        """The front of cost and balance alone."""
        points = list(map(self.point, front))
        return non_dominated(points, tuple) if self.rules.compact else points

    def plan(self, individual: Individual, workers: Workers | None = None) -> Plan:
        """Priced again by the model, which shares no code with the kernels, but for padding."""
        days = self.days(individual)
        padding = sum((workers.each if workers else map)(self._padding, days))
        return Plan.of(self.network, map(self._route, days), self.rules, padding)

    def individual(self, plan: Plan) -> Individual:
        """Tasks that the plan lacks are marked as loose. It may serve none twice."""
        days = list(map(self._day_of, plan.routes))
        genes, marks, origins = list[int](), bytearray(), bytearray()
        for codes, kind, stops in days:
            first = len(genes)
            genes += (code // self.problem.most_modes for code in codes)
            marks += bytes(MARKS[code % self.problem.most_modes] for code in codes)
            origins += bytes([kind]).ljust(len(codes), b"\0")
            marks[first] |= OPENS_ROUTE
            for after, node in stops:
                origins[first + after] = 1 + self._facilities.index(node)
        loose = sorted(set(range(len(self._sides))).difference(genes))
        marks += bytes([LOOSE] * len(loose))
        marks += origins.ljust(len(marks), b"\0") if any(origins) else b""
        individual = Individual(genes + loose)
        individual.marks = bytes(marks)
        return individual

    def scored(self, plan: Plan) -> Individual:
        """Of a plan that serves each task once. It is priced with the shortest deadheading."""
        plan = self.plan(individual := self.individual(plan))
        excess = any(broken_rules(self.network, plan, self.rules))
        figures = self._unit.ticks(plan.cost), plan.balance_ticks, int(excess)
        score(individual, (individual.marks, *figures), self.bound)
        individual.longest = max(plan.workloads, default=0)
        if self.rules.compact:
            score_overlap(individual, plan.overlap, self.bound)
        return individual

    def verified(self, front: Iterable[Individual], workers: Workers) -> Verified:
        plans, misjudged = [], []
        for individual in front:
            plan, (cost, balance) = self.plan(individual, workers), self.point(individual)
            faults = [
                *gap_faults(self.network, plan),
                *broken_rules(self.network, plan, self.rules),
            ]
            slack = 1e-9 if self.rules.balance == "deviation" else 0  # which alone is a fraction
            agrees = plan.cost == cost and math.isclose(plan.balance, balance, rel_tol=slack)
            if faults:
                misjudged.append(faults[0])
                continue
            if not agrees or (self.rules.compact and plan.overlap != individual.overlap):
                believed = (cost, balance, individual.overlap)[: 2 + self.rules.compact]
                misjudged.append(f"{believed} is really {plan.objectives(self.rules.compact)}")
            plans.append(plan)
        # Two deviations may differ only beyond the decimals that are written.
        plans = non_dominated(plans, lambda plan: plan.objectives(self.rules.compact))
        return Verified(plans, misjudged)

    def with_padding(self, plan: Plan) -> Plan:
        """For a plan from a file. No route may have more visits than there are tasks."""
        days = map(self._day_of, plan.routes)
        return replace(plan, padding=self._unit.amount(sum(map(self._padding, days))))

    def measure_padding(self, day: Day) -> int:
        return sum(saved for _, saved in self._trimmed_trips(day))

    def trimmed(self, route: Route) -> Route:
        """Each trip's tasks in their best order."""
        trips = self._trimmed_trips(day := self._day_of(route))
        return self._drive(day._replace(codes=tuple(code for own, _ in trips for code in own)))

    def _trimmed_trips(self, day: Day) -> Iterator[tuple[tuple[int, ...], int]]:
        start = closing = self._closings[day.kind]
        first = 0
        for after, node in day.stops:
            stop = self.network.stops[node]
            yield self._trimmer.trimmed(day.codes[first:after], start.row, stop.column)
            first, start = after, stop
        yield self._trimmer.trimmed(day.codes[first:], start.row, closing.column)

    def _day_of(self, route: Route) -> Day:
        vehicle = self.network.instance.vehicle_named[route.vehicle]
        ways = cheapest_ways(self.network, vehicle, route.visits, route.stops)[1]
        modes = zip(in_order(route.visits, route.stops), ways, strict=True)
        codes = tuple(self._codes[one, way] for one, way in modes if isinstance(one, Visit))
        between = (stop for stop in route.stops if 0 < stop.after < len(codes))
        return Day(codes, self._vehicles.index(vehicle), tuple(between))

    @cached_property
    def _codes(self) -> dict[tuple[Visit, Way], int]:
        codes: dict[tuple[Visit, Way], int] = {}
        for task, sides in enumerate(self._sides):
            modes = ((visit, way) for visit, ways in sides for way in ways)
            codes |= {mode: code for code, mode in enumerate(modes, task * self.problem.most_modes)}
        return codes

    @cached_property
    def _modes(self) -> dict[int, tuple[Visit, Way]]:
        return {code: mode for mode, code in self._codes.items()}

    @property
    def _trimmer(self) -> Trimmer:
        """Each thread has its own."""
        if (thread := get_ident()) not in self._trimmers:
            self._trimmers[thread] = Trimmer(self.problem)
        return self._trimmers[thread]

    def _drive(self, day: Day) -> Route:
        network, vehicle, stops = self.network, self._vehicles[day.kind], day.stops
        if network.instance.tips:
            last = network.last_tip(self._modes[day.codes[-1]][1].row, vehicle)
            stops += (Stop(len(day.codes), last),)
        return drive(network, [self._modes[code][0] for code in day.codes], stops, vehicle)
