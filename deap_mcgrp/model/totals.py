"""How large an instance's sums can get, and the units that keep them exact."""

import math
from typing import TYPE_CHECKING

from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.units import Amount, Unit

if TYPE_CHECKING:
    from deap_mcgrp.model.instance import Instance

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53
_DECIMALS_THAT_MATTER = 6


def most_drives(instance: "Instance") -> int:
    """Of one link in one plan: no path drives it twice, and a task needs two paths at most."""
    return 2 * len(instance.tasks) + 1


def cost_unit(instance: "Instance") -> Unit:
    return Unit.of(_costs(instance), _most_cost(instance))


def demand_unit(instance: "Instance") -> Unit:
    return Unit.of(_demands(instance), _most_demand(instance))


def check_amounts(instance: "Instance") -> None:
    costs, demands = _costs(instance), _demands(instance)
    for amount in (*costs, *demands, *(task.cost for task in instance.tasks)):
        if not (isinstance(amount, int | float) and 0 <= amount < math.inf):
            raise InputError(f"a cost or demand must be a number from 0 up, not {amount!r}")
        if amount >= LARGEST_TOTAL:
            raise InputError(f"a cost or demand of {amount} is too large: it passes 2^53")
    if max(_most_cost(instance) + 1, _most_demand(instance)) >= LARGEST_TOTAL:
        raise InputError("costs or demands are too large: their sums could pass 2^53")
    for what, unit, amounts in (
        ("costs", instance.cost_unit, costs),
        ("demands", instance.demand_unit, demands),
    ):
        if unit.decimals < _DECIMALS_THAT_MATTER and unit != Unit.of(amounts):
            cause = f"{what} are rounded to {unit.decimals} decimals, to keep their sums exact"
            warn_at(instance.name, None, cause)


def _costs(instance: "Instance") -> list[Amount]:
    return [link.cost for link in instance.links] + [task.service_cost for task in instance.tasks]


def _demands(instance: "Instance") -> list[Amount]:
    return [instance.capacity, *(task.demand for task in instance.tasks)]


def _most_cost(instance: "Instance") -> Amount:
    driving = most_drives(instance) * sum(link.cost for link in instance.links)
    return driving + sum(task.service_cost for task in instance.tasks)


def _most_demand(instance: "Instance") -> Amount:
    return max(instance.capacity, sum(task.demand for task in instance.tasks))
