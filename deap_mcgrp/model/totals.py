"""How large an instance's sums can get, and the units that keep them exact."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from deap_mcgrp.model import validators as valid
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.streets import Task
from deap_mcgrp.model.units import Amount, Unit

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53
_DECIMALS_THAT_MATTER = 6


def most_cost(links: Iterable[Amount], services: Collection[Amount], fixed_cost: Amount) -> Amount:
    """Of any plan: no path drives a link twice, and a task needs at most two paths and a route."""
    return (2 * len(services) + 1) * sum(links) + sum(services) + len(services) * fixed_cost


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
            raise InputError("costs or demands are too large: their sums could pass 2^53")

    def rounding(self, unit: Unit) -> str | None:
        """What to warn of, if the `unit` loses decimals that matter."""
        if unit.decimals < _DECIMALS_THAT_MATTER and unit != Unit.of(self.values):
            return f"{self.what} are rounded to {unit.decimals} decimals, to keep their sums exact"
        return None


def costs(link_costs: Sequence[Amount], tasks: Sequence[Task], fixed_cost: Amount) -> Amounts:
    services = [task.service_cost for task in tasks]
    values = [*link_costs, *services, fixed_cost, *(task.cost for task in tasks)]
    return Amounts("costs", values, lambda: most_cost(link_costs, services, fixed_cost))


def demands(tasks: Sequence[Task], capacity: Amount) -> Amounts:
    loads = [task.demand for task in tasks]
    return Amounts("demands", [capacity, *loads], lambda: max(capacity, sum(loads)))
