"""Finds a day whose fleet cannot even do the tasks that have no other day."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.errors import TaskError
from deap_mcgrp.model.instances.clock import Clock
from deap_mcgrp.model.instances.loads import FurtherLoad
from deap_mcgrp.model.instances.lone_tasks import Limited
from deap_mcgrp.model.town.fleet import Facility, Vehicle
from deap_mcgrp.model.town.streets import Link, Node, Task
from deap_mcgrp.model.town.week import Days, Pattern, on_day

LEAVING_OUT = "--penalty lets a plan leave tasks out"
_PLENTY = 2**53  # vehicles. A count beyond it may be too large for a float


class Weekly(Limited, Protocol):
    @property
    def days(self) -> Days: ...
    @property
    def patterns(self) -> Mapping[str, Sequence[Pattern]]: ...
    @property
    def penalties(self) -> Mapping[str, Amount]: ...
    @property
    def facilities(self) -> Mapping[Node, Facility]: ...
    @property
    def cost_unit(self) -> Unit: ...
    def cost_from(self, start: Node, link: Link | Task) -> Amount: ...
    def passes(self, task: str) -> int: ...


class _Budget(NamedTuple):
    what: str
    unit: Unit
    of_task: Callable[[Task], int]  # at least
    of_vehicle: Callable[[Vehicle], int | None]  # None is no limit


def best_sum(vehicles: Sequence[Vehicle], figures: Sequence[float], fleet: float) -> float:
    """Over the vehicles that have the largest figures. These are by vehicle type."""
    counts, total = (min(one.count, _PLENTY) if one.count else fleet for one in vehicles), 0.0
    for figure, count in sorted(zip(figures, counts, strict=True), reverse=True):
        if figure and (taken := min(count, fleet)):
            total, fleet = total + figure * taken, fleet - taken if taken < fleet else 0
    return total


def check_fixed_work(
    instance: Weekly,
    fleet: int | None,
    shift_of: Callable[[Vehicle], Amount | None],
    counts_service: bool,
) -> None:
    """It blames the first task that does not fit."""
    days, vehicles = _fixed_tasks(instance), instance.vehicle_types
    for what, unit, of_task, of_vehicle in _budgets(instance, shift_of, counts_service):
        limits = [math.inf if (own := of_vehicle(one)) is None else own for one in vehicles]
        most = best_sum(vehicles, limits, fleet or math.inf)
        for day, tasks in sorted(days.items()) if most < math.inf else ():
            amounts, so_far = [of_task(task) for _, task in tasks], 0
            for (index, task), amount in zip(tasks, amounts, strict=True):
                if (so_far := so_far + amount) > most:
                    needed, available = unit.amount(sum(amounts)), unit.amount(int(most))
                    lack = f"needs {what} of {needed}, and the fleet has {available}"
                    cause = (
                        f"task {task.id} does not fit{on_day(instance.days, day)}: the work that "
                        f"is fixed to that day {lack}. Give its {counted(len(tasks), 'task')} "
                        "more days to choose from, or a penalty"
                    )
                    raise TaskError(cause if day else f"the work {lack}. {LEAVING_OUT}", index)


def _fixed_tasks(instance: Weekly) -> dict[int, list[tuple[int, Task]]]:
    """By day, which is 0 if there are none: each pass, with the index of its task."""
    found: dict[int, list[tuple[int, Task]]] = {}
    shared = {id(own): own for own in instance.patterns.values()}  # hashing them would be slow
    fixed = {key: set(own[0]).intersection(*own) for key, own in shared.items()}
    for index, task in enumerate(instance.tasks):
        days = fixed[id(instance.patterns[task.id])] if instance.days else {0}
        for day in () if task.id in instance.penalties else days:
            found.setdefault(day, []).extend([(index, task)] * instance.passes(task.id))
    return found


def _budgets(
    instance: Weekly, shift_of: Callable[[Vehicle], Amount | None], counts_service: bool
) -> Iterator[_Budget]:
    demands, costs = instance.demand_unit, instance.cost_unit

    def demand(task: Task) -> int:
        return demands.ticks(task.demand)

    def cost(task: Task) -> int:
        driving = min(instance.cost_from(start, task) for start, _ in task.ways)
        return costs.ticks(driving) + costs.ticks(task.service_cost * counts_service)

    def limit(name: str, unit: Unit) -> Callable[[Vehicle], int | None]:
        own = {key: getattr(duty, name) for key, duty in instance.duties.items()}
        return lambda one: None if (most := own.get(one.name)) is None else unit.ticks(most)

    def shift(vehicle: Vehicle) -> int | None:
        return None if (most := shift_of(vehicle)) is None else costs.ticks_within(most)

    if not instance.facilities:
        yield _Budget("a capacity", demands, demand, lambda one: demands.ticks(one.capacity))
        yield from map(_of_load, instance.further_loads)
    yield _Budget("a max_load", demands, demand, limit("max_load", demands))
    yield _Budget("max_tasks", Unit(), lambda task: 1, limit("max_tasks", Unit()))
    yield _Budget("a max route cost", costs, cost, shift)
    if instance.has_clock:
        yield _of_time(instance.clock)


def _of_load(load: FurtherLoad) -> _Budget:
    what, capacities = f"a capacity:{load.name}", load.capacities
    return _Budget(what, load.unit, lambda x: load.of([x]), lambda one: capacities.get(one.name))


def _of_time(clock: Clock) -> _Budget:
    def takes(task: Task) -> int:
        return min(clock.serving(task, start).takes for start, _ in task.ways)

    def length(vehicle: Vehicle) -> int:
        hours = clock.hours(vehicle)
        return min(hours.max_time, hours.latest - hours.earliest)

    return _Budget("a working time", clock.unit, takes, length)
