"""What an instance is made of: nodes, the links between them, and tasks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self, TypeAlias

from deap_mcgrp.model.amounts.units import Amount

Node: TypeAlias = int | str
Place: TypeAlias = tuple[float, float]  # x and y, or longitude and latitude


class Link(NamedTuple):
    """A street that can be driven."""

    id: str
    """Its name in files and messages."""
    start: Node
    """The node at one end: a whole number or text."""
    end: Node
    """The node at the other end."""
    cost: Amount
    """Of driving it, such as its length or its time."""
    two_way: bool
    """Whether it may also be driven from `end` to `start`."""


class Task(NamedTuple):
    """Work along a link or at a node.

    Make one with `Task.along(link)` or `Task.at(node, id=...)`. Both take `demand` and
    `service_cost` as keywords.
    """

    id: str
    """Its name, which no other task has. Along a link, it is the link's."""
    start: Node
    """The link's start, or the node."""
    end: Node
    """The link's end, or the node again."""
    cost: Amount
    """Of driving the link, or 0 at a node."""
    two_way: bool
    """Whether it may be served in either direction."""
    demand: Amount
    """What it takes of a vehicle's capacity."""
    service_cost: Amount = 0
    """What serving costs on top of driving, where service costs count."""

    @classmethod
    def along(cls, link: Link, *, demand: Amount = 0, service_cost: Amount = 0) -> Self:
        """The task of serving this link."""
        return cls(*link, demand, service_cost)

    @classmethod
    def at(cls, node: Node, *, id: str, demand: Amount = 0, service_cost: Amount = 0) -> Self:
        """A task at this node, such as a bin."""
        return cls(id, node, node, 0, False, demand, service_cost)

    @property
    def link(self) -> Link:
        return Link(*self[:5])

    @property
    def ways(self) -> tuple[tuple[Node, Node], ...]:
        # From where to where it may be served.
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
