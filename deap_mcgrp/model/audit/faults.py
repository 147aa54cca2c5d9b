"""Each way in which a plan can break a rule, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from deap_mcgrp.model.amounts.quantities import counted, first_few
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.pricing import Distances
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, trip_loads
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.start import StartRoute
from deap_mcgrp.model.town.angles import U_TURN


def illegal_turns(number: int, legs: Sequence[Leg]) -> Iterator[str]:
    for before, leg in pairwise(leg for leg in legs if leg.arc):
        if leg.turn_cost is None:
            kind = leg.turn if leg.turn == U_TURN else f"{leg.turn} turn".strip()
            where = f"from {before.start} via {leg.start} to {leg.end}, {before.id} into {leg.id}"
            yield f"route {number} makes a banned {kind} {where}"


def broken_rules(instance: Instance, plan: Plan, rules: Rules) -> Iterator[str]:
    vehicles = rules.vehicles
    served = Counter([visit.task.id for route in plan.routes for visit in route.visits])
    if len(served) < len(instance.tasks):
        missed = [task.id for task in instance.tasks if task.id not in served]
        yield f"not served: {first_few(missed)}"
    if served.total() > len(served):
        repeated = [name for name in served if served[name] > 1]
        yield f"served more than once: {first_few(repeated)}"
    if vehicles is not None and len(plan.routes) > vehicles:
        yield f"{len(plan.routes)} routes for {vehicles} vehicles"
    elif rules.use_all_vehicles and len(plan.routes) != vehicles:
        yield f"{len(plan.routes)} routes, though all {vehicles} vehicles must be used"
    for name, used in Counter(route.vehicle for route in plan.routes).items():
        if used > (count := instance.vehicle_named[name].count or used):
            yield f"{used} routes for {count} vehicles of the kind {name}"
    if plan.padding and not rules.padding:
        yield f"a padding of {plan.padding}, where none is allowed"
    for label, route in zip(plan.labels, plan.routes, strict=True):
        for fault in route_faults(instance, route, rules):
            yield f"route {label} {fault}"
    yield from start_faults(plan, rules)


def start_faults(plan: Plan, rules: Rules) -> Iterator[str]:
    if not (start := rules.binding_start):
        return
    if (most := rules.most_changes) is not None and (plan.changes or 0) > most:
        moved = [change.task.id for change in start.changes(plan.routes)]
        yield f"{counted(len(moved), 'change')}, over the max changes of {most}: {first_few(moved)}"
        if not most:
            return
    routes = dict(zip(plan.numbers, plan.routes, strict=True))
    served = {visit.task.id for route in plan.routes for visit in route.visits}
    for home in (home for home in start.routes if home.locked):
        for fault in _lock_faults(home, routes.get(home.number), served):
            yield f"route {home.label} {fault}"


def _lock_faults(home: StartRoute, route: Route | None, served: set[str]) -> Iterator[str]:
    places = {visit.task.id: at for at, visit in enumerate(route.visits if route else ())}
    if lost := [task for task in home.locked if task in served and task not in places]:
        yield f"has lost tasks that are locked to it: {first_few(lost)}"
    if not route:
        return
    if route.vehicle != home.vehicle:
        yield f"is locked, and so must keep its vehicle {home.vehicle}, but has {route.vehicle}"
    in_order = [(task, node) for task, node in home.in_order if task in places]
    for (earlier, _), (later, _) in pairwise(in_order):
        if places[later] < places[earlier]:
            yield f"serves {later} before {earlier}, against their locked order"
    for task, node in in_order:
        if node not in (None, route.visits[places[task]].start):
            yield f"does not serve {task} from {node}, as it is locked to"


def route_faults(instance: Instance, route: Route, rules: Rules) -> Iterator[str]:
    vehicle = instance.vehicle_named[route.vehicle]
    unit, whose = instance.demand_unit, f" of {vehicle.name}" if vehicle.name else ""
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


def gap_faults(distances: Distances, plan: Plan) -> Iterator[str]:
    longest = distances.longest_legal
    for number, route in enumerate(plan.routes, 1):
        if longest is not None and plan.unit.ticks(route.cost) > longest:
            yield f"route {number}: no legal way leads through its tasks in this order"
