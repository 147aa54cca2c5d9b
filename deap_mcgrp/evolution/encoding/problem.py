"""An instance and its rules as the arrays that the kernels take."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp.evolution.encoding.homes import Home, genes_of, homes_of
from deap_mcgrp.evolution.encoding.scatter import scatter_of
from deap_mcgrp.model.audit.pricing import Passage
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.distances.tables import Table
from deap_mcgrp.model.instances.clock import Hours, Service
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Visit
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Node, Task
from deap_mcgrp.model.town.week import Pattern

# A task's modes in the kernels' order: forwards, and then backwards if it can be served so.
Sides: TypeAlias = list[tuple[Visit, list[Passage]]]

_ROWS_SAMPLED = 50


class Clockwork(NamedTuple):
    times: Table | None  # like the distances. None if they are those, less their columns' leads
    leads: list[int]
    services: list[list[Service]]  # by task and side
    stops: list[Service]
    hours: list[Hours]  # by vehicle type
    endings: list[list[tuple[int, int]]]  # by vehicle type and tip: a column, and the time home
    time_cost: float  # about what a unit of driving time costs


def sides_of(network: Network, task: Task, locked_from: Node | None = None) -> Sides:
    return [
        (Visit(task, start, end), network.passages[task.id, start])
        for start, end in dict.fromkeys(task.ways)
        if (task.id, start) in network.passages and locked_from in (None, start)
    ]


def problem_of(network: Network, rules: Rules, sides: Sequence[Sides]) -> Problem:
    instance = network.instance
    distances, (column_at, row_at) = network.distances, network.facing()
    modes = ([[passage[:2] for passage in side] for _, side in own] for own in sides)
    homes = homes_of(instance, start) if (start := rules.binding_start) else []
    return Problem(
        distances,
        modes=[[*own, []][:2] for own in modes],
        column_at=column_at,
        row_at=row_at,
        cost=[network.task_costs[task.id] for task in instance.work],
        demand=[instance.demand_ticks[task.id] for task in instance.work],
        vehicle_types=[_vehicle_type(network, rules, one) for one in instance.vehicle_types],
        facilities=[passage[:2] for passage in network.stops.values()],
        fleet=rules.vehicles,
        uses_all=rules.use_all_vehicles,
        allows_padding=rules.padding and rules.gains_by_padding,
        measure=rules.balance,
        balance_of=rules.balance_of,
        objectives=rules.objectives,
        corners=[task[1:3] for task in instance.work] if rules.compact else None,
        homes=[(home.tasks, home.locked, home.in_order, home.day) for home in homes],
        most_changes=rules.most_changes,
        longest_legal=network.longest_legal,
        day_limits=[_day_limits(instance, one) for one in instance.vehicle_types],
        further_loads=_further_loads(instance),
        clock=_clockwork(network, sides) if instance.has_clock else None,
        profiles=len(instance.graphs),
        access=_access(instance) if instance.is_site_dependent else None,
        optional=_optional(instance, homes) if instance.penalties else None,
        points=scatter_of(instance) if "intrusion" in rules.objectives else None,
        week=_week(instance) if instance.days else None,
    )


def _week(instance: Instance) -> tuple[int, list[tuple[list[int], tuple[Pattern, ...]]]]:
    genes = genes_of(instance).items()
    return len(instance.days), [(own, instance.patterns[key]) for key, own in genes]


def _access(instance: Instance) -> tuple[list[list[bool]], list[list[bool]]]:
    access, vehicles = instance.access, instance.vehicle_types
    return (
        [[access.is_able(one, task) for one in vehicles] for task in instance.work],
        [[node in one.stops for one in vehicles] for node in instance.facilities],
    )


def _optional(instance: Instance, homes: Sequence[Home]) -> tuple[list[tuple[list[int], int]], int]:
    """A task that is locked to a route must be served."""
    penalties = {key: instance.cost_unit.ticks(one) for key, one in instance.penalties.items()}
    locked = {gene for home in homes for gene in home.locked}
    free = ((key, own) for key, own in genes_of(instance).items() if locked.isdisjoint(own))
    groups = [(own, penalties[key]) for key, own in free if key in penalties]
    return groups, sum(penalties[key] for key in instance.hopeless)


def _day_limits(instance: Instance, vehicle: Vehicle) -> tuple[int | None, int | None]:
    duty = instance.duty_of(vehicle)
    max_load = None if duty.max_load is None else instance.demand_unit.ticks(duty.max_load)
    return max_load, duty.max_tasks


def _further_loads(instance: Instance) -> list[tuple[list[int], list[int | None]]]:
    """They share one penalty, so they are scaled to sums of like size."""
    loads = [load for load in instance.further_loads if load.capacities]
    totals, scaled = [max(1, load.of(instance.work)) for load in loads], []
    for load, total in zip(loads, totals, strict=True):
        factor = round(max(totals) / total)
        limits = (load.capacities.get(vehicle.name) for vehicle in instance.vehicle_types)
        capacities = [None if limit is None else factor * min(limit, total) for limit in limits]
        scaled.append(([factor * load.of([task]) for task in instance.work], capacities))
    return scaled


def _clockwork(network: Network, sides: Sequence[Sides]) -> Clockwork:
    instance, clock = network.instance, network.instance.clock
    endings = [
        [
            (
                one.column,
                network.travel(vehicle).duration(tip.row, network.ends[vehicle.ends].column),
            )
            for tip, one in zip(network.stops.values(), network.endings[vehicle.name], strict=True)
        ]
        for vehicle in (instance.vehicle_types if network.endings else ())
    ]
    return Clockwork(
        network.times,
        network.leads,
        [[clock.serving(visit.task, visit.start) for visit, _ in own] for own in sides],
        list(map(clock.stopping, network.stops)),
        list(map(clock.hours, instance.vehicle_types)),
        endings,
        _time_cost(network),
    )


def _time_cost(network: Network) -> float:
    if network.times is None:
        return 1
    step = 1 + len(network.times) // _ROWS_SAMPLED
    costs, times = network.distances[::step], network.times[::step]
    return (1 + float(costs[times > 0].sum(dtype=float))) / (1 + float(times.sum(dtype=float)))


def _vehicle_type(
    network: Network, rules: Rules, vehicle: Vehicle
) -> tuple[int | None, int, int, int, int | None, int]:
    unit, shift = network.instance.cost_unit, rules.shift_of(vehicle)
    limit = None if shift is None else unit.ticks_within(shift)
    column, row = network.closings[vehicle.name][:2]
    row += network.rows_of(vehicle).start
    capacity = network.instance.demand_unit.ticks(vehicle.capacity)
    return vehicle.count, row, column, capacity, limit, unit.ticks(vehicle.fixed_cost)
