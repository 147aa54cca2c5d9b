"""PyVRP on an MCGRP instance, for cost alone.

A node or arc task is a client, and an edge is a required group of two. The distance to a client
is the deadheading to its start plus its traversal.
"""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from deap_mcgrp import read
from deap_mcgrp.model.audit import broken_rules
from deap_mcgrp.model.network import HOME, Network
from deap_mcgrp.model.plan import Plan, Visit, drive
from deap_mcgrp.model.rules import Rules


def pyvrp_cost(name: str, seconds: float, seed: int) -> int:
    """Its plan is checked and priced by our model. The time spent building its data is free."""
    instance = read(name)
    network = Network(instance)
    visits, clients, groups = [], [], []
    for task in instance.tasks:
        ways = [(task.start, task.end), (task.end, task.start)][: 1 + task.two_way]
        options = {"required": False, "group": len(groups)} if task.two_way else {}
        if task.two_way:
            groups.append(pyvrp.ClientGroup([len(clients), len(clients) + 1]))
        for way in ways:
            visits.append(Visit(task, *way))
            clients.append(pyvrp.Client(len(visits), delivery=[task.demand], **options))

    served = [network.ways[visit.task.id, visit.start][0] for visit in visits]
    starts, ends = [HOME, *(way.column for way in served)], [HOME, *(way.row for way in served)]
    traversals = np.array([0, *(visit.task.cost for visit in visits)])
    distances = network.distances[np.ix_(ends, starts)] + traversals
    np.fill_diagonal(distances, 0)
    fleet = instance.vehicles or 2 * instance.demand // instance.capacity + 2
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in starts],
        clients,
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(fleet, capacity=[instance.capacity])],
        [distances],
        [np.zeros_like(distances)],
        groups,
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    routes = [[visits[stop.idx] for stop in route if stop.is_client()] for route in best.routes()]
    plan = Plan(tuple(drive(network, route) for route in routes))
    if faults := list(broken_rules(network, plan, Rules(instance.vehicles))):
        raise RuntimeError(f"PyVRP's plan for {name} is infeasible: {faults}")
    return plan.cost
