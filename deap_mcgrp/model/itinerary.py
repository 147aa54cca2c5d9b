"""A route street by street, with the deadheading filled in."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Route
from deap_mcgrp.model.streets import Link, Node, Place, Task


class Leg(NamedTuple):
    link: Link | None  # None for work at a node
    start: Node
    end: Node
    task: Task | None = None  # None if the street is only driven

    @property
    def id(self) -> str:
        subject = self.task or self.link
        assert subject is not None
        return subject.id


def itineraries(network: Network, routes: Iterable[Route]) -> list[list[Leg]]:
    routes, depot, links = list(routes), network.instance.depot, set(network.instance.links)
    paths = network.paths(pair for route in routes for pair in _gaps(route, depot))

    def legs(route: Route) -> Iterator[Leg]:
        for gap, visit in zip(_gaps(route, depot), [*route.visits, None], strict=True):
            position = gap[0]
            for link in paths[gap]:
                ahead = link.end if link.start == position else link.start
                yield Leg(link, position, ahead)
                position = ahead
            if visit:
                task, start, end = visit
                yield Leg(task.link if task.link in links else None, start, end, task)

    return [list(legs(route)) for route in routes]


def trace(instance: Instance, legs: Iterable[Leg]) -> list[Place]:
    """The line that the legs follow. Raises KeyError for a node without coordinates."""
    line = [instance.coordinates[instance.depot]]
    for link, start, end, _ in legs:
        shape = instance.shapes.get(link.id, ()) if link else ()
        forwards = link is None or start == link.start
        for place in (*(shape if forwards else reversed(shape)), instance.coordinates[end]):
            if place != line[-1]:
                line.append(place)
    return line


def _gaps(route: Route, depot: Node) -> Iterator[tuple[Node, Node]]:
    ends = [depot, *(visit.end for visit in route.visits)]
    return zip(ends, [*(visit.start for visit in route.visits), depot], strict=True)
