"""A route's timetable street by street."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.timing import Call, timetable
from deap_mcgrp.model.instances.clock import Clock, Service
from deap_mcgrp.model.plans.timetable import Slot, Timetable
from deap_mcgrp.model.town.fleet import Vehicle


class LegTimes(NamedTuple):
    timetable: Timetable
    slots: list[Slot]  # by leg
    break_before: int | None  # a leg. A break that must fall within a drive is listed after it
    break_slot: Slot | None


def service_on(clock: Clock, leg: Leg) -> Service | None:
    """None if it is only driven."""
    if leg.facility:
        return clock.stopping(leg.start)
    return clock.serving(leg.task, leg.start) if leg.task else None


def timetable_of(clock: Clock, vehicle: Vehicle, legs: Sequence[Leg]) -> Timetable:
    calls, drive = list[Call](), 0
    for leg in legs:
        drive += _driving(clock, leg)
        if service := service_on(clock, leg):
            calls.append((drive, service))
            drive = 0
    return timetable(calls, drive, clock.hours(vehicle), clock.unit)


def leg_times(clock: Clock, vehicle: Vehicle, legs: Sequence[Leg]) -> LegTimes:
    """A break on the way is taken at the last corner that allows it."""
    whole, hours = timetable_of(clock, vehicle, legs), clock.hours(vehicle)
    ticks, amount = clock.unit.ticks, clock.unit.amount
    now, calls, slots = ticks(whole.departure), 0, list[Slot]()
    before, begins = None, ticks(whole.break_start)
    for at, leg in enumerate(legs):
        start, end, is_call = now, now + _driving(clock, leg), leg.task or leg.facility
        if calls == whole.break_before and before is None and (is_call or end > begins):
            before = at
            if end > begins:
                begins, end = max(now, hours.break_earliest), end + hours.break_time
                before += begins > now and not is_call
                start += hours.break_time * (begins == now)
        if is_call:
            slots.append(whole.slots[calls])
            calls, now = calls + 1, ticks(slots[-1].end)
        else:
            slots.append(Slot(amount(start), amount(start), amount(now := end)))
    if whole.break_before is None:
        return LegTimes(whole, slots, None, None)
    rest = Slot(amount(begins), amount(begins), amount(begins + hours.break_time))
    return LegTimes(whole, slots, len(legs) if before is None else before, rest)


def _driving(clock: Clock, leg: Leg) -> int:
    """Until its service can start, or else all of it."""
    turning = clock.turning(leg.turn_cost or 0, leg.turn_time)
    return turning + (clock.driving(leg.arc) if leg.arc and not leg.task else 0)
