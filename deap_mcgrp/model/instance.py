"""A street network and the work on it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from deap_mcgrp.model.errors import InputError

Node: TypeAlias = int | str

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53


class Link(NamedTuple):
    """A street that can be driven."""

    id: str
    start: Node
    end: Node
    cost: int
    two_way: bool


class Task(NamedTuple):
    """Work along a link, which has the same id, or at a node: then it ends where it starts."""

    id: str
    start: Node
    end: Node
    cost: int
    two_way: bool
    demand: int
    service_cost: int = 0


class TaskError(InputError):
    """A task that no plan can serve. Readers use `index` to point at its line."""

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True, repr=False)
class Instance:
    """One routing problem. Making it checks that every task can be served."""

    name: str
    depot: Node
    capacity: int
    vehicles: int | None
    links: tuple[Link, ...]
    tasks: tuple[Task, ...]
    coordinates: Mapping[Node, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._check_tasks()
        if max(self.cost_bound, self.demand, self.capacity) >= LARGEST_TOTAL:
            raise InputError("costs or demands are too large: their sums could pass 2^53")

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.tasks)} tasks, {len(self.links)} links>"

    @property
    def demand(self) -> int:
        return sum(task.demand for task in self.tasks)

    @property
    def cost_bound(self) -> int:
        """More than any plan costs: no path drives a link twice, and a task needs two at most."""
        return (2 * len(self.tasks) + 1) * sum(link.cost for link in self.links) + 1

    def arcs(self) -> Iterator[tuple[Node, Node, Link]]:
        """Each way of driving each link."""
        for link in self.links:
            yield link.start, link.end, link
            if link.two_way:
                yield link.end, link.start, link

    def _check_tasks(self) -> None:
        reached = _reachable(self.depot, [(start, end) for start, end, _ in self.arcs()])
        returning = _reachable(self.depot, [(end, start) for start, end, _ in self.arcs()])
        seen: set[str] = set()
        for index, task in enumerate(self.tasks):
            if task.id in seen:
                fault = "is listed twice"
            elif task.demand > self.capacity:
                fault = f"has demand {task.demand}, over the capacity of {self.capacity}"
            elif task.start not in reached:
                fault = f"cannot be reached: no way leads from the depot to node {task.start}"
            elif task.end not in returning:
                fault = f"cannot be left: no way leads from node {task.end} to the depot"
            else:
                seen.add(task.id)
                continue
            raise TaskError(f"task {task.id} {fault}", index)


def _reachable(source: Node, arcs: list[tuple[Node, Node]]) -> set[Node]:
    successors = defaultdict(list)
    for start, end in arcs:
        successors[start].append(end)
    reached, frontier = {source}, {source}
    while frontier:
        frontier = {end for start in frontier for end in successors[start]} - reached
        reached |= frontier
    return reached
