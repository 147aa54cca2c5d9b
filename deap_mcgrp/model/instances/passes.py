"""Serves a task of more than a truckload in several equal passes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.errors import TaskError
from deap_mcgrp.model.instances.clock import NO_DUTY, NO_TERMS
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.instances.lone_tasks import Limited
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Task
from deap_mcgrp.model.town.terms import Terms

_LOAD_DECIMALS = 6
_MORE_DECIMALS = 2  # of a cost or a time, where more would widen the table of distances


def split_tasks(instance: Limited) -> tuple[tuple[Task, ...], dict[str, Terms]]:
    """The instance's tasks and terms, with each heavy task as one of its fewest passes."""
    tasks, terms = list(instance.tasks), dict(instance.terms)
    for index, task in enumerate(tasks):
        own = terms.get(task.id, NO_TERMS)
        if not (count := _fewest_passes(instance, task, own)) or count == 1:
            continue
        if count > MOST["tasks"]:
            cause = f"would need {count} passes, more than the limit of {MOST['tasks']} tasks"
            raise TaskError(f"task {task.id} {cause}", index)
        service, time = task.service_cost, own.service_time
        tasks[index] = task._replace(
            demand=_load(task.demand, count), service_cost=_share(service, count)
        )
        terms[task.id] = replace(
            own,
            demands={name: _load(amount, count) for name, amount in own.demands.items()},
            service_time=time and _share(time, count),
            passes=count * (own.passes or 1),
        )
    return tuple(tasks), terms


def _fewest_passes(instance: Limited, task: Task, terms: Terms) -> int | None:
    """None if no vehicle that may serve it carries any of it."""
    needs = {}
    for vehicle in instance.vehicle_types:
        pairs = [pair for pair in _loads(instance, task, terms, vehicle) if pair[0]]
        if all(room for _, room in pairs):
            counts = (math.ceil(Fraction(str(load)) / Fraction(str(room))) for load, room in pairs)
            needs[vehicle] = max(counts, default=1)
    if set(needs.values()) <= {1}:  # which spares the search for ways
        return min(needs.values(), default=None)
    able = (vehicle for vehicle in needs if instance.access.is_able(vehicle, task))
    return min(map(needs.__getitem__, able), default=None)


def _loads(
    instance: Limited, task: Task, terms: Terms, vehicle: Vehicle
) -> Iterator[tuple[Amount, Amount]]:
    """Each with the room for it."""
    duty = instance.duties.get(vehicle.name, NO_DUTY)
    yield task.demand, vehicle.capacity
    if duty.max_load is not None:
        yield task.demand, duty.max_load
    yield from ((terms.demands.get(name, 0), room) for name, room in duty.capacities.items())


def _load(amount: Amount, count: int) -> Amount:
    """Rounded down, so that three thirds still fit."""
    unit = Unit(max(_LOAD_DECIMALS, Unit.of([amount]).decimals))
    return _plain(unit.amount(unit.ticks(amount) // count))


def _share(amount: Amount, count: int) -> Amount:
    return _plain(round(amount / count, Unit.of([amount]).decimals + _MORE_DECIMALS))


def _plain(amount: Amount) -> Amount:
    return int(amount) if amount == int(amount) else amount
