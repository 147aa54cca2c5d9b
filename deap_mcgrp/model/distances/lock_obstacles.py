"""Why today's locks cannot be kept: which route is in the way, and which limit."""

from collections import defaultdict
from collections.abc import Iterator

from deap_mcgrp.model.amounts.quantities import counted, spoken
from deap_mcgrp.model.distances.completing import completed
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.distances.obstacles import fleet_of, lone_costs
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.start import StartRoute
from deap_mcgrp.model.town.fleet import of_kind
from deap_mcgrp.model.town.week import written


def impossible_locks(network: Network, rules: Rules) -> Iterator[str]:
    """The reasons that can be seen without a search."""
    instance, start = network.instance, rules.binding_start
    pinned = [route for route in start.routes if route.locked] if start else []
    tasks = "tasks, of which none may change," if rules.most_changes == 0 else "locked tasks"
    for route in pinned:
        for cause in _beyond_vehicle(network, rules, route):
            yield f"route {route.label(instance.days)}'s {tasks} {cause}"
    days = defaultdict(list)
    for task, day in ((task, route.day) for route in pinned for task in route.locked):
        days[task].append(day)
    for task in (task for task in days if not instance.may_have(task, days[task])):
        own = written(instance.days, sorted(days[task]))
        yield f"the {tasks} include {task} on the days {own}, which fit none of its patterns"
    for day in sorted({route.day for route in pinned}):
        yield from _beyond_fleet(network, rules, [one for one in pinned if one.day == day])
    free = len(instance.work) - sum(len(route.locked) for route in pinned)
    most = (rules.vehicles or 0) * (len(instance.days) or 1)
    if pinned and rules.use_all_vehicles and len(pinned) + free < most:
        yield (
            f"{counted(len(pinned), 'locked route')} and {counted(free, 'free task')} cannot keep "
            f"all of {fleet_of(instance, rules.vehicles)} in use"
        )


def _beyond_vehicle(network: Network, rules: Rules, route: StartRoute) -> Iterator[str]:
    instance, vehicle = network.instance, network.instance.vehicle_named[route.vehicle]
    demands = [instance.demand_ticks[task] for task in route.locked]
    load = instance.demand_unit.amount(max(demands) if instance.facilities else sum(demands))
    if load > vehicle.capacity:
        yield f"have a demand of {load}, over the capacity of {vehicle.capacity}{of_kind(vehicle)}"
    if (most := instance.duty_of(vehicle).max_tasks) is not None and len(route.locked) > most:
        yield f"number {len(route.locked)}, over the max_tasks of {most}{of_kind(vehicle)}"
    alone = lone_costs(network, vehicle)
    locked = {*route.locked} if instance.is_site_dependent else ()
    for task in (task for task in instance.tasks if task.id in locked):
        if ban := instance.access.ban(task, vehicle):
            yield f"include {task.id}, which {ban}"
    for key in (key for key in route.locked if key not in alone):
        yield f"include {key}, which its vehicle{of_kind(vehicle)} cannot get to"
        return
    for key, node in route.in_order:
        if node is not None and (key, node) not in network.passages:
            yield f"include {key}, which cannot be served from {node}"
    unit, shift = instance.cost_unit, rules.shift_of(vehicle)
    least = max(*(alone[task] for task in route.locked), _least_cost(network, route))
    if network.longest_legal is not None and least > network.longest_legal:
        yield "have no legal way through them in their locked order"
    elif shift is not None and least > unit.ticks_within(shift):
        cost, limit = (spoken(one, instance.units.cost) for one in (unit.amount(least), shift))
        yield f"cost at least {cost}, over the max route cost of {limit}{of_kind(vehicle)}"


def _least_cost(network: Network, route: StartRoute) -> int:
    instance, work = network.instance, sum(network.task_costs[task] for task in route.locked)
    # With turns, a way by a facility may be the cheaper one, since a vehicle turns round there.
    # With a matrix, so may one by another task. With a clock, the cheapest may not be given.
    has_shortcuts = instance.matrix or (instance.facilities and instance.has_turns)
    if not route.in_order or has_shortcuts or instance.has_clock:
        return work
    tasks = {task.id: task for task in instance.tasks}
    listed = [(tasks[task], node) for task, node in route.in_order]
    in_order = completed(network, instance.vehicle_named[route.vehicle], listed, ())
    return max(work, instance.cost_unit.ticks(in_order.cost))


def _beyond_fleet(network: Network, rules: Rules, pinned: list[StartRoute]) -> Iterator[str]:
    instance = network.instance
    why = "no task may change" if rules.most_changes == 0 else "they have locked tasks"
    limits = [(pinned, rules.vehicles, "")]
    for name in dict.fromkeys(route.vehicle for route in pinned):
        own, vehicle = [one for one in pinned if one.vehicle == name], instance.vehicle_named[name]
        limits.append((own, vehicle.count, f" of the kind {name}"))
    for routes, most, kind in limits:
        if most is not None and len(routes) > most:
            labels = ", ".join(route.label(instance.days) for route in routes)
            limit = counted(most, "vehicle") + kind
            yield f"routes {labels} must all stay, since {why}, but the limit is {limit}"
