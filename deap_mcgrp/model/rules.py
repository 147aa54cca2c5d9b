"""What a plan must obey beyond the instance itself, and requests that no plan can meet."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.units import Amount

MEASURES = {
    "range": "longest route minus shortest",
    "longest": "the longest route",
    "deviation": "mean absolute deviation",
}


@dataclass(frozen=True)
class Rules:
    vehicles: int | None = None
    use_all_vehicles: bool = False
    max_route_cost: Amount | None = None
    service_cost: bool = False
    balance: str = "range"
    padding: bool = True  # whether it is allowed
    turn_costs: str | None = None  # in place of the instance's own


RULES = tuple(rule.name for rule in fields(Rules))


def impossibilities(network: Network, rules: Rules) -> Iterator[str]:
    """The reasons that can be seen without a search."""
    instance, fleet, shift = network.instance, rules.vehicles, rules.max_route_cost
    if fleet is not None and fleet * network.capacity < sum(network.demands.values()):
        yield (
            f"{fleet} vehicles of capacity {instance.capacity} "
            f"cannot carry a demand of {instance.demand}"
        )
    if rules.use_all_vehicles and fleet is not None and fleet > len(instance.tasks):
        yield f"{len(instance.tasks)} tasks cannot keep all of {fleet} vehicles in use"
    if shift is None or not instance.tasks:
        return
    unit = instance.cost_unit
    farthest = max(network.lone_trips, key=network.lone_trips.__getitem__)
    if (trip := network.lone_trips[farthest]) > unit.ticks_within(shift):
        yield (
            f"a route for task {farthest} alone costs {unit.amount(trip)}, "
            f"over the max route cost of {shift}"
        )
    work = sum(network.task_costs.values())
    if fleet is not None and work > fleet * unit.ticks_within(shift):
        yield (
            f"the tasks alone cost {unit.amount(work)}, more than "
            f"{fleet} vehicles can do within the max route cost of {shift}"
        )


def doubts(instance: Instance, rules: Rules) -> Iterator[str]:
    """Requests that can be met, but may not be what was meant."""
    has_service = any(task.service_cost for task in instance.tasks)
    if rules.service_cost and not (has_service or instance.counts_service):
        yield "no task has a service cost to count"
    if has_service and not rules.service_cost and rules.max_route_cost is not None:
        yield (
            "service costs are not counted, so a route may really take more than the max route "
            "cost; --service-cost counts them"
        )
