"""Why a request cannot be met: which limit is in the way, and by about how much."""

import math
from collections.abc import Iterator

from deap_mcgrp.model.amounts.quantities import counted, first_few
from deap_mcgrp.model.audit.faults import access_faults, delays, fleet_faults, load_faults
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import TaskError
from deap_mcgrp.model.instances.fixed_work import LEAVING_OUT, best_sum, check_fixed_work
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, trip_loads
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.start import key_of
from deap_mcgrp.model.town.fleet import Vehicle, of_kind
from deap_mcgrp.model.town.streets import Task
from deap_mcgrp.model.town.week import Days


def impossibilities(network: Network, rules: Rules) -> Iterator[str]:
    """The reasons that can be seen without a search."""
    instance, fleet = network.instance, rules.vehicles
    required = [task for task in instance.work if task.id not in instance.penalties]
    if fleet is not None and not instance.facilities:
        yield from _lack_of_capacity(network, fleet, required)
    if rules.use_all_vehicles and (fleet or 0) * (len(instance.days) or 1) > len(instance.work):
        yield f"{len(instance.work)} tasks cannot keep all of {fleet_of(instance, fleet)} in use"
    shifts = [rules.shift_of(vehicle) for vehicle in instance.vehicle_types]
    if required and (instance.fleet or shifts != [None]):
        yield from _tasks_out_of_reach(network, rules, required)
    if required and fleet is not None and None not in shifts:
        yield from _lack_of_time(network, rules, fleet, required)
    try:
        check_fixed_work(instance, fleet, rules.shift_of, rules.service_cost)
    except TaskError as error:
        yield str(error)


def fleet_of(instance: Instance, fleet: int | None) -> str:
    days = f" on {counted(len(instance.days), 'day')}" if instance.days else ""
    return counted(fleet or 0, "vehicle") + days


def lone_costs(network: Network, vehicle: Vehicle) -> dict[str, int]:
    """Of a route for each task that this vehicle can serve."""
    instance, trips = network.instance, network.lone_trips[vehicle.name]
    capacity = instance.demand_unit.ticks(vehicle.capacity)
    tasks = (one for one in instance.tasks if instance.demand_ticks[one.id] <= capacity)
    allowed = (task.id for task in tasks if not instance.access.ban(task, vehicle))
    return {key: trips[key] for key in allowed if key in trips}


def obstacle(network: Network, rules: Rules, nearest: Plan) -> str:
    """What is in the way of the plan that came nearest to feasible."""
    instance = network.instance
    costs, demands = instance.cost_unit, instance.demand_unit
    if network.longest_legal is not None and costs.ticks(nearest.longest) > network.longest_legal:
        ways = "banned turns" if instance.has_turns else "one-way streets"
        ways += " or closed streets" * bool(instance.closed_to)
        return f"the {ways}, which keep some tasks from sharing a route"
    for route in nearest.routes:
        for fault in access_faults(instance, route):
            return f"a lack of the right vehicles: in the nearest plan, a route {fault}"
    for fault in fleet_faults(instance, nearest, rules) if rules.use_all_vehicles else ():
        return f"a lack of work for every vehicle: the nearest plan has {fault}"
    if cause := _beyond_duties(instance, rules, nearest):
        return cause
    overloads, overtimes = [], []
    for route in nearest.routes:
        vehicle = instance.vehicle_named[route.vehicle]
        for load in trip_loads(instance, route):
            overloads.append((demands.ticks(load) - demands.ticks(vehicle.capacity), route))
        if (shift := rules.shift_of(vehicle)) is not None:
            overtimes.append((route.cost - shift, shift, route))
    is_overtime = any(over > 0 for over, *_ in overtimes)
    overload, route = max(overloads, key=lambda one: one[0])
    if (most := rules.most_changes) is not None and overload <= 0 and not is_overtime:
        return f"the max changes of {most}: the nearest plan has {nearest.changes}"
    is_used_up = bool(most and (nearest.changes or 0) >= most)
    also = f"the max changes of {most}, together with " * is_used_up
    also += "the clock, together with " * instance.has_clock
    if overload > 0 or not overtimes:
        vehicle = instance.vehicle_named[route.vehicle]
        total = demands.amount(sum(max(0, one) for one, _ in overloads))
        held = _held(route, rules, instance.days)
        limit = f"the capacity of {vehicle.capacity}{of_kind(vehicle)}{held}"
        return f"{also}{limit}: the nearest plan's loads are {total} over, in all"
    over, shift, route = max(overtimes, key=lambda one: one[0])
    vehicle = instance.vehicle_named[route.vehicle]
    excess = f"the nearest plan's longest is {route.cost}, which is {round(over, 9)} over"
    if (mean := sum(one[0] for one in overtimes) / len(overtimes)) > 0 and len(overtimes) > 1:
        excess += (
            f". Shared evenly, each route would be about {costs.amount(costs.ticks(mean))} over"
        )
    held = _held(route, rules, instance.days)
    return f"{also}the max route cost of {shift}{of_kind(vehicle)}{held}: {excess}"


