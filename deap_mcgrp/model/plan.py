"""Plans and their objectives."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from deap_mcgrp.model.network import Network
from deap_mcgrp.model.streets import Node, Task
from deap_mcgrp.model.units import Amount, Unit

_MORE_DECIMALS = 6  # of a deviation, which is a fraction


class Visit(NamedTuple):
    """A task, served from `start` to `end`."""

    task: Task
    start: Node
    end: Node


class Route(NamedTuple):
    """One vehicle's round from the depot and back."""

    visits: tuple[Visit, ...]
    cost: Amount
    load: Amount


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    unit: Unit = Unit()  # noqa: RUF009 (it is immutable)
    measure: str = "range"
    padding: Amount = 0

    @cached_property
    def cost(self) -> Amount:
        return self.unit.sum(route.cost for route in self.routes)

    @property
    def longest(self) -> Amount:
        return max((route.cost for route in self.routes), default=self.unit.amount(0))

    @property
    def shortest(self) -> Amount:
        return min((route.cost for route in self.routes), default=self.unit.amount(0))

    @cached_property
    def balance(self) -> Amount:
        if self.measure == "range":
            return self.unit.sum((self.longest, -self.shortest))
        if self.measure == "longest":
            return self.longest
        count, total = len(self.routes), self.unit.ticks(self.cost)
        spread = sum(abs(count * self.unit.ticks(route.cost) - total) for route in self.routes)
        return as_balance(spread / max(1, count) ** 2, self.unit, self.measure)


def as_balance(ticks: float, unit: Unit, measure: str) -> Amount:
    if measure == "deviation":
        return round(unit.amount(ticks), unit.decimals + _MORE_DECIMALS)
    return unit.amount(int(ticks))


def drive(network: Network, visits: Iterable[Visit]) -> Route:
    """The route that makes these visits in order, deadheading by the cheapest legal paths."""
    visits, instance = tuple(visits), network.instance
    cost, load = network.cheapest_ways(visits)[0], sum(network.demands[v.task.id] for v in visits)
    return Route(visits, instance.cost_unit.amount(cost), instance.demand_unit.amount(load))
