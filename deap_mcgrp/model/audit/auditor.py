"""Prices a plan from outside the search again, and names each thing that is wrong with it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.claims import ClaimedPlan, ClaimedRoute, false_claims
from deap_mcgrp.model.audit.faults import (
    access_faults,
    broken_rules,
    gap_faults,
    illegal_legs,
    start_faults,
)
from deap_mcgrp.model.audit.itinerary import Leg, itineraries, progress, with_turns
from deap_mcgrp.model.audit.leg_times import timetable_of
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.audit.pricing import Distances, drive
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import LARGEST_TOTAL
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, Stop, Visit
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.fleet import Vehicle


class Verdict(NamedTuple):
    plans: list[Plan]  # those that make enough sense to be priced
    faults: list[str]
    notes: Sequence[str] = ()  # what had to be assumed


class Auditor:
    """Padding takes a search to find, so the caller brings one, which must pay by our distances."""

    def __init__(
        self, instance: Instance, rules: Rules, padding_of: Callable[[Route, Distances], int]
    ) -> None:
        self.instance, self.rules = instance, rules
        self.navigator = Navigator(instance, rules.service_cost)
        self._tasks = {task.id: task for task in instance.tasks}
        self._visits = {
            (task.id, *ends): Visit(task, *ends)
            for task in instance.tasks
            for ends in task.ways
            if (task.id, ends[0]) in self.navigator.passages
        }
        # Neighbours on a front share most of their routes.
        self._padding = cache(lambda route: padding_of(route, self.navigator))
        self._stated, self._priced = cache(self._as_stated), cache(self._price)

    def of_claim(self, claim: ClaimedPlan, padding: Amount | None = None) -> Verdict:
        """A `padding` that is given is believed, which spares the search."""
        stated = self.as_stated(claim)
        if stated.faults:
            return stated
        (plan,), faults, _ = self.of_routes(stated.plans[0].routes, padding)
        faults += self._illegal_turns_if_blind(plan, claim)
        if any(gap_faults(self.navigator, plan)):
            return Verdict([], faults)
        return Verdict([plan.explained(claim.reasons)], [*faults, *false_claims(plan, claim)])

    def of_routes(self, routes: Iterable[Route], padding: Amount | None = None) -> Verdict:
        """Whatever they are said to cost, they pay for the shortest deadheading."""
        plan = Plan.of(self.instance, map(self._priced, routes), self.rules)
        if gaps := list(gap_faults(self.navigator, plan)):
            bans = (
                f"route {label} {fault}"
                for label, route in zip(plan.labels, plan.routes, strict=True)
                for fault in access_faults(self.instance, route)
            )
            return Verdict([plan], [*bans, *gaps])
        plan = self.with_padding(plan) if padding is None else replace(plan, padding=padding)
        return Verdict([plan], list(broken_rules(self.instance, plan, self.rules)))

    def of_legs(self, routes: Sequence[tuple[Vehicle, Sequence[Leg], int]]) -> Verdict:
        """Routes that are given street by street, with their days. They pay for their very way."""
        priced, driven, faults = [], [], list[str]()
        for vehicle, given, day in routes:
            driven.append(legs := with_turns(self.instance, vehicle, given))
            visits, stops = list[Visit](), list[Stop]()
            for leg in legs:
                visits += [Visit(leg.task, leg.start, leg.end)] if leg.task else []
                stops += [Stop(len(visits), leg.start)] if leg.facility else []
            cost = max(step.total for step in progress(self.navigator, legs))
            has_clock = self.instance.has_clock
            times = timetable_of(self.instance.clock, vehicle, legs) if has_clock else None
            priced.append(Route.of(self.instance, vehicle, visits, stops, cost, times).on(day))
        plan = Plan.of(self.instance, priced, self.rules)
        for label, route, legs in zip(plan.labels, plan.routes, driven, strict=True):
            faults += illegal_legs(self.instance, label, route.vehicle, legs)
        plan = plan if faults else self.with_padding(plan)
        return Verdict([plan], [*faults, *broken_rules(self.instance, plan, self.rules)])

    def as_stated(self, claim: ClaimedPlan) -> Verdict:
        """With the routes' costs taken on trust, and no rule looked at. That is quick."""
        found = list(map(self._stated, claim.routes))
        faults = [f"route {n}: {fault}" for n, (_, own) in enumerate(found, 1) for fault in own]
        routes = (route for route, _ in found if route)
        if faults:
            return Verdict([], faults)
        return Verdict([Plan.of(self.instance, routes, self.rules).explained(claim.reasons)], [])

    def with_padding(self, plan: Plan) -> Plan:
        instance, visits = self.instance, [route.visits for route in plan.routes]
        if any(len(own) > len(instance.work) for own in visits) or (
            instance.hopeless and any(x.task.id in instance.hopeless for x in chain(*visits))
        ):
            return plan  # the search has no room for such a route, which is at fault anyway
        if any(start_faults(plan, self.rules)):
            return plan  # nor has it a mode for a task that is served against its lock
        return replace(plan, padding=plan.unit.amount(sum(map(self._padding, plan.routes))))

    def _price(self, route: Route) -> Route:
        vehicle = self.instance.vehicle_named[route.vehicle]
        return drive(self.navigator, vehicle, route.visits, route.stops).on(route.day)

    def _as_stated(self, claim: ClaimedRoute) -> tuple[Route | None, list[str]]:
        if faults := [*self._visit_faults(claim), *self._vehicle_faults(claim)]:
            return None, faults
        visits = [self._visits[visit] for visit in claim.visits]
        vehicle = self.instance.vehicle_named[claim.vehicle]
        # A cost that no route can have is named later, as a false claim.
        ticks = self.instance.cost_unit.ticks(claim.cost) if 0 < claim.cost < LARGEST_TOTAL else 0
        route = Route.of(self.instance, vehicle, visits, claim.stops, ticks).on(claim.day)
        if self.instance.has_clock:
            route = replace(route, time=claim.time if 0 < (claim.time or 0) < LARGEST_TOTAL else 0)
        return route, []

    def _visit_faults(self, claim: ClaimedRoute) -> Iterator[str]:
        for name, start, end in (visit for visit in claim.visits if visit not in self._visits):
            task = self._tasks.get(name)
            if task is None:
                yield f"the instance has no task {name}"
            elif (start, end) in task.ways:
                yield f"serving task {name} from {start} takes a banned turn"
            elif (end, start) in task.ways:
                yield f"one-way task {name} is served the wrong way"
            else:
                yield f"task {name} runs from {task.start} to {task.end}, not from {start} to {end}"

    def _vehicle_faults(self, claim: ClaimedRoute) -> Iterator[str]:
        if claim.vehicle not in self.instance.vehicle_named:
            fault = f"has no vehicle {claim.vehicle!r}" if claim.vehicle else "needs its vehicle"
            yield f"the instance {fault}"
        if not bool(self.instance.days) <= claim.day <= len(self.instance.days):
            yield f"the instance has no day {claim.day}" if claim.day else "it needs its day"
        for stop in (stop for stop in claim.stops if stop.node not in self.instance.facilities):
            yield f"node {stop.node} is no tip or refill"
        places = [0, *(stop.after for stop in claim.stops), len(claim.visits)]
        if places != sorted(places):
            yield "its stops are out of order"

    def _illegal_turns_if_blind(self, plan: Plan, claim: ClaimedPlan) -> Iterator[str]:
        """A route that claims too low a cost may have been planned without the turns."""
        routes = zip(plan.labels, claim.routes, plan.routes, strict=True)
        doubtful = {label: route for label, said, route in routes if said.cost < route.cost}
        if doubtful and self.instance.has_turns:
            times = replace(self.instance.times, turns=())
            blind = Navigator(replace(self.instance, turns=(), turn_costs=None, times=times))
            for label, legs in zip(doubtful, itineraries(blind, doubtful.values()), strict=True):
                vehicle = self.instance.vehicle_named[doubtful[label].vehicle]
                legs = with_turns(self.instance, vehicle, legs)
                yield from illegal_legs(self.instance, label, vehicle.name, legs)
