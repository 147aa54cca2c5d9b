"""A street network and the work on it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.limits import check_size
from deap_mcgrp.model.units import Amount, Unit

Node: TypeAlias = int | str
Place: TypeAlias = tuple[float, float]  # x and y, or longitude and latitude

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53
_DECIMALS_THAT_MATTER = 6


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


class TaskError(InputError):
    """A task that no plan can serve. Readers use `index` to point at its line."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True, repr=False)
class Instance:
    """One routing problem. Making it checks that every task can be served."""

    name: str
    depot: Node
    capacity: Amount
    vehicles: int | None
    links: tuple[Link, ...]
    tasks: tuple[Task, ...]
    # The rest is only for maps and route sheets. Names and shapes go by id.
    coordinates: Mapping[Node, Place] = field(default_factory=dict)
    is_geographic: bool = False
    names: Mapping[str, str] = field(default_factory=dict)
    shapes: Mapping[str, Sequence[Place]] = field(default_factory=dict)
    credit: str = ""

    def __post_init__(self) -> None:
        check_size("tasks", len(self.tasks))
        check_size("streets", len(self.links))
        # A file's name may hold bytes that are no text.
        object.__setattr__(self, "name", self.name.encode(errors="replace").decode())
        # Copies in plain Python types, so that what is checked here stays true and can be stored.
        for name in ("depot", "capacity", "vehicles"):
            object.__setattr__(self, name, _plain(getattr(self, name)))
        object.__setattr__(self, "links", _plain_rows(Link, self.links))
        object.__setattr__(self, "tasks", _plain_rows(Task, self.tasks))
        check_size("nodes", len(self.nodes))
        if self.vehicles is not None and not (type(self.vehicles) is int and self.vehicles > 0):
            raise InputError(f"vehicles must be None or a count from 1 up, not {self.vehicles!r}")
        self._check_types()
        self._check_amounts()
        self._check_tasks()
        self._copy_map()

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.tasks)} tasks, {len(self.links)} links>"

    @cached_property
    def nodes(self) -> list[Node]:
        """The depot, then the others as the links name them."""
        ends = (end for link in self.links for end in (link.start, link.end))
        return list(dict.fromkeys([self.depot, *ends]))

    @property
    def demand(self) -> Amount:
        return self.demand_unit.sum(task.demand for task in self.tasks)

    @cached_property
    def cost_unit(self) -> Unit:
        return Unit.of(self._costs(), self._most_cost())

    @cached_property
    def demand_unit(self) -> Unit:
        return Unit.of(self._demands(), self._most_demand())

    def arcs(self) -> Iterator[tuple[Node, Node, Link]]:
        """Each way of driving each link."""
        for link in self.links:
            yield link.start, link.end, link
            if link.two_way:
                yield link.end, link.start, link

    def _costs(self) -> list[Amount]:
        return [link.cost for link in self.links] + [task.service_cost for task in self.tasks]

    def _demands(self) -> list[Amount]:
        return [self.capacity, *(task.demand for task in self.tasks)]

    def _most_cost(self) -> Amount:
        driving = most_drives(self) * sum(link.cost for link in self.links)
        return driving + sum(task.service_cost for task in self.tasks)

    def _most_demand(self) -> Amount:
        return max(self.capacity, sum(task.demand for task in self.tasks))

    def _check_types(self) -> None:
        rows: list[Link | Task] = [*self.links, *self.tasks]
        for word in chain([self.depot], *(row[:3] for row in rows)):
            if not isinstance(word, int | str):
                raise InputError(f"an id or node must be text or a whole number, not {word!r}")
        for row in rows:
            if not isinstance(row.two_way, int) or row.two_way not in (0, 1):
                raise InputError(f"two_way of {row.id} must be true or false, not {row.two_way!r}")

    def _check_amounts(self) -> None:
        for amount in (*self._costs(), *self._demands(), *(task.cost for task in self.tasks)):
            if not (isinstance(amount, int | float) and 0 <= amount < math.inf):
                raise InputError(f"a cost or demand must be a number from 0 up, not {amount!r}")
            if amount >= LARGEST_TOTAL:
                raise InputError(f"a cost or demand of {amount} is too large: it passes 2^53")
        if max(self._most_cost() + 1, self._most_demand()) >= LARGEST_TOTAL:
            raise InputError("costs or demands are too large: their sums could pass 2^53")
        for what, unit, amounts in (
            ("costs", self.cost_unit, self._costs()),
            ("demands", self.demand_unit, self._demands()),
        ):
            if unit.decimals < _DECIMALS_THAT_MATTER and unit != Unit.of(amounts):
                cause = f"{what} are rounded to {unit.decimals} decimals, to keep their sums exact"
                warn_at(self.name, None, cause)

    def _check_tasks(self) -> None:
        reached = _reachable(self.depot, [(start, end) for start, end, _ in self.arcs()])
        returning = _reachable(self.depot, [(end, start) for start, end, _ in self.arcs()])
        links, ticks = set(self.links), self.demand_unit.ticks
        seen: set[str] = set()
        for index, task in enumerate(self.tasks):
            if task.id in seen:
                fault = "is listed twice"
            elif (task.start != task.end or task.cost) and task.link not in links:
                fault = "lies neither at a node nor on a link of the same id, ends and cost"
            elif ticks(task.demand) > ticks(self.capacity):
                fault = f"has demand {task.demand}, over the capacity of {self.capacity}"
            elif task.start not in reached:
                fault = f"cannot be reached: no way leads from the depot to node {task.start}"
            elif task.end not in returning:
                fault = f"cannot be left: no way leads from node {task.end} to the depot"
            else:
                seen.add(task.id)
                continue
            raise TaskError(f"task {task.id} {fault}", index)

    def _copy_map(self) -> None:
        places = {_plain(node): _plain_place(place) for node, place in self.coordinates.items()}
        shapes = {name: tuple(map(_plain_place, shape)) for name, shape in self.shapes.items()}
        for name, copy in (("coordinates", places), ("shapes", shapes), ("names", {**self.names})):
            object.__setattr__(self, name, copy)
        object.__setattr__(self, "is_geographic", bool(self.is_geographic))
        for text in (self.credit, *self.names.values()):
            if not isinstance(text, str):
                raise InputError(f"a name or credit must be text, not {text!r}")


def most_drives(instance: Instance) -> int:
    """Of one link in one plan: no path drives it twice, and a task needs two paths at most."""
    return 2 * len(instance.tasks) + 1


def is_on_earth(place: Place) -> bool:
    return abs(place[0]) <= 180 and abs(place[1]) <= 90


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _plain_place(place: Sequence[Any]) -> Place:
    x, y = map(_plain, place)
    with suppress(TypeError):
        if abs(x) < LARGEST_TOTAL and abs(y) < LARGEST_TOTAL:
            return x, y
    raise InputError(f"coordinates must be numbers below 2^53, not {x!r} and {y!r}")


def _plain_rows(kind: type[Link | Task], rows: Sequence[Link | Task]) -> tuple[Link | Task, ...]:
    if set(map(type, chain(rows, *rows))) <= {kind, int, float, str, bool}:
        return tuple(rows)
    return tuple(kind(*map(_plain, row)) for row in rows)


def _reachable(source: Node, arcs: list[tuple[Node, Node]]) -> set[Node]:
    successors = defaultdict(list)
    for start, end in arcs:
        successors[start].append(end)
    reached, frontier = {source}, {source}
    while frontier:
        frontier = {end for start in frontier for end in successors[start]} - reached
        reached |= frontier
    return reached
