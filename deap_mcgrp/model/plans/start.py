"""Who serves what today, what the planner has locked, and which tasks a plan moves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.streets import Node, Task


class StartRoute(NamedTuple):
    number: int
    name: str  # blank if its number is its name
    tasks: tuple[str, ...]  # of the instance. No other route has them
    locked: tuple[str, ...] = ()  # those that stay on it, in any order or in this one:
    in_order: tuple[tuple[str, Node | None], ...] = ()  # each with the node to start at, if given
    vehicle: str = ""  # which it keeps if it has a locked task

    @property
    def label(self) -> str:
        return self.name or str(self.number)


class Change(NamedTuple):
    task: Task
    before: StartRoute
    after: Route


@dataclass(frozen=True)
class Start:
    """The routes as they were given, before any repair."""

    routes: tuple[StartRoute, ...]

    @cached_property
    def homes(self) -> dict[str, int]:
        """The index of each task's route."""
        return {task: at for at, route in enumerate(self.routes) for task in route.tasks}

    @cached_property
    def locked(self) -> frozenset[str]:
        return frozenset(task for route in self.routes for task in route.locked)

    @cached_property
    def all_locked(self) -> "Start":
        return Start(tuple(route._replace(locked=route.tasks) for route in self.routes))

    def named(self, routes: Sequence[Route]) -> list[Route]:
        """Each takes the place of one of today's, so that the fewest tasks change and no lock
        is broken. The others get numbers that nobody has today."""
        taken = {route.number for route in self.routes}
        free = (number for number in count(1) if number not in taken)
        # Ties are broken alike, whatever order the routes come in.
        order = sorted(range(len(routes)), key=lambda at: _ids(routes[at])[:1])
        named = list(routes)
        for at, home in zip(order, self._matched([routes[at] for at in order]), strict=True):
            number, name = home[:2] if home else (next(free), "")
            named[at] = replace(routes[at], number=number, name=name)
        return named

    def changes(self, named: Sequence[Route]) -> Iterator[Change]:
        for route in named:
            for task, _, _ in route.visits:
                home = self.homes.get(task.id)
                if home is not None and self.routes[home].number != route.number:
                    yield Change(task, self.routes[home], route)

    def _matched(self, routes: Sequence[Route]) -> list[StartRoute | None]:
        from scipy.optimize import linear_sum_assignment

        staying = np.zeros((len(routes), len(self.routes)), dtype=np.int64)
        for at, route in enumerate(routes):
            known = [task for task in _ids(route) if task in self.homes]
            weights = [1 + len(self.homes) * (task in self.locked) for task in known]
            np.add.at(staying[at], [self.homes[task] for task in known], weights)
        rows, columns = linear_sum_assignment(staying, maximize=True)
        matched = dict(zip(rows.tolist(), columns.tolist(), strict=True))
        return [self.routes[matched[at]] if at in matched else None for at in range(len(routes))]


def _ids(route: Route) -> list[str]:
    return [visit.task.id for visit in route.visits]
