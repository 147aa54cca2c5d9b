"""How large an instance's sums can get, and the units that keep them exact."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from deap_mcgrp.model import validators as valid
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.streets import Link, Task
from deap_mcgrp.model.units import Amount, Unit

# DEAP keeps fitness values as floats, which hold whole numbers exactly up to here.
LARGEST_TOTAL = 2**53
_DECIMALS_THAT_MATTER = 6


def most_cost(link_costs: Iterable[Amount], service_costs: Collection[Amount]) -> Amount:
    """Of any plan: no path drives a link twice, and a task needs two paths at most."""
    return (2 * len(service_costs) + 1) * sum(link_costs) + sum(service_costs)


def cost_unit(links: Sequence[Link], tasks: Sequence[Task]) -> Unit:
    return Unit.of(_costs(links, tasks), _most_cost(links, tasks))


def demand_unit(tasks: Sequence[Task], capacity: Amount) -> Unit:
    return Unit.of(_demands(tasks, capacity), _most_demand(tasks, capacity))


def check_amounts(links: Sequence[Link], tasks: Sequence[Task], capacity: Amount) -> None:
    for amount in (*_costs(links, tasks), *_demands(tasks, capacity), *(t.cost for t in tasks)):
        if not valid.is_amount(amount):
            raise InputError(f"a cost or demand must be {valid.AMOUNT}, not {amount!r}")
        if amount >= LARGEST_TOTAL:
            raise InputError(f"a cost or demand of {amount} is too large: it passes 2^53")
    if max(_most_cost(links, tasks) + 1, _most_demand(tasks, capacity)) >= LARGEST_TOTAL:
        raise InputError("costs or demands are too large: their sums could pass 2^53")


def roundings(
    links: Sequence[Link], tasks: Sequence[Task], capacity: Amount, *units: Unit
) -> Iterator[str]:
    """What to warn of, given the units of cost and of demand."""
    amounts = _costs(links, tasks), _demands(tasks, capacity)
    for what, unit, own in zip(("costs", "demands"), units, amounts, strict=True):
        if unit.decimals < _DECIMALS_THAT_MATTER and unit != Unit.of(own):
            yield f"{what} are rounded to {unit.decimals} decimals, to keep their sums exact"


def _costs(links: Sequence[Link], tasks: Sequence[Task]) -> list[Amount]:
    return [link.cost for link in links] + [task.service_cost for task in tasks]


def _demands(tasks: Sequence[Task], capacity: Amount) -> list[Amount]:
    return [capacity, *(task.demand for task in tasks)]


def _most_cost(links: Sequence[Link], tasks: Sequence[Task]) -> Amount:
    return most_cost((link.cost for link in links), [task.service_cost for task in tasks])


def _most_demand(tasks: Sequence[Task], capacity: Amount) -> Amount:
    return max(capacity, sum(task.demand for task in tasks))
