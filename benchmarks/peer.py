"""PyVRP on an MCGRP instance, for cost alone.

A node or arc task is a client, and an edge is a required group of two. The distance to a client
is the deadheading to its start plus its traversal. A tip is a reload depot, and a shift is a
limit on the distance.
"""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from deap_mcgrp import Instance, Parameters
from deap_mcgrp.evolution.parameters import rules_of
from deap_mcgrp.model.audit.faults import broken_rules
from deap_mcgrp.model.audit.pricing import drive
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Stop, Visit


def pyvrp_cost(instance: Instance, seconds: float, seed: int) -> int | None:
    """None if its plan is infeasible, which our model checks. Building its data is free."""
    network, rules = Network(instance), rules_of(Parameters(), instance)
    visits = [Visit(task, *way) for task in instance.tasks for way in task.ways]
    data = _problem(network, visits, rules)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    plan = Plan.of(instance, (_route(network, visits, route) for route in best.routes()), rules)
    return None if any(broken_rules(instance, plan, rules)) else plan.cost


def _problem(network, visits, rules):
    instance, depots = network.instance, [*network.closings.values(), *network.stops.values()]
    clients, groups = [], []
    for task in instance.tasks:
        options = {"required": False, "group": len(groups)} if task.two_way else {}
        if task.two_way:
            groups.append(pyvrp.ClientGroup([len(clients), len(clients) + 1]))
        for _ in task.ways:
            place = len(depots) + len(clients)
            clients.append(pyvrp.Client(place, delivery=[task.demand], **options))
    passages = depots + [network.passages[visit.task.id, visit.start][0] for visit in visits]
    work = [0] * len(depots) + [network.task_costs[visit.task.id] for visit in visits]
    cells = np.ix_([one.row for one in passages], [one.column for one in passages])
    distances = network.distances[cells] + np.array(work)
    np.fill_diagonal(distances, 0)
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in passages],
        clients,
        [pyvrp.Depot(place) for place in range(len(depots))],
        [_vehicle_type(network, vehicle, rules) for vehicle in instance.vehicle_types],
        [distances],
        [np.zeros_like(distances)],
        groups,
    )


def _vehicle_type(network, vehicle, rules):
    depot, shift = list(network.closings).index(vehicle.name), rules.shift_of(vehicle)
    return pyvrp.VehicleType(
        vehicle.count or rules.vehicles or 2 * network.instance.demand // vehicle.capacity + 2,
        capacity=[vehicle.capacity],
        start_depot=depot,
        end_depot=depot,
        fixed_cost=vehicle.fixed_cost,
        reload_depots=[len(network.closings) + tip for tip in range(len(network.stops))],
        **({} if shift is None else {"max_distance": shift}),
    )


def _route(network, visits, route):
    vehicle, served, stops = network.instance.vehicle_types[route.vehicle_type()], [], []
    for activity in route:
        if activity.is_client():
            served.append(visits[activity.idx])
        elif (tip := activity.idx - len(network.closings)) >= 0:
            stops.append(Stop(len(served), list(network.stops)[tip]))
    if network.instance.tips:
        row = network.passages[served[-1].task.id, served[-1].start][0].row
        stops.append(Stop(len(served), network.last_tip(row, vehicle)))
    return drive(network, vehicle, served, stops)
