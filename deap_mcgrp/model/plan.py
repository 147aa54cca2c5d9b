"""Plans and their objectives."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from deap_mcgrp.model.instance import Node, Task
from deap_mcgrp.model.network import Network


class Visit(NamedTuple):
    """A task, served from `start` to `end`."""

    task: Task
    start: Node
    end: Node


class Route(NamedTuple):
    """One vehicle's round from the depot and back."""

    visits: tuple[Visit, ...]
    cost: int
    load: int


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]

    @cached_property
    def cost(self) -> int:
        return sum(route.cost for route in self.routes)

    @property
    def longest(self) -> int:
        return max((route.cost for route in self.routes), default=0)

    @property
    def shortest(self) -> int:
        return min((route.cost for route in self.routes), default=0)

    @property
    def balance(self) -> int:
        return self.longest - self.shortest


def drive(network: Network, visits: Iterable[Visit]) -> Route:
    """The route that makes these visits in order, deadheading by shortest paths."""
    visits = tuple(visits)
    depot = position = network.instance.depot
    cost = load = 0
    for task, start, end in visits:
        cost += network.distance(position, start) + task.cost
        load += task.demand
        position = end
    return Route(visits, cost + network.distance(position, depot), load)
