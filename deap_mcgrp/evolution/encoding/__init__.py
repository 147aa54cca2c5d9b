"""Between the model and the search: an instance goes in as arrays, and plans come out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Self

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.routes import Routes
from deap_mcgrp.evolution.encoding.codes import Codebook
from deap_mcgrp.evolution.encoding.homes import Homes
from deap_mcgrp.evolution.encoding.marks import CodedRoute, left_out_of, marked, unmarked
from deap_mcgrp.evolution.encoding.padding import Padding
from deap_mcgrp.evolution.encoding.workloads import objective_bound, served_workload
from deap_mcgrp.evolution.individual import Individual, objectives_by
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.audit.auditor import Auditor
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import Objectives, Point, non_dominated
from deap_mcgrp.model.plans.plan import Plan, as_balance
from deap_mcgrp.model.plans.rules import Rules, workload_unit
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.plans.unserved import REASONS


class Encoding:
    """Turns individuals into plans, and plans into individuals."""

    def __init__(self, network: Network, rules: Rules) -> None:
        self.instance, self.network, self.rules = network.instance, network, rules
        self.bound = objective_bound(network, rules)
        self._codebook = Codebook(network, rules)
        self.padding = Padding(self._codebook)
        self._workload_unit = workload_unit(self.instance, rules)
        self._served_workload = served_workload(self.instance, rules)
        # Neighbours on a front share most of their routes.
        self._priced = cache(lambda one: (self.padding.measured(one), self._codebook.decoded(one)))

    @classmethod
    def of(cls, instance: Instance, rules: Rules, threads: int = 1) -> Self:
        return cls(Network(instance, rules.service_cost, threads), rules)

    def starting_from(self, start: Start | None) -> "Encoding":
        """It shares the distances."""
        return Encoding(self.network, replace(self.rules, start=start))

    @cached_property
    def auditor(self) -> Auditor:
        """All that it gets from the search is proposals of better orders, to find padding."""
        return Auditor(self.instance, self.rules, self.padding.confirmed)

    @cached_property
    def homes(self) -> Homes | None:
        start = self.rules.binding_start
        return Homes(self.instance, start) if start else None

    @property
    def problem(self) -> Problem:
        return self._codebook.problem

    def routes(self, individual: Individual) -> list[CodedRoute]:
        return unmarked(individual, self.problem.most_modes)

    def plan(self, individual: Individual, workers: Workers | None = None) -> Plan:
        """Priced again outside the kernels, though from the same table of distances."""
        # One thread decodes a route while another, which then needs no GIL, measures padding.
        priced = list((workers.each if workers else map)(self._priced, self.routes(individual)))
        padding = sum(own for own, _ in priced)
        return Plan.of(self.instance, (route for _, route in priced), self.rules, padding)

    def explained(self, plan: Plan, individual: Individual | None = None) -> Plan:
        """With the reason for each task that it leaves out. It must keep every rule."""
        if all(one.reason for one in plan.unserved):
            return plan
        own = individual or self.individual(plan)
        homes = self.homes.of_routes(own) if self.homes else []
        reasons, tasks = self._annealer.reasons(own, own.marks, homes), self.instance.work
        return plan.explained({tasks[gene].id: REASONS[at] for gene, at in reasons.items()})

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(Neighbours(self.problem, 0))

    def individual(self, plan: Plan) -> Individual:
        """Tasks that the plan lacks are marked as loose. It may serve none too often."""
        routes = self._codebook.coded(plan.routes)
        return marked(routes, self.problem.size, self.problem.most_modes)

    def point(self, individual: Individual) -> Point:
        """Its objectives in the user's units."""
        balance = as_balance(individual.balance, self._workload_unit, self.rules.balance)
        return self.instance.cost_unit.amount(individual.cost), balance

    def points(self, front: Iterable[Individual], others: Sequence[str]) -> list[Objectives]:
        """The front of cost, balance and these other figures alone."""
        counts = objectives_by(others)
        points = [(*self.point(member), *counts(member)) for member in front]
        return points if self.rules.objectives == Rules.objectives else non_dominated(points, tuple)

    def workloads(self, individual: Individual) -> list[int]:
        """Of each of its routes."""
        return self._routes.workloads(individual, individual.marks)

    def fullness(self, individual: Individual) -> float:
        """How many vehicles its work would fill, by the tightest of their limits.

        With windows, or several vehicle types, it is as many as it has.
        """
        return self._routes.fullness(individual, individual.marks)

    def intrusion(self, individual: Individual) -> int:
        """Threads may ask at once, since the kernel holds the GIL."""
        return self._routes.intrusion(individual, individual.marks)

    def served(self, individual: Individual) -> tuple[int, int]:
        """Its cost without any penalties, and how many tasks it serves for that."""
        if not (penalties := self.instance.penalties):
            return individual.cost, len(individual)
        genes, ticks = left_out_of(individual), self.instance.cost_unit.ticks
        keys = {self.instance.work[gene].id for gene in genes} | self.instance.hopeless.keys()
        forfeit = sum(ticks(penalties.get(key, 0)) for key in keys)
        return individual.cost - forfeit, len(individual) - len(genes)

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self.problem)

    def total_workload(self, individual: Individual) -> int:
        """Of all its routes."""
        vehicles = self.instance.vehicle_types
        if self.rules.balance_of == "time" or self.instance.penalties:
            return sum(self.workloads(individual))
        if self._served_workload is not None:
            return self._served_workload
        if not any(vehicle.fixed_cost for vehicle in vehicles):
            return individual.cost
        fixed_costs = (vehicles[route.kind].fixed_cost for route in self.routes(individual))
        return individual.cost - sum(map(self.instance.cost_unit.ticks, fixed_costs))
