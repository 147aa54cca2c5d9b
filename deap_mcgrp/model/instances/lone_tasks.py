"""Finds a task that no vehicle could serve even if it had nothing else to do."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple, Protocol

import numpy as np

from deap_mcgrp.model.amounts.units import Unit
from deap_mcgrp.model.errors import TaskError, UnreachableError
from deap_mcgrp.model.instances.access import Access, Accessed
from deap_mcgrp.model.instances.clock import NEVER, NO_DUTY, Clock
from deap_mcgrp.model.instances.loads import FurtherLoad
from deap_mcgrp.model.instances.soundness import IN_PASSES
from deap_mcgrp.model.town.fleet import Facility, Vehicle, of_kind
from deap_mcgrp.model.town.graph import nearest_first
from deap_mcgrp.model.town.matrix import least_from
from deap_mcgrp.model.town.streets import Node, Task, arcs

# How far a vehicle gets with a task. Of several, the one that gets farthest tells the cause.
BANNED, CUT_OFF, TOO_HEAVY, TOO_LATE = range(4)


class Hindrance(NamedTuple):
    stage: int
    cause: str


class Limited(Accessed, Protocol):
    @property
    def nodes(self) -> Sequence[Node]: ...
    @property
    def tips(self) -> Sequence[Facility]: ...
    @property
    def access(self) -> Access: ...
    @property
    def demand_unit(self) -> Unit: ...
    @property
    def further_loads(self) -> Sequence[FurtherLoad]: ...
    @property
    def clock(self) -> Clock: ...
    @property
    def has_clock(self) -> bool: ...


def hindrances(instance: Limited, are_ways_known: bool) -> dict[int, Hindrance]:
    """By the index of each task that no vehicle can serve."""
    access, ways = instance.access, _QuickestWays(instance) if instance.has_clock else None

    def hindrance(task: Task, vehicle: Vehicle) -> Hindrance | None:
        if cause := access.ban(task, vehicle):
            return Hindrance(BANNED, cause)
        if not are_ways_known and (cause := access.barrier(task, vehicle)):
            return Hindrance(CUT_OFF, cause)
        if cause := next(_overloads(instance, task, vehicle), None):
            return Hindrance(TOO_HEAVY, cause)
        if ways and (cause := ways.lateness(task, vehicle)):
            return Hindrance(TOO_LATE, cause)
        return None

    found = {}
    for index, task in enumerate(instance.tasks):
        own = list(takewhile(bool, (hindrance(task, one) for one in instance.vehicle_types)))
        if len(own) == len(instance.vehicle_types):
            stage = max(one.stage for one in own if one)
            causes = dict.fromkeys(one.cause for one in own if one and one.stage == stage)
            found[index] = Hindrance(stage, ", and ".join([*causes][: 1 + (stage == BANNED)]))
    return found


def refuse(tasks: Sequence[Task], hindered: Mapping[int, Hindrance]) -> None:
    for index, (stage, cause) in hindered.items():
        if stage != CUT_OFF:
            advice = f"; {IN_PASSES}" * (stage == TOO_HEAVY)
            raise TaskError(f"task {tasks[index].id} {cause}{advice}", index)
    if causes := {at: f"task {tasks[at].id} {one.cause}" for at, one in hindered.items()}:
        raise UnreachableError("\n".join(causes.values()), causes)


def _overloads(instance: Limited, task: Task, vehicle: Vehicle) -> Iterator[str]:
    ticks, whose = instance.demand_unit.ticks, of_kind(vehicle)
    most = instance.duties.get(vehicle.name, NO_DUTY).max_load
    for load in instance.further_loads:
        if (own := load.of([task])) > (limit := load.capacities.get(vehicle.name, own)):
            demand, capacity = map(load.unit.amount, (own, limit))
            yield f"has demand:{load.name} {demand}, over the capacity of {capacity}{whose}"
    for name, limit_of_day in ("capacity", vehicle.capacity), ("max_load", most):
        if limit_of_day is not None and ticks(task.demand) > ticks(limit_of_day):
            yield f"has demand {task.demand}, over the {name} of {limit_of_day}{whose}"


class _QuickestWays:
    """A vehicle takes the cheapest way, which may be slower. So these bound every route."""

    def __init__(self, instance: Limited) -> None:
        self._instance, self._clock = instance, instance.clock
        self._least = cache(self._search)
        closings = (self._clock.stopping(tip.node).latest for tip in instance.tips)
        self._last_closing = max(closings, default=NEVER)

    def lateness(self, task: Task, vehicle: Vehicle) -> str | None:
        causes = [self._lateness(task, start, end, vehicle) for start, end in task.ways]
        return min(filter(None, causes))[1] if all(causes) else None

    def _lateness(
        self, task: Task, start: Node, end: Node, vehicle: Vehicle
    ) -> tuple[int, str] | None:
        clock, whose = self._clock, of_kind(vehicle)
        hours, (earliest, latest, takes) = clock.hours(vehicle), clock.serving(task, start)
        out = self._least(vehicle.start, False).get(start)
        back = 0 if vehicle.end is None else self._least(vehicle.end, True).get(end)
        if out is None or back is None:
            return NEVER, f"lies where {vehicle.name or 'a vehicle'} has no way to or from"
        arrival = hours.earliest + out
        done = max(arrival, earliest) + takes
        limits = [
            (
                arrival,
                latest,
                "cannot be reached in time: its latest is {}, and the way there ends",
            ),
            (
                done,
                self._last_closing,
                "is too late for the tips: the last closes at {}, and it ends",
            ),
            (
                done + back,
                hours.latest,
                f"is too late for the day{whose}: that ends at {{}}, and the way home",
            ),
        ]
        for time, limit, cause in limits:
            if time > limit:
                when = f"at {clock.moment(time)} at best, {clock.length(time - limit)} too late"
                return time - limit, f"{cause.replace('{}', clock.moment(limit), 1)} {when}"
        if (least := out + takes + back) > hours.max_time:
            limit_of_time = f"the max_time of {clock.length(hours.max_time)}{whose}"
            return least, f"takes at least {clock.length(least)} alone, over {limit_of_time}"
        return None

    def _search(self, node: Node, is_backwards: bool) -> Mapping[Node, int]:
        instance, clock = self._instance, self._clock
        if matrix := instance.matrix:
            cells = np.rint(matrix.durations * (clock.matrix_factor * 10**clock.unit.decimals))
            least = least_from(cells.T if is_backwards else cells, matrix.index[node]).tolist()
            return {
                at: int(one) for at, one in zip(matrix.nodes, least, strict=True) if one < NEVER
            }
        states = {node: state for state, node in enumerate(instance.nodes)}
        times = [(*arc[:2], clock.driving(arc)) for arc in arcs(instance.links)]
        times += [(*way, clock.serving(t, way[0]).takes) for t in instance.tasks for way in t.ways]
        links: list[list[tuple[int, int]]] = [[] for _ in states]
        for start, end, time in (one for one in times if one[0] != one[1]):
            source, target = (end, start) if is_backwards else (start, end)
            links[states[source]].append((states[target], time))
        return {instance.nodes[at]: time for time, at in nearest_first(links, [states[node]])}
