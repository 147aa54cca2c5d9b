"""The graph that vehicles move in. Its states are all that the onward cost depends on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

from deap_mcgrp.model.streets import Arc, Link, Node, Task, arcs
from deap_mcgrp.model.units import Amount

T = TypeVar("T")

SETTING_OUT = 0  # the state at the depot, before any street


class Step(NamedTuple):
    source: int
    target: int
    arc: Arc
    turn_cost: Amount = 0


class Mode(NamedTuple):
    """One way to serve a task."""

    arc: Arc | None  # None for work at a node
    entries: tuple[tuple[int, Amount], ...]  # the states that it can follow, with the turn's cost
    exit: int


class Graph(Protocol):
    nodes: list[Node]  # where each state is

    def steps(self) -> Iterable[Step]: ...

    def states_at(self, node: Node) -> Sequence[int]: ...

    def modes(self, task: Task) -> list[Mode]: ...


class NodeGraph:
    """Where turns are free, a state is a node."""

    def __init__(self, depot: Node, links: Sequence[Link], tasks: Sequence[Task]) -> None:
        ends = (node for rows in (tasks, links) for row in rows for node in (row.start, row.end))
        self.nodes = list(dict.fromkeys([depot, *ends]))
        self._states = {node: state for state, node in enumerate(self.nodes)}
        self._links, self._known = links, set(links)

    def steps(self) -> Iterator[Step]:
        for arc in arcs(self._links):
            yield Step(self._states[arc.start], self._states[arc.end], arc)

    def states_at(self, node: Node) -> Sequence[int]:
        return (self._states[node],)

    def modes(self, task: Task) -> list[Mode]:
        ways = list(arcs([task.link]))[: 1 if task.start == task.end else 2]
        is_street = task.link in self._known
        return [
            Mode(arc if is_street else None, ((self._states[arc.start], 0),), self._states[arc.end])
            for arc in ways
        ]


def reachable(sources: Iterable[T], successors: Mapping[T, Iterable[T]]) -> set[T]:
    frontier = set(sources)
    reached = set(frontier)
    while frontier:
        frontier = {end for start in frontier for end in successors.get(start, ())} - reached
        reached |= frontier
    return reached
