"""When a route does what."""

from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount


class Slot(NamedTuple):
    """When a task is served, or a stop is made."""

    arrival: Amount
    """When the vehicle is there."""
    start: Amount
    """When it begins, after any wait."""
    end: Amount
    """When it drives on."""


class Timetable(NamedTuple):
    """The shortest day that a route's order allows, in the town's unit of time."""

    departure: Amount
    """When it sets out: as late as helps."""
    slots: tuple[Slot, ...]
    """Of its visits and its stops, in the order that they are made."""
    home: Amount
    """When it ends."""
    break_before: int | None = None
    """How many slots come before its break. None if it needs no break."""
    break_start: Amount = 0
    """When the break starts."""
