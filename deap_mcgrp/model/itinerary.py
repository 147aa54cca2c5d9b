"""A route street by street, with the deadheading filled in and each turn named."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from deap_mcgrp.model.angles import LEFT, U_TURN
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network, Way, gaps_between
from deap_mcgrp.model.plan import Route
from deap_mcgrp.model.streets import Arc, Link, Node, Place, Task
from deap_mcgrp.model.turns import BANNED
from deap_mcgrp.model.units import Amount


class Leg(NamedTuple):
    arc: Arc | None  # None for work at a node
    task: Task | None = None  # None if the street is only driven
    turn: str = ""  # into it: straight, left, right or U-turn, where that is known
    turn_cost: Amount | None = 0  # None if it is illegal

    @property
    def link(self) -> Link | None:
        return self.arc and self.arc.link

    @property
    def start(self) -> Node:
        return self._subject.start

    @property
    def end(self) -> Node:
        return self._subject.end

    @property
    def id(self) -> str:
        subject = self.task or self.link
        assert subject is not None
        return subject.id

    @property
    def _subject(self) -> Arc | Task:
        subject = self.arc or self.task
        assert subject is not None
        return subject


def itineraries(network: Network, routes: Iterable[Route]) -> list[list[Leg]]:
    chosen = [(route, network.cheapest_ways(route.visits)[1]) for route in routes]
    paths = _paths(network, (gap for _, ways in chosen for gap in gaps_between(ways)))

    def legs(route: Route, ways: list[Way]) -> Iterator[Leg]:
        served = (Leg(way.arc, visit.task) for way, visit in zip(ways, route.visits, strict=True))
        for gap, leg in zip(gaps_between(ways), [*served, None], strict=True):
            yield from map(Leg, paths[gap])
            yield from [leg] if leg else []

    return [with_turns(network.instance, list(legs(*one))) for one in chosen]


def with_turns(instance: Instance, legs: Sequence[Leg]) -> list[Leg]:
    """Follows the legs from the depot on, and names and prices the turn into each."""
    driven, graph = [leg.arc for leg in legs if leg.arc], instance.line_graph
    costs = graph.follow(driven) if graph else repeat(0)
    is_sharp_a_u_turn = not (instance.turn_costs and instance.turn_costs.u == BANNED)
    found, last = [], None
    for leg in legs:
        if leg.arc:
            turn = instance.angles.kind(last, leg.arc, is_sharp_a_u_turn) if last else ""
            leg, last = Leg(leg.arc, leg.task, turn, next(costs)), leg.arc
        found.append(leg)
    return found


def leg_cost(network: Network, leg: Leg) -> int:
    """In ticks, and without its turn."""
    if leg.task:
        return network.serving(leg.task, leg.start)
    assert leg.link is not None
    return network.instance.cost_unit.ticks(network.instance.cost_from(leg.start, leg.link))


def awkward_turns(routes: Iterable[Iterable[Leg]]) -> tuple[int, int]:
    """How many left turns and U-turns they make."""
    counts = Counter(leg.turn for legs in routes for leg in legs)
    return counts[LEFT], counts[U_TURN]


def trace(instance: Instance, legs: Iterable[Leg]) -> list[tuple[Place, str]]:
    """The line that the legs follow, with the turn that is made at each point.

    Raises KeyError for a node without coordinates.
    """
    line = [(instance.coordinates[instance.depot], "")]
    for leg in legs:
        shape = instance.shapes.get(leg.arc.link.id, ()) if leg.arc else ()
        forwards = not (leg.arc and leg.arc.is_backwards)
        line[-1] = line[-1][0], leg.turn or line[-1][1]
        for place in (*(shape if forwards else reversed(shape)), instance.coordinates[leg.end]):
            if place != line[-1][0]:
                line.append((place, ""))
    return line


def _paths(network: Network, gaps: Iterable[tuple[int, int]]) -> dict[tuple[int, int], list[Arc]]:
    """The arcs of a shortest path from each row to its column. scipy finds them afresh."""
    from scipy.sparse.csgraph import dijkstra

    graph, columns = sparse_graph(network), defaultdict(set)
    paths: dict[tuple[int, int], list[Arc]] = {}
    for row, column in gaps:
        if (network.sources[row], network.distances.item(row, column)) in network.targets[column]:
            paths[row, column] = []
        else:
            columns[row].add(column)
    for row, own in columns.items():
        farthest = max(network.distances.item(row, column) for column in own)
        costs, previous = dijkstra(
            graph, indices=[network.sources[row]], return_predecessors=True, limit=farthest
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
    costs = np.array([cost for cost, _ in network.steps.values()], dtype=np.float64)
    return csr_matrix((costs, (sources, targets)), shape=(len(network.graph.nodes),) * 2)
