"""A route: what one vehicle serves and where it stops, in order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any, ClassVar, NamedTuple, Self

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.timetable import Slot, Timetable
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.graph import reachable
from deap_mcgrp.model.town.streets import Node, Task


class Visit(NamedTuple):
    """One task, served in one direction."""

    task: Task
    """What is served."""
    start: Node
    """The node that it is served from."""
    end: Node
    """The node that it is served to."""


class Stop(NamedTuple):
    """A stop at a tip or a refill."""

    after: int
    """How many of the route's visits come before it."""
    node: Node
    """Where the tip or refill is."""


@dataclass(frozen=True, eq=False)
class Route(tuple[tuple[Visit, ...], Amount, Amount]):
    """The work of one vehicle on one day. It also unpacks as the tuple `(visits, cost, load)`."""

    visits: tuple[Visit, ...]
    """Its tasks, in the order that they are served."""
    cost: Amount
    """Of all its serving, deadheading, turns and stops."""
    load: Amount
    """The demand of its tasks, over all its trips."""
    vehicle: str = ""
    """The name of its `VehicleType`. It is blank if the instance has no `fleet`."""
    stops: tuple[Stop, ...] = ()
    """Each time that it empties or fills."""
    fixed_cost: Amount = 0
    """Of using its vehicle. This counts in the plan's cost, but not in `cost`."""
    number: int = 0
    """That of the route in the run's `start` whose place it takes, or a new one. Else 0."""
    name: str = ""
    """That route's name, if it has one beside its number."""
    time: Amount | None = None
    """From setting out to coming home. None unless the instance `has_clock`."""
    timetable: Timetable | None = None
    """When it does what, likewise."""
    passes: tuple[int, ...] = ()
    """Which of its task's passes each visit is, from 1. Empty if no task needs several."""
    day: int = 0
    """Which of the instance's `days` it is driven on, from 1. It is 0 if there are none."""

    def __new__(
        cls, visits: tuple[Visit, ...], cost: Amount, load: Amount, *others: Any, **named: Any
    ) -> Self:
        # As in `os.stat_result`, further fields can come without making the tuple longer.
        return super().__new__(cls, (visits, cost, load))

    @classmethod
    def of(
        cls,
        instance: Instance,
        vehicle: Vehicle,
        visits: Sequence[Visit],
        stops: Sequence[Stop],
        ticks: int,
        timetable: Timetable | None = None,
    ) -> Self:
        cost, load = instance.cost_unit.amount(ticks), load_of(instance, visits)
        time = timetable and instance.clock.unit.sum((timetable.home, -timetable.departure))
        fields = tuple(visits), cost, load, vehicle.name, tuple(stops), vehicle.fixed_cost
        return cls(*fields, time=time, timetable=timetable)

    def on(self, day: int) -> Self:
        # The same route on that day.
        return self if day == self.day else replace(self, day=day)

    @property
    def trips(self) -> list[tuple[Visit, ...]]:
        """The visits before each stop, and those after the last if there are any."""
        cuts = [0, *(stop.after for stop in self.stops)]
        cuts += [len(self.visits)] * (cuts[-1] < len(self.visits))
        return [self.visits[first:stop] for first, stop in pairwise(cuts)]

    @cached_property
    def corners(self) -> set[Node]:
        """The nodes where its tasks lie or end."""
        return {visit.start for visit in self.visits} | {visit.end for visit in self.visits}

    @cached_property
    def pieces(self) -> int:
        """Into how many groups its tasks fall, of which no two meet at a node."""
        neighbours = defaultdict(list)
        for _, start, end in self.visits:
            neighbours[start].append(end)
            neighbours[end].append(start)
        left, count = set(neighbours), 0
        while left:
            left -= reachable([left.pop()], neighbours)
            count += 1
        return count

    def __eq__(self, other: object) -> bool:
        rest = (other.vehicle, other.stops, other.day) if isinstance(other, Route) else ("", (), 0)
        return super().__eq__(other) is True and rest == (self.vehicle, self.stops, self.day)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    # What a named tuple offers, for copying, pickling and users' code.
    _fields: ClassVar = ("visits", "cost", "load")
    _replace = replace

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)


def with_passes(routes: Sequence[Route]) -> list[Route]:
    """They are counted for each day: by the clock if there is one, and else route by route."""
    order = []
    for at, route in enumerate(routes):
        slots = route.timetable.slots if route.timetable else repeat(Slot(0, 0, 0))
        deeds = zip(in_order(route.visits, route.stops), slots, strict=False)
        starts = (slot.start for deed, slot in deeds if isinstance(deed, Visit))
        order += [(start, route.number, at, place) for place, start in enumerate(starts)]
    numbers, done = [[0] * len(route.visits) for route in routes], Counter[tuple[str, int]]()
    for *_, at, place in sorted(order):
        done[key := (routes[at].visits[place].task.id, routes[at].day)] += 1
        numbers[at][place] = done[key]
    return [replace(route, passes=tuple(own)) for route, own in zip(routes, numbers, strict=True)]


def load_of(instance: Instance, visits: Iterable[Visit]) -> Amount:
    demands = instance.demand_ticks
    return instance.demand_unit.amount(sum([demands[visit.task.id] for visit in visits]))


def trip_loads(instance: Instance, route: Route) -> list[Amount]:
    return [load_of(instance, trip) for trip in route.trips]


def in_order(visits: Sequence[Visit], stops: Iterable[Stop]) -> Iterator[Visit | Stop]:
    done = 0
    for stop in stops:
        yield from visits[done : stop.after]
        yield stop
        done = stop.after
    yield from visits[done:]
