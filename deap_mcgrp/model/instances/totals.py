"""How large an instance's sums can get, and the units that keep them exact."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from deap_mcgrp.model.amounts import validators as valid
from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.streets import Task

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53
_DECIMALS_THAT_MATTER = 6


class Driving(NamedTuple):
    """The costs that a path is made of."""

    links: Sequence[Amount]
    turns: Sequence[Amount] | None = None  # None where they are free, and none is banned
    detours: int = 0  # the further states that turns over several streets need
    stops: Sequence[Amount] = ()  # at each facility

    @property
    def most_path(self) -> Amount:
        """No shortest path is in a state twice."""
        if self.turns is None:
            return sum(self.links)
        states = 2 * len(self.links) + self.detours
        turning = (states + 1) * max(self.turns, default=0) * (2 if self.detours else 1)
        again = self.detours * max(self.links, default=0)
        return 2 * sum(self.links) + again + turning + sum(self.stops)


def most_cost(driving: Driving, services: Collection[Amount], fixed_cost: Amount) -> Amount:
    """Of any plan: a task needs at most two paths and a route, or also a stop and a third path."""
    stop = driving.most_path + max(driving.stops) if driving.stops else 0
    paths = (2 * len(services) + 1) * driving.most_path
    return paths + sum(services) + len(services) * (fixed_cost + stop)


class Amounts(NamedTuple):
    """All of an instance's costs, or all of its demands."""

    what: str
    values: Sequence[Amount]
    most_total: Callable[[], Amount]  # it may be called only once the values are checked

    @property
    def unit(self) -> Unit:
        return Unit.of(self.values, self.most_total())

    def check(self) -> None:
        for amount in self.values:
            if not valid.is_amount(amount):
                raise InputError(f"a cost or demand must be {valid.AMOUNT}, not {amount!r}")
            if amount >= LARGEST_TOTAL:
                raise InputError(f"a cost or demand of {amount} is too large: it passes 2^53")
        if self.most_total() >= LARGEST_TOTAL:
            what = self.what if self.what == "times" else "costs or demands"
            raise InputError(f"{what} are too large: their sums could pass 2^53")

    def rounding(self, unit: Unit) -> str | None:
        """What to warn of, if the `unit` loses decimals that matter."""
        if unit.decimals < _DECIMALS_THAT_MATTER and unit != Unit.of(self.values):
            return f"{self.what} are rounded to {unit.decimals} decimals, to keep their sums exact"
        return None


def costs(
    driving: Driving,
    tasks: Sequence[Task],
    fixed_costs: Sequence[Amount],
    penalties: Collection[Amount],
) -> Amounts:
    services = [_size(task.service_cost) for task in tasks]
    values = [
        *driving.links,
        *(driving.turns or ()),
        *driving.stops,
        *services,
        *fixed_costs,
        *(task.cost for task in tasks),
        *penalties,
    ]
    return Amounts(
        "costs", values, lambda: most_cost(driving, services, sum(fixed_costs)) + sum(penalties)
    )


def _size(amount: Amount) -> Amount:
    """A service cost is below 0 where serving is quicker than driving."""
    return abs(amount) if isinstance(amount, int | float) else amount


def demands(tasks: Sequence[Task], capacities: Sequence[Amount]) -> Amounts:
    loads = [task.demand for task in tasks]
    return Amounts("demands", [*capacities, *loads], lambda: max(*capacities, sum(loads)))
