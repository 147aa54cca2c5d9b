"""A route's timetable. Outside the kernels, this is the one place that works it out."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TypeAlias

from deap_mcgrp.model.amounts.units import Unit
from deap_mcgrp.model.instances.clock import NEVER, Hours, Service
from deap_mcgrp.model.plans.timetable import Slot, Timetable

Call: TypeAlias = tuple[int, Service]  # with the time of the drive that leads to it


# Part of a day: its busy time, its soonest end, its last start, and the most by which it misses a
# window however soon it is begun. Begun at t, it ends at max(t + busy time, soonest end).
_Span: TypeAlias = tuple[int, int, int, int]


def _then(first: _Span, second: _Span) -> _Span:
    (busy, end, start, delay), (more, next_end, next_start, next_delay) = first, second
    return (
        busy + more,
        max(end + more, next_end),
        min(start, next_start - busy),
        max(delay, next_delay, end - next_start),
    )


def timetable(calls: Sequence[Call], homeward: int, hours: Hours, unit: Unit) -> Timetable:
    """The shortest that keeps every window, or else the one that misses them by least."""
    calls = [*calls, (homeward, Service(0, hours.latest, 0))]

    def rank(option: tuple[_Span, int | None]) -> tuple[int, ...]:
        busy, soonest_end, last_start, delay = option[0]
        departure = max(hours.earliest, min(last_start, soonest_end - busy))
        return delay, soonest_end - departure, departure, option[1] or 0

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
        slots.append(Slot(arrival, clock - takes, clock))
    if unit.decimals:
        slots = [Slot(*map(unit.amount, slot)) for slot in slots]
    amounts = unit.amount(departure), tuple(slots[:-1]), unit.amount(clock)
    return Timetable(*amounts, break_before, unit.amount(break_start))


def _options(calls: Sequence[Call], hours: Hours) -> Iterator[tuple[_Span, int | None]]:
    """The whole day with each place of the break."""
    pieces = [
        (drive + takes, opens + takes, closes - drive, 0) for drive, (opens, closes, takes) in calls
    ]
    befores = list(accumulate(pieces, _then, initial=(0, hours.earliest, NEVER, 0)))
    if not hours.break_time:
        yield befores[-1], None
        return
    yield _then(befores[-1], (0, 0, hours.break_latest, 0)), None
    yield _then((0, hours.break_latest, NEVER, 0), befores[-1]), None
    ends, rest = hours.break_earliest + hours.break_time, (0, 0, NEVER, 0)
    for at in reversed(range(len(calls))):
        drive, (opens, closes, takes) = calls[at]
        if befores[at][1] <= hours.break_latest:
            rested = _then(befores[at], (drive + hours.break_time, ends, hours.break_latest, 0))
            yield _then(_then(rested, (takes, opens + takes, closes, 0)), rest), at
        rest = _then(pieces[at], rest)
