"""A route's timetable. Outside the kernels, this is the one place that works it out."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from deap_mcgrp.model.amounts.units import Unit
from deap_mcgrp.model.instances.clock import NEVER, Hours, Service
from deap_mcgrp.model.plans.timetable import Slot, Timetable

Call: TypeAlias = tuple[int, Service]  # with the time of the drive that leads to it


class _Span(NamedTuple):
    """Part of a day. Begun at t, it ends at max(t + busy, soonest_end)."""

    busy: int = 0
    soonest_end: int = 0
    last_start: int = NEVER
    delay: int = 0  # the most by which it misses a window, however soon it is begun

    def then(self, other: "_Span") -> "_Span":
        return _Span(
            self.busy + other.busy,
            max(self.soonest_end + other.busy, other.soonest_end),
            min(self.last_start, other.last_start - self.busy),
            max(self.delay, other.delay, self.soonest_end - other.last_start),
        )


def timetable(calls: Sequence[Call], homeward: int, hours: Hours, unit: Unit) -> Timetable:
    """The shortest that keeps every window, or else the one that misses them by least."""
    calls = [*calls, (homeward, Service(0, hours.latest, 0))]

    def rank(option: tuple[_Span, int | None]) -> tuple[int, int, int]:
        busy, soonest_end, last_start, delay = option[0]
        departure = max(hours.earliest, min(last_start, soonest_end - busy))
        return delay, soonest_end - departure, departure

    best = min(_options(calls, hours), key=rank)
    departure = clock = rank(best)[2]
    slots, break_before, break_start = [], best[1], 0
    for at, (drive, (earliest, _, takes)) in enumerate(calls):
        arrival = ready = clock + drive
        if at == break_before:  # on arriving if it can be, where it may fill a wait
            break_start = max(clock, hours.break_earliest, min(arrival, hours.break_latest))
            ready = max(arrival, break_start) + hours.break_time
            arrival = ready if break_start < arrival else arrival
        clock = max(ready, earliest) + takes
        slots.append(Slot(*map(unit.amount, (arrival, clock - takes, clock))))
    amounts = unit.amount(departure), tuple(slots[:-1]), unit.amount(clock)
    return Timetable(*amounts, break_before, unit.amount(break_start))


def _options(calls: Sequence[Call], hours: Hours) -> Iterator[tuple[_Span, int | None]]:
    """The whole day with each place of the break."""
    services = [_Span(takes, earliest + takes, latest) for _, (earliest, latest, takes) in calls]
    pieces = [_Span(drive).then(own) for (drive, _), own in zip(calls, services, strict=True)]
    befores = list(accumulate(pieces, _Span.then, initial=_Span(0, hours.earliest)))
    if not hours.break_time:
        yield befores[-1], None
        return
    yield befores[-1].then(_Span(0, 0, hours.break_latest)), None
    yield _Span(0, hours.break_latest).then(befores[-1]), None
    ends = hours.break_earliest + hours.break_time
    afters = list(accumulate(pieces[::-1], lambda rest, one: one.then(rest), initial=_Span()))
    for at, (drive, _) in enumerate(calls):
        rested = _Span(drive + hours.break_time, ends, hours.break_latest)
        yield befores[at].then(rested).then(services[at]).then(afters[-2 - at]), at
