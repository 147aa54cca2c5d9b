"""What is known of every plan's workloads and objectives before any search, in ticks."""

from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.distances.obstacles import lone_costs
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.rules import Rules


def served_workload(instance: Instance, rules: Rules) -> int | None:
    """Of all routes, if they leave nothing out. None for cost and time, which plans differ in."""
    load = sum(instance.demand_ticks[task.id] for task in instance.work)
    return {"load": load, "tasks": len(instance.work)}.get(rules.balance_of)


def least_longest(network: Network, rules: Rules) -> int:
    """No plan's largest workload is below this."""
    instance = network.instance
    demands = {k: own for k, own in instance.demand_ticks.items() if k not in instance.penalties}
    if rules.balance_of == "time" or (instance.tasks and not demands):
        return 0
    if rules.balance_of != "cost":
        return max(demands.values(), default=0) if rules.balance_of == "load" else 1
    costs = [lone_costs(network, vehicle) for vehicle in network.instance.vehicle_types]
    return max((min(own[name] for own in costs if name in own) for name in demands), default=0)


def objective_bound(network: Network, rules: Rules) -> int:
    """Above each objective of any plan."""
    counts = 2 * len(network.instance.work) * (rules.objectives != Rules.objectives)
    workload = served_workload(network.instance, rules) or 0
    workload = network.instance.clock.bound if rules.balance_of == "time" else workload
    return max(network.cost_bound, 1 + counts, 1 + workload)
