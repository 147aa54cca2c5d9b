"""Each way in which a plan can break a rule, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from deap_mcgrp.model.amounts.quantities import counted, first_few
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.pricing import Distances, service_of
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, Stop, Visit, in_order, trip_loads
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.start import key_of
from deap_mcgrp.model.town.angles import U_TURN
from deap_mcgrp.model.town.fleet import of_kind
from deap_mcgrp.model.town.streets import Task
from deap_mcgrp.model.town.week import on_day, written

_MAX_TIME = "a route's max_time"


def illegal_legs(
    instance: Instance, label: str, vehicle: str, legs: Sequence[Leg]
) -> Iterator[str]:
    closed = [leg for leg in legs if leg.link and vehicle in instance.closed_to.get(leg.id, ())]
    for street in dict.fromkeys(leg.id for leg in closed if not leg.task):
        yield f"route {label} drives {street}, which is closed to {vehicle}"
    for before, leg in pairwise(leg for leg in legs if leg.arc):
        if leg.turn_cost is None and leg not in closed:
            turn = leg.turn if leg.turn == U_TURN else f"{leg.turn} turn".strip()
            where = f"from {before.start} via {leg.start} to {leg.end}, {before.id} into {leg.id}"
            yield f"route {label} makes a banned {turn} {where}"


def broken_rules(instance: Instance, plan: Plan, rules: Rules) -> Iterator[str]:
    served = Counter([visit.task.id for route in plan.routes for visit in route.visits])
    yield from _count_faults(instance, served, rules)
    yield from _pattern_faults(instance, plan)
    yield from fleet_faults(instance, plan, rules)
    if plan.padding and not rules.padding:
        yield f"a padding of {plan.padding}, where none is allowed"
    for label, route in zip(plan.labels, plan.routes, strict=True):
        for fault in route_faults(instance, route, rules):
            yield f"route {label} {fault}"
    yield from start_faults(plan, rules)


def _count_faults(instance: Instance, served: Counter[str], rules: Rules) -> Iterator[str]:
    if len(served) < len(instance.tasks):
        locked = rules.binding_start.locked if rules.binding_start else ()
        absent = (task.id for task in instance.tasks if task.id not in served)
        if missed := [key for key in absent if key not in instance.penalties or key in locked]:
            yield f"not served: {first_few(missed)}"
    if instance.days:
        return
    due = {key: one.passes for key, one in instance.terms.items() if one.passes}
    if served.total() > len(served) and (
        repeated := [key for key in served if served[key] > 1 and key not in due]
    ):
        yield f"served more than once: {first_few(repeated)}"
    for key in (key for key in due if served[key] not in (0, due[key])):
        yield f"{key} is served in {counted(served[key], 'pass', 'passes')}, but needs {due[key]}"


def _pattern_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    for key, days in plan.calendar.items() if instance.days else ():
        patterns, passes = instance.patterns[key], instance.passes(key)
        if (own := tuple(days[::passes])) not in patterns or sorted(own * passes) != days:
            allowed = first_few([written(instance.days, one) for one in patterns])
            each = f", in {passes} passes a day" * (passes > 1)
            served = f"{key} is served on the days {written(instance.days, days)}"
            yield f"{served}, but its patterns are {allowed}{each}"


def fleet_faults(instance: Instance, plan: Plan, rules: Rules) -> Iterator[str]:
    for day in range(bool(instance.days), 1 + len(instance.days)):
        kinds = Counter(route.vehicle for route in plan.routes if route.day == day)
        when, vehicles = on_day(instance.days, day), rules.vehicles
        if vehicles is not None and kinds.total() > vehicles:
            yield f"{kinds.total()} routes{when} for {vehicles} vehicles"
        elif rules.use_all_vehicles and kinds.total() != vehicles:
            yield f"{kinds.total()} routes{when}, though all {vehicles} vehicles must be used"
        for name, used in kinds.items():
            if used > (count := instance.vehicle_named[name].count or used):
                yield f"{used} routes{when} for {count} vehicles of the kind {name}"


def start_faults(plan: Plan, rules: Rules) -> Iterator[str]:
    if not (start := rules.binding_start):
        return
    if (most := rules.most_changes) is not None and (plan.changes or 0) > most:
        moved = [change.task.id for change in start.changes(plan.routes)]
        yield f"{counted(len(moved), 'change')}, over the max changes of {most}: {first_few(moved)}"
        if not most:
            return
    routes = {key_of(route): route for route in plan.routes}
    served = {visit.task.id for route in plan.routes for visit in route.visits}
    for home in (home for home in start.routes if home.locked):
        for fault in home.lock_faults(routes.get(key_of(home)), served):
            yield f"route {home.label(plan.days)} {fault}"


def access_faults(instance: Instance, route: Route) -> Iterator[str]:
    vehicle = instance.vehicle_named[route.vehicle]
    for task, _, _ in route.visits if instance.is_site_dependent else ():
        if ban := instance.access.ban(task, vehicle):
            yield f"of {vehicle.name} serves {task.id}, which {ban}"
    for node in dict.fromkeys(stop.node for stop in route.stops if stop.node not in vehicle.stops):
        yield f"stops at the {instance.stop_kind} at {node}, which {vehicle.name} may not use"


def route_faults(instance: Instance, route: Route, rules: Rules) -> Iterator[str]:
    vehicle = instance.vehicle_named[route.vehicle]
    unit, whose = instance.demand_unit, of_kind(vehicle)
    if not route.visits:
        yield "is empty"
    elif instance.tips and not (route.stops and route.stops[-1].after == len(route.visits)):
        yield "does not empty at a tip after its last task"
    for trip, load in enumerate(trip_loads(instance, route) if route.stops else [route.load], 1):
        if load > vehicle.capacity and unit.ticks(load) > unit.ticks(vehicle.capacity):
            when = f" on its trip {trip}" if instance.facilities else ""
            yield f"carries {load}{when}, over the capacity of {vehicle.capacity}{whose}"
    if (shift := rules.shift_of(vehicle)) is not None and route.cost > shift:
        yield f"costs {route.cost}, over the max route cost of {shift}{whose}"
    yield from access_faults(instance, route)
    yield from load_faults(instance, route)
    yield from _time_faults(instance, route)


def load_faults(instance: Instance, route: Route) -> Iterator[str]:
    """Beside those of the capacity."""
    vehicle, ticks = instance.vehicle_named[route.vehicle], instance.demand_unit.ticks
    duty, whose = instance.duty_of(vehicle), of_kind(vehicle)
    for load in (load for load in instance.further_loads if vehicle.name in load.capacities):
        for trip, visits in enumerate(route.trips, 1):
            if (own := load.of(one.task for one in visits)) > load.capacities[vehicle.name]:
                when = f" on its trip {trip}" if instance.facilities else ""
                limit = f"the capacity:{load.name} of {duty.capacities[load.name]}{whose}"
                yield f"carries {load.unit.amount(own)}{when}, over {limit}"
    if duty.max_load is not None and ticks(route.load) > ticks(duty.max_load):
        yield f"lifts {route.load} in its day, over the max_load of {duty.max_load}{whose}"
    if duty.max_tasks is not None and len(route.visits) > duty.max_tasks:
        yield f"has {len(route.visits)} tasks, over the max_tasks of {duty.max_tasks}{whose}"


def _time_faults(instance: Instance, route: Route) -> Iterator[str]:
    whose = of_kind(instance.vehicle_named[route.vehicle])
    for what, time, due in delays(instance, route):
        clock, late = instance.clock, instance.clock.length(time - due)
        if what == _MAX_TIME:
            yield f"takes {clock.length(time)}, which is {late} over the max_time{whose}"
        else:
            yield f"is {late} late for {what}: at {clock.moment(time)}, not by {clock.moment(due)}"


def late_tasks(instance: Instance, route: Route) -> Iterator[Task]:
    return (deed.task for deed, *_ in _late_deeds(instance, route) if not isinstance(deed, Stop))


def _late_deeds(instance: Instance, route: Route) -> Iterator[tuple[Visit | Stop, int, int]]:
    slots = route.timetable.slots if route.timetable else ()
    for deed, slot in zip(in_order(route.visits, route.stops), slots, strict=False):
        start, latest = (
            instance.clock.unit.ticks(slot.start),
            service_of(instance.clock, deed).latest,
        )
        if start > latest:
            yield deed, start, latest


def delays(instance: Instance, route: Route) -> Iterator[tuple[str, int, int]]:
    """What its timetable is too late for, each with that time and its limit."""
    if not (times := route.timetable):
        return
    clock, kind = instance.clock, instance.stop_kind
    ticks, hours = clock.unit.ticks, clock.hours(instance.vehicle_named[route.vehicle])
    for deed, start, latest in _late_deeds(instance, route):
        what = f"the {kind} at {deed.node}" if isinstance(deed, Stop) else f"task {deed.task.id}"
        yield what, start, latest
    limits = [("the end of the day", ticks(times.home), hours.latest)]
    if hours.break_time and times.break_before is not None:
        limits.append(("the break", ticks(times.break_start), hours.break_latest))
    elif hours.break_time and ticks(times.departure) < hours.break_latest:
        limits.append(("the break", ticks(times.home), hours.break_latest))
    limits.append((_MAX_TIME, ticks(route.time or 0), hours.max_time))
    yield from (limit for limit in limits if limit[1] > limit[2])


def gap_faults(distances: Distances, plan: Plan) -> Iterator[str]:
    longest = distances.longest_legal
    for label, route in zip(plan.labels, plan.routes, strict=True):
        if longest is not None and plan.unit.ticks(route.cost) > longest:
            yield f"route {label}: no legal way leads through its tasks in this order"
