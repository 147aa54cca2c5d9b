"""What the user is warned of before a search."""

from collections.abc import Iterator

from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.lone_points import are_lone_points

GRAVE_LOSS = 0.1  # of a town's work
WHERE_LISTED = "Its dropped.csv, or a warning when it is read, lists what was left out"


def loss_note(share: float) -> str:
    return f"{f'{share:.1%}' if share >= 0.0005 else 'under 0.1%'} of the town's work is in no plan"


def doubts(instance: Instance, rules: Rules) -> Iterator[str]:
    """Requests that can be met, but may not be what was meant."""
    if instance.lost_share > GRAVE_LOSS:
        yield f"{loss_note(instance.lost_share).upper()}. {WHERE_LISTED}"
    for load in instance.further_loads:
        unlimited = [one for one in instance.vehicle_types if one.name not in load.capacities]
        for vehicle in unlimited[:1]:
            who = vehicle.name if load.capacities else "the fleet"
            yield f"{who} has no capacity:{load.name}, so that load is NOT LIMITED"
    if rules.compact and are_lone_points(instance.tasks) and not instance.lone_points:
        yield "most tasks are lone points, which can be made compact only if all have coordinates"
    for vehicle in instance.vehicle_types if instance.tips else ():
        if not vehicle.stops:
            yield f"{vehicle.name} may use no tip, so it can serve NOTHING"
    has_service = any(task.service_cost for task in instance.tasks)
    if rules.service_cost and not (has_service or instance.counts_service):
        yield "no task has a service cost to count"
    has_shift = any(rules.shift_of(vehicle) is not None for vehicle in instance.vehicle_types)
    if has_service and not rules.service_cost and has_shift:
        yield (
            "service costs are not counted, so a route may really take more than the max route "
            "cost; --service-cost counts them"
        )
    costs = instance.units.cost
    if rules.balance_of == "time" and costs and not instance.clock.name:
        yield f"no unit of time is stated, so a street without a time takes its cost, in {costs}"
    if rules.balance_of == "load" and not instance.demand:
        yield "no task has a demand, so all loads are even; --balance-of tasks counts the tasks"
    if rules.max_route_cost not in (None, instance.max_route_cost) and all(
        vehicle.max_route_cost is not None for vehicle in instance.vehicle_types
    ):
        yield "every vehicle has a max route cost of its own, so --max-route-cost is not used"
