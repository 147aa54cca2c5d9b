"""Makes a given plan whole and feasible, and changes as little of it as it can."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.plus.front import NO_POINTS
from deap_mcgrp.evolution.plus.local_search import new_annealer
from deap_mcgrp.evolution.plus.subproblems import Subproblem, firm
from deap_mcgrp.model.audit.faults import gap_faults, late_tasks, route_faults
from deap_mcgrp.model.distances.completing import Listed, completed
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Task

_NEIGHBOURS = 32
_COLD = 1e-6
_ALL = 2**31 - 1
# Each attempt's effort and spare routes. With no effort, it only inserts the tasks left out.
_ATTEMPTS = ((0, 0), (1_000, 0), (10_000, 0), (0, _ALL), (10_000, _ALL), (200_000, _ALL))


def repaired(encoding: Encoding, plan: Plan) -> Plan:
    """It serves every task that it must, but may still break a limit."""
    start = encoding.individual(replace(plan, routes=tuple(_feasible_parts(encoding, plan))))
    homes = list[int]()
    if encoding.homes:
        start, homes = encoding.homes.housed(start)
    annealer = new_annealer(encoding.problem, Neighbours(encoding.problem, _NEIGHBOURS))
    for effort, spare in _ATTEMPTS:
        goal = Subproblem(firm(encoding.bound), effort, _COLD, _COLD, more_routes=spare)
        last, met, _ = annealer.run(start, start.marks, goal, NO_POINTS, 0, homes)
        genes, marks, *_ = met[-1] if met and any(last[-1]) else last
        if met:
            break
    found = Individual(genes)
    found.marks = marks
    return encoding.plan(found)


def _feasible_parts(encoding: Encoding, plan: Plan) -> Iterator[Route]:
    """Each route without the tasks that an earlier one serves, and those that it cannot take."""
    network, instance, served = encoding.network, encoding.instance, Counter[str]()
    for route in plan.routes:
        vehicle = instance.vehicle_named[route.vehicle]
        tasks: list[Listed] = []
        for task, start, _ in route.visits:
            if served[task.id] < instance.visits(task.id) and _suits(instance, vehicle, task):
                tasks.append((task, start if (task.id, start) in network.passages else None))
                served[task.id] += 1
        tasks = _without_the_late(encoding, vehicle, tasks)
        if count := _most_that_fit(encoding, vehicle, tasks):
            kept = completed(network, vehicle, tasks[:count])
            yield replace(kept, number=route.number, day=route.day)


def _suits(instance: Instance, vehicle: Vehicle, task: Task) -> bool:
    if task.id in instance.hopeless:
        return False
    return not instance.is_site_dependent or instance.access.is_able(vehicle, task)


def _without_the_late(encoding: Encoding, vehicle: Vehicle, tasks: list[Listed]) -> list[Listed]:
    """So that one missed window does not cost a route all its later tasks."""
    instance = encoding.instance
    while tasks and instance.has_clock:
        route = completed(encoding.network, vehicle, tasks)
        if (late := next(late_tasks(instance, route), None)) is None:
            break
        tasks = [listed for listed in tasks if listed[0] != late]
    return tasks


def _most_that_fit(encoding: Encoding, vehicle: Vehicle, tasks: list[Listed]) -> int:
    network, rules = encoding.network, encoding.rules

    def is_too_many(count: int) -> bool:
        route = completed(network, vehicle, tasks[:count])
        has_gap = any(gap_faults(network, Plan.of(network.instance, [route], rules)))
        return has_gap or any(route_faults(network.instance, route, rules))

    if tasks and not is_too_many(len(tasks)):
        return len(tasks)
    return bisect_left(range(1, len(tasks)), True, key=is_too_many)
