"""Copies of what an instance is given, in plain Python types, so that they can be stored."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances import totals
from deap_mcgrp.model.instances.soundness import plain_turn
from deap_mcgrp.model.town.fleet import Facility, VehicleType
from deap_mcgrp.model.town.streets import Link, Place, Task
from deap_mcgrp.model.town.terms import Times, plain_names
from deap_mcgrp.model.town.turns import TurnCosts
from deap_mcgrp.model.town.week import days_of

_Record = TypeVar("_Record", Facility, Units, VehicleType)


def turn_costs(given: object) -> TurnCosts | None:
    try:
        costs = None if given is None else TurnCosts.of(given)
    except ValueError as error:
        raise InputError(f"turn_costs must be {error}, not {given!r}") from None
    return costs if costs and any(costs) else None


def closures(given: Any) -> dict[str, tuple[str, ...]]:
    if not isinstance(given, Mapping):
        raise InputError(f"closed_to must be kinds of vehicle by the id of a link, not {given!r}")
    named = {label(key): plain_names("closed_to", kinds) for key, kinds in given.items()}
    return {key: kinds for key, kinds in named.items() if kinds}


def times(given: Any) -> Times:
    try:
        own = given if isinstance(given, Times) else Times(**given)
    except TypeError:
        raise InputError(f"times must be a Times, not {given!r}") from None
    return replace(own, turns=tuple(map(plain_turn, own.turns)))


def records(kind: type[_Record], given: Sequence[Any]) -> tuple[_Record, ...]:
    try:
        if any(isinstance(row, str) for row in given):
            raise TypeError
        return tuple(kind(*map(label, row)) for row in given)
    except TypeError:
        raise InputError(f"expected rows of {', '.join(kind._fields)}, not {given!r}") from None


def number(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    return value.item() if isinstance(value, np.generic) else value


def label(value: Any) -> Any:
    """An id or a node. An array of mixed columns turns whole numbers into floats."""
    value = number(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def place(given: Sequence[Any]) -> Place:
    with suppress(TypeError, ValueError):
        x, y = map(number, given)
        if all(isinstance(at, int | float) and abs(at) < totals.LARGEST_TOTAL for at in (x, y)):
            return x, y
    raise InputError(f"coordinates must be two numbers below 2^53, not {given!r}")


def rows(kind: type[Link | Task], given: Sequence[Link | Task]) -> tuple[Link | Task, ...]:
    if set(map(type, chain(given, *given))) <= {kind, int, float, str, bool} and not any(
        type(word) is float for row in given for word in row[:3]
    ):
        return tuple(given)
    return tuple(_plain_row(kind, row) for row in given)


def _plain_row(kind: type[Link | Task], row: Sequence[Any]) -> Link | Task:
    try:
        return kind(*map(label, row[:3]), *map(number, row[3:]))
    except TypeError:
        raise InputError(f"expected {', '.join(kind._fields)}, not {row!r}") from None


def days(given: object) -> tuple[str, ...]:
    try:
        return () if given is None or given == () else days_of(given)
    except ValueError as error:
        raise InputError(f"days must be {error}, not {given!r}") from None
