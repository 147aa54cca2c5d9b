"""Plans and their objectives."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.distances.network import Network, Way
from deap_mcgrp.model.plans.rules import Rules, workload_unit
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.graph import reachable
from deap_mcgrp.model.town.streets import Node, Task

_MORE_DECIMALS = 6  # of a deviation, which is a fraction


class Visit(NamedTuple):
    """A task, served from `start` to `end`."""

    task: Task
    start: Node
    end: Node


class Stop(NamedTuple):
    """At a tip or a refill."""

    after: int  # so many of the route's visits
    node: Node


class _Figures(NamedTuple):
    visits: tuple[Visit, ...]
    cost: Amount
    load: Amount  # of all its trips


class Route(_Figures):
    """One vehicle's day. It unpacks into visits, cost and load, and has these beside them."""

    vehicle = ""  # the name of its type
    stops: tuple[Stop, ...] = ()
    fixed_cost: Amount = 0  # of its vehicle, which `cost` leaves out

    @classmethod
    def of(
        cls,
        network: Network,
        vehicle: Vehicle,
        visits: Sequence[Visit],
        stops: Sequence[Stop],
        ticks: int,
    ) -> Self:
        instance = network.instance
        load = instance.demand_unit.amount(sum([network.demands[one.task.id] for one in visits]))
        route = cls(tuple(visits), instance.cost_unit.amount(ticks), load)
        if vehicle.name or stops:
            route.vehicle, route.fixed_cost = vehicle.name, vehicle.fixed_cost
            route.stops = tuple(stops)
        return route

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
        """Into how many parts its tasks fall, of which no two meet at a node."""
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
        day = (other.vehicle, other.stops) if isinstance(other, Route) else ("", ())
        return super().__eq__(other) is True and day == (self.vehicle, self.stops)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = _Figures.__hash__


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    unit: Unit = Unit()  # noqa: RUF009 (it is immutable)
    measure: str = "range"
    padding: Amount = 0
    balance_of: str = "cost"
    workload_unit: Unit | None = None  # None is that of the costs

    @classmethod
    def of(cls, network: Network, routes: Iterable[Route], rules: Rules, padding: int = 0) -> Self:
        unit, other = network.instance.cost_unit, workload_unit(network.instance, rules)
        own = None if other == unit else other
        return cls(tuple(routes), unit, rules.balance, unit.amount(padding), rules.balance_of, own)

    @cached_property
    def cost(self) -> Amount:
        fixed_costs = [route.fixed_cost for route in self.routes if route.fixed_cost]
        return self.unit.sum([route.cost for route in self.routes] + fixed_costs)

    @property
    def longest(self) -> Amount:
        return max((route.cost for route in self.routes), default=self.unit.amount(0))

    @property
    def shortest(self) -> Amount:
        return min((route.cost for route in self.routes), default=self.unit.amount(0))

    @cached_property
    def workloads(self) -> list[int]:
        """What the balance compares of each route, in ticks."""
        if self.balance_of == "tasks":
            return [len(route.visits) for route in self.routes]
        ticks = (self.workload_unit or self.unit).ticks
        return [ticks(getattr(route, self.balance_of)) for route in self.routes]

    @property
    def balance_ticks(self) -> float:
        works = self.workloads or [0]
        if self.measure == "deviation":
            count, total = len(works), sum(works)
            return sum(abs(count * work - total) for work in works) / count**2
        return max(works) - min(works) * (self.measure == "range")

    @cached_property
    def balance(self) -> Amount:
        return as_balance(self.balance_ticks, self.workload_unit or self.unit, self.measure)

    @cached_property
    def overlap(self) -> int:
        """Over all nodes: the routes that have a task there or ending there, less one."""
        corners = [route.corners for route in self.routes]
        return sum(map(len, corners)) - len(set().union(*corners))

    def objectives(self, is_compact: bool) -> tuple[Amount, ...]:
        return (self.cost, self.balance, self.overlap) if is_compact else (self.cost, self.balance)


def as_balance(ticks: float, unit: Unit, measure: str) -> Amount:
    if measure == "deviation":
        return round(unit.amount(ticks), unit.decimals + _MORE_DECIMALS)
    return unit.amount(int(ticks))


def in_order(visits: Sequence[Visit], stops: Iterable[Stop]) -> Iterator[Visit | Stop]:
    done = 0
    for stop in stops:
        yield from visits[done : stop.after]
        yield stop
        done = stop.after
    yield from visits[done:]


def cheapest_ways(
    network: Network, vehicle: Vehicle, visits: Sequence[Visit], stops: Iterable[Stop]
) -> tuple[int, list[Way]]:
    """The least cost of making these visits and stops in order, and the way of each."""
    choices, work = [], 0
    for task, start, _ in visits:
        choices.append(network.ways[task.id, start])
        work += network.task_costs[task.id]
    for earlier, stop in enumerate(stops):
        choices.insert(stop.after + earlier, [network.stops[stop.node]])
    deadheading, ways = network.cheapest_ways(network.ends[vehicle.ends], choices)
    return work + deadheading, ways


def drive(
    network: Network,
    visits: Iterable[Visit],
    stops: Sequence[Stop] = (),
    vehicle: Vehicle | None = None,
) -> Route:
    """The route that makes these in order, deadheading by the cheapest legal paths."""
    visits, vehicle = tuple(visits), vehicle or network.instance.vehicle_types[0]
    cost = cheapest_ways(network, vehicle, visits, stops)[0]
    return Route.of(network, vehicle, visits, stops, cost)


def trip_loads(network: Network, route: Route) -> list[Amount]:
    amount = network.instance.demand_unit.amount
    return [amount(sum(network.demands[one.task.id] for one in trip)) for trip in route.trips]
