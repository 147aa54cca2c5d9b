"""A route's day as the report draws it: blocks of time, and its windows."""

from collections.abc import Iterator, Sequence
from typing import Any

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.report.calls import facility_label
from deap_mcgrp.report.days import WorkingDay

_LEAST_GAP = (
    0.004  # of the day. Work with less driving between is one block, to keep the page small
)


def timeline(instance: Instance, day: WorkingDay, legs: Sequence[Leg]) -> dict[str, Any]:
    """A block is a kind, a start and an end. A window is a name, its two ends, and the start."""
    blocks: list[list[Any]] = []
    for kind, start, end in _blocks(day, legs):
        if blocks and blocks[-1][0] == kind and start - blocks[-1][2] <= _LEAST_GAP * day.time:
            blocks[-1][2] = end
        else:
            blocks.append([kind, start, end])
    windows = [
        (_name(instance, leg), terms.earliest, terms.latest, day.slots[at].start)
        for at, leg in enumerate(legs)
        if (terms := day.terms(at)).has_window
    ]
    return {"departure": day.departure, "home": day.home, "blocks": blocks, "windows": windows}


def _blocks(day: WorkingDay, legs: Sequence[Leg]) -> Iterator[tuple[str, Amount, Amount]]:
    for at, (leg, slot) in enumerate(zip(legs, day.slots, strict=True)):
        if day.wait(at):
            yield "wait", slot.arrival, slot.start
        if leg.task or leg.facility:
            yield "stop" if leg.facility else "serve", slot.start, slot.end
    if day.rest:  # last, so that it is drawn over a wait
        yield "break", day.rest.start, day.rest.end


def _name(instance: Instance, leg: Leg) -> str:
    if leg.facility:
        return facility_label(instance, leg.facility)
    return instance.names.get(leg.id) or str(leg.id)
