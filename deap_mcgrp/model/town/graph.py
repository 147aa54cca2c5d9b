"""The graph that vehicles move in. Its states are all that the onward cost depends on."""

from collections import defaultdict
from collections.abc import (
    Callable,
    Collection,
    Container,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
)
from heapq import heappop, heappush
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.town.fleet import Facility, Places
from deap_mcgrp.model.town.streets import Arc, Link, Node, Task, arcs

T = TypeVar("T", bound=Hashable)
Entries: TypeAlias = tuple[tuple[int, Amount], ...]  # states, each with the cost of a turn


class Transition(NamedTuple):
    source: int
    target: int
    by: Arc | Facility  # a stop is a step where it spares a turn
    turn_cost: Amount = 0


class Mode(NamedTuple):
    """One way to serve a task."""

    arc: Arc | None  # None for work at a node
    entries: Entries  # that it can follow
    exit: int


class Graph(Protocol):
    """Each profile has its own. They all have the same states."""

    nodes: list[Node]  # where each state is

    def steps(self) -> Iterable[Transition]: ...

    def setting_out(self, node: Node) -> int: ...

    def states_at(self, node: Node) -> Sequence[int]: ...

    def modes(self, task: Task) -> list[Mode]: ...


class NodeGraph:
    """Where turns are free, a state is a node."""

    def __init__(
        self, places: Places, links: Sequence[Link], tasks: Sequence[Task], closed: Container[str]
    ) -> None:
        ends = (node for rows in (tasks, links) for row in rows for node in (row.start, row.end))
        self.nodes = list(dict.fromkeys([*places.nodes, *ends]))
        self._states = {node: state for state, node in enumerate(self.nodes)}
        self._links, self._known = [one for one in links if one.id not in closed], set(links)

    def steps(self) -> Iterator[Transition]:
        for arc in arcs(self._links):
            yield Transition(self._states[arc.start], self._states[arc.end], arc)

    def setting_out(self, node: Node) -> int:
        return self._states[node]

    def states_at(self, node: Node) -> Sequence[int]:
        return (self._states[node],)

    def modes(self, task: Task) -> list[Mode]:
        ways = list(arcs([task.link]))[: 1 if task.start == task.end else 2]
        is_street = task.link in self._known
        return [
            Mode(arc if is_street else None, ((self._states[arc.start], 0),), self._states[arc.end])
            for arc in ways
        ]


def shared_modes(
    graphs: Sequence[Graph], task: Task
) -> list[tuple[Arc | None, list[Entries], int]]:
    """The modes that it has in any of these, with their entries in each."""
    found: dict[tuple[Arc | None, int], list[Entries]] = {}
    for profile, graph in enumerate(graphs):
        for arc, entries, state in graph.modes(task):
            found.setdefault((arc, state), [()] * len(graphs))[profile] = entries
    return [(arc, entries, state) for (arc, state), entries in found.items()]


def shared_states(graphs: Sequence[Graph], node: Node | None) -> Sequence[int]:
    """At this node in any of them. None is anywhere."""
    if node is None:
        return range(len(graphs[0].nodes))
    return list(dict.fromkeys(state for graph in graphs for state in graph.states_at(node)))


def reachable(sources: Iterable[T], successors: Mapping[T, Iterable[T]]) -> set[T]:
    frontier = set(sources)
    reached = set(frontier)
    while frontier:
        frontier = {end for start in frontier for end in successors.get(start, ())} - reached
        reached |= frontier
    return reached


def nearest_first(
    links: Sequence[Sequence[tuple[int, int]]], sources: Iterable[int]
) -> Iterator[tuple[int, int]]:
    """Dijkstra's search: each state that can be reached, after its cost. `links` are by state."""
    costs = dict.fromkeys(sources, 0)
    heap = [(0, state) for state in sorted(costs)]
    while heap:
        cost, state = nearest = heappop(heap)
        if cost == costs[state]:
            yield nearest
            for other, step in links[state]:
                if other not in costs or cost + step < costs[other]:
                    costs[other] = cost + step
                    heappush(heap, (cost + step, other))


def service_areas(
    places: Places,
    steps: Iterable[tuple[T, T]],
    setting_out: Callable[[Node], T],
    states_at: Callable[[Node | None], Collection[T]],
) -> list[tuple[set[T], set[T]]]:
    """For each start and end: where a vehicle can get to, and from where it can end its route."""
    successors, predecessors = defaultdict(list), defaultdict(list)
    for source, target in steps:
        successors[source].append(target)
        predecessors[target].append(source)
    areas = []
    for start, end in places.ends:
        leavable = reachable(states_at(end), predecessors)
        if places.must_empty:
            tips = (tip.node for tip in places.facilities if setting_out(tip.node) in leavable)
            leavable = reachable((one for tip in tips for one in states_at(tip)), predecessors)
        areas.append((reachable([setting_out(start)], successors), leavable))
    return areas