def _beyond_duties(instance: Instance, rules: Rules, nearest: Plan) -> str | None:
    """Unless a load is over the capacity, which the search sees to first."""
    late, others = [], []
    for route in nearest.routes:
        capacity = instance.vehicle_named[route.vehicle].capacity
        if max(trip_loads(instance, route), default=0) > capacity:
            return None
        held = _held(route, rules, instance.days)
        late += [(time - due, f"{what}{held}") for what, time, due in delays(instance, route)]
        others += [f"{fault}{held}" for fault in load_faults(instance, route)]
    if others:
        return f"a limit of the fleet: in the nearest plan, a route {others[0]}"
    names = [f"{what} by {instance.clock.length(by)}" for by, what in sorted(late, reverse=True)]
    return f"the clock: the nearest plan misses {first_few(names)}" if late else None


def _held(route: Route, rules: Rules, days: Days) -> str:
    homes = rules.binding_start.routes if rules.binding_start else ()
    labels = (home.label(days) for home in homes if home.locked and key_of(home) == key_of(route))
    why = "tasks may not change" if rules.most_changes == 0 else "locked tasks must stay"
    return "".join(f", on route {label}, whose {why}" for label in labels)


def _best_sum(network: Network, figures: list[int], fleet: int) -> int:
    """Over all the days."""
    instance = network.instance
    return int(best_sum(instance.vehicle_types, figures, fleet)) * (len(instance.days) or 1)


def _lack_of_capacity(network: Network, fleet: int, tasks: list[Task]) -> Iterator[str]:
    instance, unit = network.instance, network.instance.demand_unit
    capacities = [unit.ticks(vehicle.capacity) for vehicle in instance.vehicle_types]
    carried = _best_sum(network, capacities, fleet)
    demand = sum(instance.demand_ticks[task.id] for task in tasks)
    if (lacking := demand - carried) > 0:
        capacity = f"{instance.vehicle_types[0].capacity}"
        if len(set(capacities)) > 1:
            capacity = f"{unit.amount(carried)} in all"
        yield (
            f"{fleet_of(instance, fleet)} of capacity {capacity} cannot carry a demand of "
            f"{unit.amount(demand)}: {unit.amount(lacking)} would be left. "
            f"A tip or a refill lets them make several trips, and {LEAVING_OUT}"
        )


def _tasks_out_of_reach(network: Network, rules: Rules, tasks: list[Task]) -> Iterator[str]:
    instance, unit = network.instance, network.instance.cost_unit
    least: dict[str, tuple[float, int, Vehicle]] = {}  # overtime, cost and vehicle, by task
    for vehicle in instance.vehicle_types:
        shift = rules.shift_of(vehicle)
        limit = math.inf if shift is None else unit.ticks_within(shift)
        for name, cost in lone_costs(network, vehicle).items():
            if name not in least or cost - limit < least[name][0]:
                least[name] = cost - limit, cost, vehicle
    for task in (task for task in tasks if task.id not in least):
        yield f"no vehicle that can get to task {task.id} can carry its demand of {task.demand}"
        return
    farthest = max((task.id for task in tasks), key=lambda name: least[name][0])
    overtime, cost, vehicle = least[farthest]
    if overtime > 0:
        yield (
            f"a route for task {farthest} alone costs {unit.amount(cost)}, "
            f"over the max route cost of {rules.shift_of(vehicle)}{of_kind(vehicle)}. {LEAVING_OUT}"
        )


def _lack_of_time(network: Network, rules: Rules, fleet: int, tasks: list[Task]) -> Iterator[str]:
    instance, unit = network.instance, network.instance.cost_unit
    shifts = [rules.shift_of(vehicle) or 0 for vehicle in instance.vehicle_types]
    available = _best_sum(network, list(map(unit.ticks_within, shifts)), fleet)
    if (work := sum(network.task_costs[task.id] for task in tasks)) > available:
        limit = f"the max route cost of {shifts[0]}"
        if len(set(shifts)) > 1:
            limit = f"their max route costs, of {unit.amount(available)} in all"
        yield (
            f"the tasks alone cost {unit.amount(work)}, more than {fleet_of(instance, fleet)} can "
            f"do within {limit}: at least {unit.amount(work - available)} too much. {LEAVING_OUT}"
        )
