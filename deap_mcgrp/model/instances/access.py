"""Which kinds of vehicle may drive each street, serve each task and use each facility."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Protocol

from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.clock import NO_TERMS, Timed
from deap_mcgrp.model.instances.limits import MOST_PROFILES
from deap_mcgrp.model.town.fleet import Places, Vehicle
from deap_mcgrp.model.town.graph import Graph, service_areas, shared_states
from deap_mcgrp.model.town.streets import Node, Task
from deap_mcgrp.model.town.terms import Terms


class Accessed(Timed, Protocol):
    @property
    def closed_to(self) -> Mapping[str, Collection[str]]: ...
    @property
    def vehicle_types(self) -> Sequence[Vehicle]: ...
    @property
    def places(self) -> Places: ...
    @property
    def graphs(self) -> Sequence[Graph]: ...


def admits(terms: Terms | None, vehicle: str) -> bool:
    return terms is None or terms.vehicles is None or vehicle in terms.vehicles


def profiles(
    closed_to: Mapping[str, Collection[str]], names: Sequence[str]
) -> dict[frozenset[str], list[str]]:
    """Each set of closed streets, with the kinds that have it."""
    found: dict[frozenset[str], list[str]] = {}
    for name in names:
        closed = frozenset(street for street, kinds in closed_to.items() if name in kinds)
        found.setdefault(closed, []).append(name)
    if len(found) > MOST_PROFILES:
        cause = f"the kinds of vehicle have {len(found)} different sets of closed streets"
        raise InputError(f"{cause}, more than the limit of {MOST_PROFILES}")
    return found


class Access:
    def __init__(self, instance: Accessed) -> None:
        self._instance, self._areas = instance, cache(self._search)

    def is_able(self, vehicle: Vehicle, task: Task) -> bool:
        return not (self.ban(task, vehicle) or self.barrier(task, vehicle))

    def ban(self, task: Task, vehicle: Vehicle) -> str | None:
        """The rest of a sentence about the task, if the vehicle may not serve it."""
        if vehicle.name in self._instance.closed_to.get(task.id, ()):
            return f"is closed to {vehicle.name}"
        if not admits(terms := self._instance.terms.get(task.id, NO_TERMS), vehicle.name):
            kinds = " or ".join(terms.vehicles or ())
            return f"may be served only by {kinds or 'kinds of which the fleet has none'}"
        return None

    def barrier(self, task: Task, vehicle: Vehicle) -> str | None:
        """Likewise, if it has no way there and home."""
        reached, leavable = self._areas(vehicle.profile, vehicle.ends, vehicle.stops)
        modes = self._instance.graphs[vehicle.profile].modes(task)
        exits = [mode.exit for mode in modes if any(at in reached for at, _ in mode.entries)]
        if not leavable.isdisjoint(exits):
            return None
        who = vehicle.name or "a vehicle"
        if self._instance.places.must_empty and not vehicle.stops:
            return f"cannot be served by {who}, which may use no tip"
        return f"cannot be {'left' if exits else 'reached'} by {who}, on the streets open to it"

    def _search(
        self, profile: int, ends: tuple[Node, Node | None], stops: tuple[Node, ...]
    ) -> tuple[set[int], set[int]]:
        instance, graph = self._instance, self._instance.graphs[profile]
        pairs = [step[:2] for step in graph.steps()]
        if matrix := instance.matrix:
            pairs = [(matrix.index[start], matrix.index[end]) for start, end in matrix.joins()]
        own = Places((ends,), tuple(map(instance.facilities.__getitem__, stops)))
        own = own._replace(must_empty=instance.places.must_empty)
        return service_areas(own, pairs, graph.setting_out, lambda at: shared_states([graph], at))[
            0
        ]
