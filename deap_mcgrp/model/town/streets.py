"""What an instance is made of: nodes, the links between them, and tasks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from deap_mcgrp.model.amounts.units import Amount

Node: TypeAlias = int | str
Place: TypeAlias = tuple[float, float]  # x and y, or longitude and latitude


class Link(NamedTuple):
    """A street that can be driven."""

    id: str
    start: Node
    end: Node
    cost: Amount
    two_way: bool


class Task(NamedTuple):
    """Work along a link, which has the same id, or at a node: then it ends where it starts."""

    id: str
    start: Node
    end: Node
    cost: Amount
    two_way: bool
    demand: Amount
    service_cost: Amount = 0  # on top of driving it

    @property
    def link(self) -> Link:
        return Link(*self[:5])

    @property
    def ways(self) -> tuple[tuple[Node, Node], ...]:
        """From where to where it may be served."""
        return ((self.start, self.end), (self.end, self.start))[: 1 + self.two_way]


class Arc(NamedTuple):
    """A link in one direction."""

    start: Node
    end: Node
    link: Link
    is_backwards: bool = False  # which the ends of a loop do not show


def arcs(links: Iterable[Link]) -> Iterator[Arc]:
    """Each way of driving each link."""
    for link in links:
        yield Arc(link.start, link.end, link)
        if link.two_way:
            yield Arc(link.end, link.start, link, True)


def is_on_earth(place: Place) -> bool:
    return abs(place[0]) <= 180 and abs(place[1]) <= 90
