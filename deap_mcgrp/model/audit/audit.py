"""Recomputes what a file claims about a plan, and names each thing that is wrong."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from deap_mcgrp.model.audit.itinerary import Leg, itineraries, progress, with_turns
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.plan import Plan, Route, Stop, Visit, drive, trip_loads
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.angles import U_TURN
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Node

_NAMES_SHOWN = 10


class ClaimedRoute(NamedTuple):
    visits: Sequence[tuple[str, Node, Node]]  # task id, from, to
    cost: float
    load: float
    vehicle: str = ""
    stops: Sequence[Stop] = ()


class ClaimedPlan(NamedTuple):
    routes: Sequence[ClaimedRoute]
    cost: float
    balance: float | None = None


class Audit(NamedTuple):
    plan: Plan | None  # None if the visits themselves make no sense
    faults: list[str]


def audit(
    network: Network, claim: ClaimedPlan, rules: Rules, with_padding: Callable[[Plan], Plan]
) -> Audit:
    """Padding takes a search to measure, so the caller brings the means."""
    if faults := [*_visit_faults(network, claim), *_day_faults(network, claim)]:
        return Audit(None, faults)
    tasks = {task.id: task for task in network.instance.tasks}
    routes = tuple(
        drive(
            network,
            (Visit(tasks[name], start, end) for name, start, end in route.visits),
            route.stops,
            network.instance.vehicle_named[route.vehicle],
        )
        for route in claim.routes
    )
    plan = Plan.of(network, routes, rules)
    if faults := list(gap_faults(network, plan)):
        return Audit(None, [*faults, *_illegal_turns_if_blind(network, plan, claim)])
    if all(len(route.visits) <= len(tasks) for route in routes):
        plan = with_padding(plan)
    faults = [*broken_rules(network, plan, rules), *_illegal_turns_if_blind(network, plan, claim)]
    return Audit(plan, [*faults, *_false_claims(plan, claim)])


def audit_legs(
    network: Network,
    routes: Sequence[tuple[Vehicle, Sequence[Leg]]],
    rules: Rules,
    with_padding: Callable[[Plan], Plan],
) -> tuple[Plan, list[str]]:
    """Routes that are given street by street. They pay for the very way that they take."""
    instance, priced = network.instance, []
    faults: list[str] = []
    for number, (vehicle, given) in enumerate(routes, 1):
        legs = with_turns(instance, given)
        faults += illegal_turns(number, legs)
        visits: list[Visit] = []
        stops = []
        for leg in legs:
            visits += [Visit(leg.task, leg.start, leg.end)] if leg.task else []
            stops += [Stop(len(visits), leg.start)] if leg.facility else []
        cost = max(step.total for step in progress(network, legs))
        priced.append(Route.of(network, vehicle, visits, stops, cost))
    plan = Plan.of(network, priced, rules)
    if not faults and all(len(route.visits) <= len(instance.tasks) for route in priced):
        plan = with_padding(plan)
    return plan, [*faults, *broken_rules(network, plan, rules)]


def illegal_turns(number: int, legs: Sequence[Leg]) -> Iterator[str]:
    for before, leg in pairwise(leg for leg in legs if leg.arc):
        if leg.turn_cost is None:
            kind = leg.turn if leg.turn == U_TURN else f"{leg.turn} turn".strip()
            where = f"from {before.start} via {leg.start} to {leg.end}, {before.id} into {leg.id}"
            yield f"route {number} makes a banned {kind} {where}"


def broken_rules(network: Network, plan: Plan, rules: Rules) -> Iterator[str]:
    instance, vehicles = network.instance, rules.vehicles
    served = Counter([visit.task.id for route in plan.routes for visit in route.visits])
    if len(served) < len(instance.tasks):
        missed = [task.id for task in instance.tasks if task.id not in served]
        yield f"not served: {some_of(missed)}"
    if served.total() > len(served):
        repeated = [name for name in served if served[name] > 1]
        yield f"served more than once: {some_of(repeated)}"
    if vehicles is not None and len(plan.routes) > vehicles:
        yield f"{len(plan.routes)} routes for {vehicles} vehicles"
    elif rules.use_all_vehicles and len(plan.routes) != vehicles:
        yield f"{len(plan.routes)} routes, though all {vehicles} vehicles must be used"
    for name, used in Counter(route.vehicle for route in plan.routes).items():
        if used > (count := instance.vehicle_named[name].count or used):
            yield f"{used} routes for {count} vehicles of the kind {name}"
    if plan.padding and not rules.padding:
        yield f"a padding of {plan.padding}, where none is allowed"
    for number, route in enumerate(plan.routes, 1):
        for fault in route_faults(network, route, rules):
            yield f"route {number} {fault}"


def route_faults(network: Network, route: Route, rules: Rules) -> Iterator[str]:
    instance, vehicle = network.instance, network.instance.vehicle_named[route.vehicle]
    unit, whose = instance.demand_unit, f" of {vehicle.name}" if vehicle.name else ""
    if not route.visits:
        yield "is empty"
    elif instance.tips and not (route.stops and route.stops[-1].after == len(route.visits)):
        yield "does not empty at a tip after its last task"
    for trip, load in enumerate(trip_loads(network, route) if route.stops else [route.load], 1):
        if load > vehicle.capacity and unit.ticks(load) > unit.ticks(vehicle.capacity):
            when = f" on its trip {trip}" if instance.facilities else ""
            yield f"carries {load}{when}, over the capacity of {vehicle.capacity}{whose}"
    if (shift := rules.shift_of(vehicle)) is not None and route.cost > shift:
        yield f"costs {route.cost}, over the max route cost of {shift}{whose}"


def _day_faults(network: Network, claim: ClaimedPlan) -> Iterator[str]:
    instance = network.instance
    for number, route in enumerate(claim.routes, 1):
        if route.vehicle not in instance.vehicle_named:
            fault = f"has no vehicle {route.vehicle!r}" if route.vehicle else "needs its vehicle"
            yield f"route {number}: the instance {fault}"
        for stop in (stop for stop in route.stops if stop.node not in instance.facilities):
            yield f"route {number}: node {stop.node} is no tip or refill"
        places = [0, *(stop.after for stop in route.stops), len(route.visits)]
        if places != sorted(places):
            yield f"route {number}: its stops are out of order"


def _visit_faults(network: Network, claim: ClaimedPlan) -> Iterator[str]:
    tasks = {task.id: task for task in network.instance.tasks}
    for number, route in enumerate(claim.routes, 1):
        for name, start, end in route.visits:
            task = tasks.get(name)
            if task is None:
                yield f"route {number}: the instance has no task {name}"
            elif (end, start) == (task.start, task.end) and start != end and not task.two_way:
                yield f"route {number}: one-way task {name} is served the wrong way"
            elif {start, end} != {task.start, task.end}:
                yield (
                    f"route {number}: task {name} runs from {task.start} to {task.end}, "
                    f"not from {start} to {end}"
                )
            elif (name, start) not in network.ways:
                yield f"route {number}: serving task {name} from {start} takes a banned turn"


def gap_faults(network: Network, plan: Plan) -> Iterator[str]:
    longest = network.longest_legal
    for number, route in enumerate(plan.routes, 1):
        if longest is not None and plan.unit.ticks(route.cost) > longest:
            yield f"route {number}: no legal way leads through its tasks in this order"


def _illegal_turns_if_blind(network: Network, plan: Plan, claim: ClaimedPlan) -> Iterator[str]:
    """A route that claims too low a cost may have been planned without the turns."""
    pairs = enumerate(zip(claim.routes, plan.routes, strict=True), 1)
    doubtful = {number: route for number, (claimed, route) in pairs if claimed.cost < route.cost}
    if doubtful and network.instance.has_turns:
        blind = Network(replace(network.instance, turns=(), turn_costs=None))
        for number, legs in zip(doubtful, itineraries(blind, doubtful.values()), strict=True):
            yield from illegal_turns(number, with_turns(network.instance, legs))


def _false_claims(plan: Plan, claim: ClaimedPlan) -> Iterator[str]:
    figures: list[tuple[str, float | None, float]] = []
    for number, (claimed, route) in enumerate(zip(claim.routes, plan.routes, strict=True), 1):
        figures.append((f"route {number}'s cost", claimed.cost, route.cost))
        figures.append((f"route {number}'s load", claimed.load, route.load))
    figures += [("the cost", claim.cost, plan.cost), ("the balance", claim.balance, plan.balance)]
    for what, stated, actual in figures:
        if stated is not None and stated != actual:
            yield f"{what} is given as {stated}, but is {actual}"


def some_of(names: list[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
