"""An instance and its rules as the arrays that the kernels take."""

from collections.abc import Iterable
from typing import TypeAlias

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp.evolution.encoding.homes import homes_of
from deap_mcgrp.model.audit.pricing import Passage
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.route import Visit
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.streets import Node, Task

# A task's modes in the kernels' order: forwards, and then backwards if it can be served so.
Sides: TypeAlias = list[tuple[Visit, list[Passage]]]


def sides_of(network: Network, task: Task, locked_from: Node | None = None) -> Sides:
    return [
        (Visit(task, start, end), network.passages[task.id, start])
        for start, end in dict.fromkeys(task.ways)
        if (task.id, start) in network.passages and locked_from in (None, start)
    ]


def problem_of(network: Network, rules: Rules, sides: Iterable[Sides]) -> Problem:
    instance = network.instance
    distances, (column_at, row_at) = network.distances, network.facing()
    modes = ([[passage[:2] for passage in side] for _, side in own] for own in sides)
    return Problem(
        distances,
        modes=[[*own, []][:2] for own in modes],
        column_at=column_at,
        row_at=row_at,
        cost=list(network.task_costs.values()),
        demand=list(instance.demand_ticks.values()),
        vehicle_types=[_vehicle_type(network, rules, one) for one in instance.vehicle_types],
        facilities=[passage[:2] for passage in network.stops.values()],
        fleet=rules.vehicles,
        uses_all=rules.use_all_vehicles,
        # It cannot make loads or counts more even, so it would be mere waste.
        allows_padding=rules.padding and rules.balance_of == "cost",
        measure=rules.balance,
        balance_of=rules.balance_of,
        objectives=rules.objectives,
        corners=[task[1:3] for task in instance.tasks] if rules.compact else None,
        homes=homes_of(instance, start) if (start := rules.binding_start) else None,
        most_changes=rules.most_changes,
        longest_legal=network.longest_legal,
    )


def _vehicle_type(
    network: Network, rules: Rules, vehicle: Vehicle
) -> tuple[int | None, int, int, int, int | None, int]:
    unit, shift = network.instance.cost_unit, rules.shift_of(vehicle)
    limit = None if shift is None else unit.ticks_within(shift)
    column, row = network.closings[vehicle.ends][:2]
    capacity = network.instance.demand_unit.ticks(vehicle.capacity)
    return vehicle.count, row, column, capacity, limit, unit.ticks(vehicle.fixed_cost)
