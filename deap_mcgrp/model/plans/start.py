"""Who serves what today, what the planner has locked, and which tasks a plan moves."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.amounts.quantities import first_few
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.streets import Node, Task
from deap_mcgrp.model.town.week import Days, on_day

# What tells a route from the others of its plan.
key_of: Callable[["Route | StartRoute"], tuple[int, int]] = attrgetter("day", "number")


class StartRoute(NamedTuple):
    number: int
    name: str  # blank if its number is its name
    tasks: tuple[str, ...]  # of the instance. A task stands here once for each visit
    locked: tuple[str, ...] = ()  # those that stay on it, in any order or in this one:
    in_order: tuple[tuple[str, Node | None], ...] = ()  # each with the node to start at, if given
    vehicle: str = ""  # which it keeps if it has a locked task
    day: int = 0  # on another day, it is another route

    def label(self, days: Days = ()) -> str:
        return (self.name or str(self.number)) + on_day(days, self.day)

    def lock_faults(self, route: Route | None, served: Container[str]) -> Iterator[str]:
        """Of the route that takes its place. A task that no route serves is another fault."""
        places = defaultdict(list)
        for at, visit in enumerate(route.visits if route else ()):
            places[visit.task.id].append((at, visit.start))
        due = Counter(task for task in self.locked if task in served)
        if lost := [task for task, times in due.items() if len(places[task]) < times]:
            yield f"has lost tasks that are locked to it: {first_few(lost)}"
        if route and route.vehicle != self.vehicle:
            yield f"is locked, and so must keep its vehicle {self.vehicle}, but has {route.vehicle}"
        last, earlier = -1, ""
        for task, node in (one for one in self.in_order if places[one[0]]):
            if not (own := [at for at, start in places[task] if node in (None, start)]):
                yield f"does not serve {task} from {node}, as it is locked to"
                own = [at for at, _ in places[task]]
            if own[-1] <= last:
                yield f"serves {task} before {earlier}, against their locked order"
            last, earlier = next((at for at in own if at > last), own[0]), task


class Change(NamedTuple):
    task: Task
    before: StartRoute
    after: Route


@dataclass(frozen=True)
class Start:
    """The routes as they were given, before any repair."""

    routes: tuple[StartRoute, ...]

    @cached_property
    def homes(self) -> dict[str, list[int]]:
        """For each task, the index of the route of each of its visits."""
        found = defaultdict(list)
        for at, route in enumerate(self.routes):
            for task in route.tasks:
                found[task].append(at)
        return dict(found)

    @cached_property
    def locked(self) -> frozenset[str]:
        return frozenset(task for route in self.routes for task in route.locked)

    def locking_all_but(self, spared: frozenset[str]) -> "Start":
        free = spared - self.locked
        locks = (tuple(task for task in route.tasks if task not in free) for route in self.routes)
        return Start(tuple(map(lambda route, own: route._replace(locked=own), self.routes, locks)))

    def named(self, routes: Sequence[Route]) -> list[Route]:
        """Each takes the place of one of today's on its day, so that the fewest tasks change and
        no lock is broken. The others get numbers that nobody has on that day."""
        # Ties are broken alike, whatever order the routes come in.
        order, named = sorted(range(len(routes)), key=lambda at: _ids(routes[at])), list(routes)
        for day in {route.day for route in routes}:
            start, own = self._by_day[day], [at for at in order if routes[at].day == day]
            taken = {route.number for route in start.routes}
            free = (number for number in count(1) if number not in taken)
            for at, home in zip(own, start._matched([routes[at] for at in own]), strict=True):
                number, name = home[:2] if home else (next(free), "")
                named[at] = replace(routes[at], number=number, name=name)
        return named

    def changes(self, named: Sequence[Route]) -> Iterator[Change]:
        """The visits to a task are alike, so all that can keep their route, or else their day."""
        vacated, arrivals = {task: list(own) for task, own in self.homes.items()}, []
        indices = {key_of(route): at for at, route in enumerate(self.routes)}
        for route in named:
            home = indices.get(key_of(route), -1)
            for task, _, _ in route.visits:
                if home in vacated.get(task.id, ()):
                    vacated[task.id].remove(home)
                else:
                    arrivals.append((task, route))
        for keeps_day in True, False:
            waiting, arrivals = arrivals, []
            for task, route in waiting:
                homes = vacated.get(task.id, [])
                own = [at for at in homes if not keeps_day or self.routes[at].day == route.day]
                if own:
                    homes.remove(own[0])
                    yield Change(task, self.routes[own[0]], route)
                else:
                    arrivals.append((task, route))

    @cached_property
    def _by_day(self) -> "dict[int, Start]":
        days = {route.day for route in self.routes}
        starts = {day: Start(tuple(x for x in self.routes if x.day == day)) for day in days}
        return defaultdict(partial(Start, ()), starts)

    def _matched(self, routes: Sequence[Route]) -> list[StartRoute | None]:
        from scipy.optimize import linear_sum_assignment

        staying = np.zeros((len(routes), len(self.routes)), dtype=np.int64)
        many = 1 + sum(len(route.tasks) for route in self.routes)
        locks = [Counter(route.locked) for route in self.routes]
        for at, route in enumerate(routes):
            kept = Counter[int]()
            for task, passes in Counter(_ids(route)).items():
                for home in {*self.homes.get(task, ())}:
                    staying[at, home] += min(passes, self.homes[task].count(home))
                    kept[home] += min(passes, locks[home][task])
            for home in +kept:
                is_whole = not any(self.routes[home].lock_faults(route, self.homes))
                staying[at, home] += many * (kept[home] + many * is_whole)
        rows, columns = linear_sum_assignment(staying, maximize=True)
        matched = dict(zip(rows.tolist(), columns.tolist(), strict=True))
        return [self.routes[matched[at]] if at in matched else None for at in range(len(routes))]


def _ids(route: Route) -> list[str]:
    return [visit.task.id for visit in route.visits]
