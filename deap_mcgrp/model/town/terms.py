"""What a town says beside costs and demands: times, hours, further loads, and who may serve."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from deap_mcgrp.model.amounts import validators as valid
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.turns import Turn

OF_WEEK = ("frequency", "days")  # terms that mean nothing until there are days

_LARGEST = 10**12
_SMALL_NUMBERS = frozenset(map(str, range(100)))


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Of a task, a tip or a refill. Times are in the town's unit of time, counted from midnight."""

    earliest: Amount | None = None
    """When service may start, or a tip opens. A vehicle that comes sooner waits."""
    latest: Amount | None = None
    """The last time at which it may start. After midnight, times count on from 24 hours."""
    service_time: Amount | None = None
    """What it takes beside the driving. None is its service cost or stop cost, if costs are times
    or have no unit.
    """
    demands: Mapping[str, Amount] = field(default_factory=dict)
    """A task's further loads by name, such as `{"volume": 2}`."""
    vehicles: Collection[str] | None = None
    """The names of the kinds that may serve the task, or use the tip or refill. None is all."""
    penalty: Amount | None = None
    """What it costs to leave the task out. None is the instance's `penalty`."""
    passes: int | None = None
    """How many times a day the task is served. Its demands and service are those of one pass."""
    frequency: int | str | None = None
    """On how many of the instance's `days` it is served. None is 1, or what its `days` have."""
    days: str | Collection[Collection[int | str]] | None = None
    """Its patterns, such as "Mon Thu; Tue Fri" or `[(1, 3), (2, 4)]`. None is evenly spaced."""

    def __post_init__(self) -> None:
        _make_plain(self, signed="service_time")  # serving may be quicker than driving
        _check_whole(self, "passes")
        _check_order(self, "earliest", "latest")

    @property
    def has_window(self) -> bool:
        return bool(self.earliest) or self.latest is not None


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The working day of one kind of vehicle, and what else limits it. None is no limit."""

    earliest: Amount | None = None
    """When it may set out. None is 0."""
    latest: Amount | None = None
    """When it must be home."""
    max_time: Amount | None = None
    """From setting out to coming home, with waits and the break."""
    break_time: Amount | None = None
    """How long its break is. Only a route that is out at `break_latest` needs one."""
    break_earliest: Amount | None = None
    """When the break may start."""
    break_latest: Amount | None = None
    """When it must have started."""
    capacities: Mapping[str, Amount] = field(default_factory=dict)
    """For each further load by name, on one trip."""
    max_load: Amount | None = None
    """The most demand that it serves in a day, over all its trips."""
    max_tasks: int | None = None
    """The most tasks that it serves in a day."""

    def __post_init__(self) -> None:
        _make_plain(self)
        _check_order(self, "earliest", "latest")
        _check_order(self, "break_earliest", "break_latest")
        if self.break_time and self.break_latest is None:
            raise InputError("a break needs break_latest, the time by which it must start")
        _check_whole(self, "max_tasks")

    @property
    def has_hours(self) -> bool:
        limits = self.earliest, self.latest, self.max_time, self.break_time or None
        return any(limit is not None for limit in limits)


@dataclass(frozen=True, kw_only=True)
class Times:
    """How long driving takes, where that is not its cost."""

    unit: str = ""
    """Of all the town's times, such as "s" or "min". Blank is that of the costs, or none."""
    links: Mapping[str, Amount] = field(default_factory=dict)
    """Of driving each link, by id. One that is not listed takes its cost."""
    reverse: Mapping[str, Amount] = field(default_factory=dict)
    """Of driving a two-way link from its end to its start, where that differs."""
    turns: Sequence[Turn] = ()
    """Turns, each with its time for a cost. Others take their cost if costs are times."""

    def __post_init__(self) -> None:
        if not isinstance(self.unit, str):
            raise InputError(f"a unit must be text, not {self.unit!r}")
        for name in "links", "reverse":
            object.__setattr__(self, name, _plain_amounts("a time", getattr(self, name)))


def given_fields(record: Terms | Duty | Times) -> dict[str, Any]:
    """Those that say anything."""
    return {
        name: value
        for name, value in vars(record).items()
        if value or value == 0 or (name, value) == ("vehicles", ())
    }


def plain_names(what: str, given: object) -> tuple[str, ...]:
    """Of kinds of vehicle."""
    names = [given] if isinstance(given, str) else given
    if not (isinstance(names, Collection) and all(isinstance(name, str) for name in names)):
        raise InputError(f"{what} must be names of kinds of vehicle, not {given!r}")
    return tuple(sorted({*map(str, names)}))


def _make_plain(record: Terms | Duty, signed: str = "") -> None:
    for name in (one.name for one in fields(record)):
        if (value := getattr(record, name)) is not None and name == "vehicles":
            object.__setattr__(record, name, plain_names(name, value))
        elif value is not None and name in OF_WEEK:
            object.__setattr__(record, name, _as_cell(value, ("; ", " ")))
        elif name in ("demands", "capacities"):
            if not isinstance(value, Mapping):
                raise InputError(f"{name} must be amounts by name, not {value!r}")
            object.__setattr__(record, name, _plain_amounts(name, value))
        elif value is not None:
            object.__setattr__(record, name, _plain_amount(name, value, name == signed))


def _as_cell(value: object, separators: Sequence[str]) -> int | str:
    """It is judged only against an instance's days."""
    if isinstance(value, Collection) and not isinstance(value, str) and separators:
        return separators[0].join(str(_as_cell(one, separators[1:])) for one in value)
    return int(text) if (text := str(value)) in _SMALL_NUMBERS else text


def _plain_amounts(what: str, given: Mapping[Any, Any]) -> dict[str, Amount]:
    return {str(name): _plain_amount(what, value) for name, value in given.items()}


def _plain_amount(what: str, given: object, is_signed: bool = False) -> Amount:
    try:
        amount = valid.number(-_LARGEST * is_signed, _LARGEST)(given)
    except ValueError as error:
        raise InputError(f"{what} must be {error}, not {given!r}") from None
    return int(amount) if amount.is_integer() else amount


def _check_whole(record: Terms | Duty, name: str) -> None:
    if (value := getattr(record, name)) is not None and not (type(value) is int and value):
        raise InputError(f"{name} must be a whole number from 1 up, not {value}")


def _check_order(record: Terms | Duty, first: str, last: str) -> None:
    opens, closes = getattr(record, first), getattr(record, last)
    if opens is not None and closes is not None and closes < opens:
        raise InputError(f"the window is upside down: {last} {closes} is before {first} {opens}")
