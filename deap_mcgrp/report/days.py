"""A route's day by the clock, as every export tells it."""

from collections.abc import Iterator, Sequence

from deap_mcgrp.model.amounts.quantities import time_of_day
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.leg_times import leg_times
from deap_mcgrp.model.instances.clock import NO_TERMS
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.terms import Terms


class WorkingDay:
    """Its legs are known by their positions."""

    def __init__(self, instance: Instance, route: Route, legs: Sequence[Leg]) -> None:
        self._instance, self._legs, self.unit = instance, legs, instance.clock.name
        times = leg_times(instance.clock, instance.vehicle_named[route.vehicle], legs)
        self.slots, self.break_before, self.rest = times[1:]
        self.departure, self.home = times.timetable.departure, times.timetable.home
        self.time = instance.clock.unit.sum((self.home, -self.departure))

    @classmethod
    def of(cls, instance: Instance, route: Route, legs: Sequence[Leg]) -> "WorkingDay | None":
        return cls(instance, route, legs) if instance.has_times else None

    def terms(self, at: int) -> Terms:
        leg, instance = self._legs[at], self._instance
        own = instance.terms.get(leg.id) if leg.task else None
        return own or (leg.facility and instance.stop_terms.get(leg.start)) or NO_TERMS

    def wait(self, at: int) -> Amount:
        """Before the leg's service, and beside any break that is taken there."""
        slot = self.slots[at]
        idle = [slot.start, -slot.arrival]
        if self.rest and at == self.break_before and self.rest.start >= slot.arrival:
            idle += self.rest.start, -self.rest.end
        return self._instance.clock.unit.sum(idle)

    def moment(self, time: Amount) -> str:
        return time_of_day(time, self.unit)

    def window(self, at: int) -> str:
        """In words, or blank."""
        terms = self.terms(at)
        opens = self.moment(terms.earliest) if terms.earliest else ""
        if terms.latest is None:
            return opens and f"from {opens}"
        closes = self.moment(terms.latest)
        return f"between {opens} and {closes}" if opens else f"by {closes}"

    def cuts(self) -> Iterator[int]:
        """The legs before which the vehicle stands."""
        yield from (at for at in range(len(self._legs)) if self.wait(at) or at == self.break_before)
