"""A route street by street, with the deadheading filled in and each turn named."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, repeat
from typing import Any, NamedTuple

import numpy as np

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.distances.network import Network, Way, gaps_between
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Route, Stop, cheapest_ways, in_order
from deap_mcgrp.model.town.angles import LEFT, U_TURN
from deap_mcgrp.model.town.fleet import Facility
from deap_mcgrp.model.town.streets import Arc, Link, Node, Place, Task
from deap_mcgrp.model.town.turns import BANNED

_TIE_BREAK = 2**-10  # of a tick: no path takes in a stop that saves it nothing


class Leg(NamedTuple):
    arc: Arc | None  # None for work at a node, and for a stop
    task: Task | None = None  # None if the street is only driven
    turn: str = ""  # into it: straight, left, right or U-turn, where that is known
    turn_cost: Amount | None = 0  # None if it is illegal
    facility: Facility | None = None

    @classmethod
    def along(cls, way: Arc | Facility) -> "Leg":
        return cls(way) if isinstance(way, Arc) else cls(None, facility=way)

    @property
    def link(self) -> Link | None:
        return self.arc and self.arc.link

    @property
    def start(self) -> Node:
        return self.facility.node if self.facility else self._subject.start

    @property
    def end(self) -> Node:
        return self.facility.node if self.facility else self._subject.end

    @property
    def id(self) -> str:
        """Blank for a stop."""
        subject = self.task or self.link
        return subject.id if subject else ""

    @property
    def is_point_task(self) -> bool:
        return bool(self.task) and not self.arc

    @property
    def _subject(self) -> Arc | Task:
        subject = self.arc or self.task
        assert subject is not None
        return subject


class Progress(NamedTuple):
    """A leg, and how far the day has come at its end. All in ticks."""

    leg: Leg
    cost: int  # without its turn
    total: int  # without the vehicle's fixed cost
    load: int  # since the last stop
    moved: int  # what a stop unloads or takes on


def itineraries(network: Network, routes: Iterable[Route]) -> list[list[Leg]]:
    instance, chosen = network.instance, []
    for route in routes:
        vehicle = instance.vehicle_named[route.vehicle]
        ways = cheapest_ways(network, vehicle, route.visits, route.stops)[1]
        chosen.append((route, ways, list(gaps_between(network.ends[vehicle.ends], ways))))
    paths = _paths(network, (gap for *_, gaps in chosen for gap in gaps))

    def legs(route: Route, ways: list[Way], gaps: list[tuple[int, int]]) -> Iterator[Leg]:
        for gap, way, one in zip(gaps, ways, in_order(route.visits, route.stops), strict=False):
            yield from map(Leg.along, paths[gap])
            if isinstance(one, Stop):
                yield Leg.along(instance.facilities[one.node])
            else:
                yield Leg(way.arc, one.task)
        yield from map(Leg.along, paths[gaps[-1]])

    return [with_turns(instance, list(legs(*one))) for one in chosen]


def with_turns(instance: Instance, legs: Sequence[Leg]) -> list[Leg]:
    """Follows the legs from the route's start on, and names and prices the turn into each."""
    is_sharp_a_u_turn = not (instance.turn_costs and instance.turn_costs.u == BANNED)
    found, graph = [], instance.line_graph
    for _, own in groupby(legs, key=lambda leg: not leg.facility):
        trip, last = list(own), None
        costs = graph.follow([leg.arc for leg in trip if leg.arc]) if graph else repeat((0, False))
        for leg in trip:
            if leg.arc:
                turn = instance.angles.kind(last, leg.arc, is_sharp_a_u_turn) if last else ""
                cost, is_u_turn = next(costs)
                leg, last = Leg(leg.arc, leg.task, U_TURN if is_u_turn else turn, cost), leg.arc
            found.append(leg)
    return found


def progress(network: Network, legs: Iterable[Leg]) -> Iterator[Progress]:
    instance, total, load = network.instance, network.fixed_cost, 0
    ticks = instance.cost_unit.ticks
    for leg in legs:
        moved = 0
        if leg.facility:
            cost, moved, load = ticks(leg.facility.cost), load, 0
        elif leg.task:
            cost, load = network.serving(leg.task, leg.start), load + network.demands[leg.id]
        else:
            assert leg.link is not None
            cost = ticks(instance.cost_from(leg.start, leg.link))
        total += cost + ticks(leg.turn_cost or 0)
        yield Progress(leg, cost, total, load, moved)


def awkward_turns(routes: Iterable[Iterable[Leg]]) -> tuple[int, int]:
    """How many left turns and U-turns they make."""
    counts = Counter(leg.turn for legs in routes for leg in legs)
    return counts[LEFT], counts[U_TURN]


def trace(instance: Instance, legs: Sequence[Leg]) -> list[tuple[Place, str]]:
    """The line that the legs follow, with the turn that is made at each point.

    Raises KeyError for a node without coordinates.
    """
    line = [(instance.coordinates[legs[0].start], "")]
    for leg in legs:
        shape = instance.shapes.get(leg.arc.link.id, ()) if leg.arc else ()
        forwards = not (leg.arc and leg.arc.is_backwards)
        line[-1] = line[-1][0], leg.turn or line[-1][1]
        for place in (*(shape if forwards else reversed(shape)), instance.coordinates[leg.end]):
            if place != line[-1][0]:
                line.append((place, ""))
    return line


def _paths(
    network: Network, gaps: Iterable[tuple[int, int]]
) -> dict[tuple[int, int], list[Arc | Facility]]:
    """The steps of a shortest path from each row to its column. scipy finds them afresh."""
    from scipy.sparse.csgraph import dijkstra

    graph, columns = sparse_graph(network), defaultdict(set)
    paths: dict[tuple[int, int], list[Arc | Facility]] = {}
    for row, column in gaps:
        if (network.sources[row], network.distances.item(row, column)) in network.targets[column]:
            paths[row, column] = []
        else:
            columns[row].add(column)
    for row, own in columns.items():
        farthest = max(network.distances.item(row, column) for column in own)
        costs, previous = dijkstra(
            graph, indices=[network.sources[row]], return_predecessors=True, limit=farthest + 0.5
        )
        for column in own:
            state = min((costs.item(at) + extra, at) for at, extra in network.targets[column])[1]
            backwards = []
            while (before := previous.item(state)) >= 0:
                backwards.append(network.steps[before, state][1])
                state = before
            paths[row, column] = backwards[::-1]
    return paths


def sparse_graph(network: Network) -> Any:
    from scipy.sparse import csr_matrix

    sources, targets = np.array(list(network.steps), dtype=np.int32).reshape(-1, 2).T
    steps = network.steps.values()
    costs = np.array([cost + _TIE_BREAK * isinstance(way, Facility) for cost, way in steps], float)
    return csr_matrix((costs, (sources, targets)), shape=(len(network.graph.nodes),) * 2)
