"""Today's routes as the kernels know them. A task's home is its route of today."""

from collections import Counter
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.encoding.marks import DAY_SHIFT, ORIGIN_SHIFT, marks_of, with_marks
from deap_mcgrp.evolution.individual import LOOSE, OPENS_ROUTE, Individual
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.town.streets import Node

_NONE = -1
_OF_TASK = 0xFF & ~(OPENS_ROUTE | LOOSE)  # the bits of a mark that hold the mode


class Home(NamedTuple):
    tasks: list[int]
    locked: list[int]
    directions: list[tuple[int, Node | None]]  # those that keep their order, and where they start
    day: int  # from 0

    @property
    def in_order(self) -> list[int]:
        return [gene for gene, _ in self.directions]


class Housed(NamedTuple):
    plan: Individual
    homes: list[int]  # by route, and -1 for a new one


class _Route(NamedTuple):
    home: int
    origin: int  # the bits of its first mark that hold its vehicle type, its ending and its day
    positions: NDArray[np.int64]


class _Match(NamedTuple):
    genes: NDArray[np.int64]
    marks: NDArray[np.int64]
    routes: NDArray[np.int64]  # by position. The loose tasks have a last route of their own
    homes: NDArray[np.int64]  # by route
    is_away: NDArray[np.bool_]  # by position


def genes_of(instance: Instance) -> dict[str, list[int]]:
    """By task: one for each visit."""
    genes: dict[str, list[int]] = {}
    for gene, task in enumerate(instance.work):
        genes.setdefault(task.id, []).append(gene)
    return genes


def homes_of(instance: Instance, start: Start) -> list[Home]:
    free, homes = {key: iter(own) for key, own in genes_of(instance).items()}, []
    for route in start.routes:
        directions = [(next(free[key]), node) for key, node in route.in_order]
        unordered = Counter(route.locked) - Counter(key for key, _ in route.in_order)
        unlocked = Counter(route.tasks) - Counter(route.locked)
        locked = [*dict(directions), *(next(free[key]) for key in unordered.elements())]
        tasks = [*locked, *(next(free[key]) for key in unlocked.elements())]
        homes.append(Home(tasks, locked, directions, max(0, route.day - 1)))
    return homes


