"""The loads that a vehicle carries beside the demand, such as a volume beside a weight."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Unit
from deap_mcgrp.model.town.streets import Task
from deap_mcgrp.model.town.terms import Duty, Terms


class FurtherLoad(NamedTuple):
    """Its figures are in ticks."""

    name: str
    unit: Unit
    demands: dict[str, int]  # by task, where there is any
    capacities: dict[str, int]  # by vehicle, where there is a limit

    def of(self, tasks: Iterable[Task]) -> int:
        return sum(self.demands.get(task.id, 0) for task in tasks)


def further_loads(terms: Mapping[str, Terms], duties: Mapping[str, Duty]) -> list[FurtherLoad]:
    """Those that some task has."""
    found = []
    for name in dict.fromkeys(n for own in terms.values() for n, x in own.demands.items() if x):
        demands = {task: own.demands[name] for task, own in terms.items() if name in own.demands}
        limits = {at: own.capacities[name] for at, own in duties.items() if name in own.capacities}
        amounts = [*demands.values(), *limits.values()]
        unit = Unit.of(amounts, sum(amounts))
        tables = ({key: unit.ticks(own[key]) for key in own} for own in (demands, limits))
        found.append(FurtherLoad(name, unit, *tables))
    return found