class Homes:
    def __init__(self, instance: Instance, start: Start) -> None:
        homes, kinds = homes_of(instance, start), list(instance.vehicle_named)
        self._of_task, self._rank = np.full((2, len(instance.work)), _NONE)
        self._is_locked = np.zeros(len(instance.work), dtype=bool)
        for at, home in enumerate(homes):
            self._of_task[home.tasks], self._is_locked[home.locked] = at, True
            self._rank[home.in_order] = range(len(home.in_order))
        self._kinds = [kinds.index(route.vehicle) for route in start.routes]
        self._is_pinned = np.array([bool(home.locked) for home in homes])
        self._days = np.array([*(home.day for home in homes), _NONE])
        self._task_ids = [task.id for task in instance.work]
        is_repeated = [bool(instance.days) and instance.visits(x) > 1 for x in self._task_ids]
        self._is_exchangeable = np.array(is_repeated, dtype=bool) & ~self._is_locked

    def changes(self, individual: Individual) -> int:
        return int(self._match(individual).is_away.sum())

    def of_routes(self, individual: Individual) -> list[int]:
        homes: list[int] = self._match(individual).homes[:-1].tolist()
        return homes

    def housed(self, individual: Individual, most_changes: int | None = None) -> Housed:
        """It keeps every lock, which the annealer relies on: a task that broke one is loose.

        If there are more changes than that, all of them are loose too.
        """
        match = self._match(individual)
        is_astray = match.is_away
        if most_changes is None or is_astray.sum() <= most_changes:
            is_astray = is_astray & self._is_locked[match.genes]
        routes = self._kept_routes(match, is_astray | self._out_of_order(match))
        # The last routes lose their vehicles if there are too few.
        routes.sort(key=lambda route: not self._pins(route.home))
        marks = match.marks & np.where(match.marks & OPENS_ROUTE, _OF_TASK, ~LOOSE)
        is_loose = np.ones(len(individual), dtype=bool)
        for home, origin, positions in routes:
            origin = origin & ~0xFF | self._kinds[home] if self._pins(home) else origin
            marks[positions[0]] = (
                marks[positions[0]] & _OF_TASK | OPENS_ROUTE | origin << ORIGIN_SHIFT
            )
            is_loose[positions] = False
        order = np.concatenate([*(route.positions for route in routes), np.flatnonzero(is_loose)])
        plan = with_marks(match.genes[order].tolist(), (marks | LOOSE * is_loose)[order])
        return Housed(plan, [route.home for route in routes])

    def _kept_routes(self, match: _Match, is_astray: NDArray[np.bool_]) -> list[_Route]:
        """A home that loose tasks must go back to gets a route, with the first of them."""
        is_loose, routes = is_astray | (match.marks & LOOSE > 0), []
        for at, home in enumerate(match.homes[:-1].tolist()):
            own = np.flatnonzero(match.routes == at)
            if len(kept := own[~is_loose[own]]):
                routes.append(_Route(home, int(match.marks[own[0]]) >> ORIGIN_SHIFT, kept))
        must_return = is_astray | (is_loose & self._is_locked[match.genes])
        homes = np.where(must_return, self._of_task[match.genes], _NONE)
        for home in sorted({*homes.tolist()} - {_NONE, *(route.home for route in routes)}):
            origin = self._kinds[home] | int(self._days[home]) << DAY_SHIFT - ORIGIN_SHIFT
            routes.append(_Route(home, origin, np.flatnonzero(homes == home)[:1]))
        return routes

    def _pins(self, home: int) -> bool:
        return home != _NONE and bool(self._is_pinned[home])

    def _match(self, individual: Individual) -> _Match:
        """So that the fewest locks are broken, and then the fewest tasks change."""
        from scipy.optimize import linear_sum_assignment

        genes, marks = np.array(individual, dtype=np.int64), marks_of(individual)
        is_loose = marks & LOOSE > 0
        routes = np.cumsum((marks & OPENS_ROUTE > 0) & ~is_loose) - 1
        count = routes.max(initial=_NONE) + 1
        routes[is_loose] = count
        days = np.append(marks[(marks & OPENS_ROUTE > 0) & ~is_loose] >> DAY_SHIFT, _NONE)
        self._exchange_siblings(genes, days[routes])
        own = self._of_task[genes]
        is_known = (own != _NONE) & ~is_loose
        staying = np.zeros((count, len(self._kinds)), dtype=np.int64)
        weights = 1 + len(genes) * self._is_locked[genes[is_known]]
        np.add.at(staying, (routes[is_known], own[is_known]), weights)
        is_same_day = days[:-1, None] == self._days[:-1]
        rows, columns = linear_sum_assignment((1 + 2 * count * staying) * is_same_day, True)
        homes = np.full(count + 1, _NONE)
        is_real = (staying[rows, columns] > 0) | ~self._is_pinned[columns]
        is_real &= is_same_day[rows, columns]
        homes[rows[is_real]] = columns[is_real]
        return _Match(genes, marks, routes, homes, is_known & (own != homes[routes]))

    def _exchange_siblings(self, genes: NDArray[np.int64], days: NDArray[np.int64]) -> None:
        """The visits to a task are alike. So each day's gets the gene that has that day today."""
        today = self._days[self._of_task[genes]]
        astray = np.flatnonzero(self._is_exchangeable[genes] & ((today != days) | (today == _NONE)))
        siblings: dict[str, list[int]] = {}
        for position in astray.tolist():
            siblings.setdefault(self._task_ids[genes[position]], []).append(position)
        for positions in siblings.values():
            for at, other in permutations(positions, 2):
                if today[at] != days[at] == today[other] != days[other]:
                    genes[[at, other]], today[[at, other]] = genes[[other, at]], today[[other, at]]

    def _out_of_order(self, match: _Match) -> NDArray[np.bool_]:
        is_placed = ~match.is_away & (match.marks & LOOSE == 0)
        ranks = np.where(is_placed, self._rank[match.genes], _NONE)
        keys = np.where(ranks == _NONE, _NONE, match.routes * len(ranks) + ranks)
        found: NDArray[np.bool_] = (ranks != _NONE) & (keys < np.maximum.accumulate(keys))
        return found
