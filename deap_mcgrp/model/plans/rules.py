"""What a plan must obey beyond the instance itself."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property

from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.town.fleet import Vehicle

MEASURES = {
    "range": "longest route minus shortest",
    "longest": "the longest route",
    "deviation": "mean absolute deviation",
}
CHOSEN_OBJECTIVES = ("cost", "balance", "overlap", "changes", "routes")
OBJECTIVES = (*CHOSEN_OBJECTIVES, "intrusion")  # which comes with overlap, in a town of lone points
WORKLOADS = ("cost", "load", "tasks", "time")


@dataclass(frozen=True)
class Rules:
    vehicles: int | None = None  # on each day
    use_all_vehicles: bool = False
    max_route_cost: Amount | None = None
    service_cost: bool = False
    balance: str = "range"
    padding: bool = True  # whether it is allowed
    turn_costs: str | None = None  # in place of the instance's own
    balance_of: str = "cost"
    objectives: tuple[str, ...] = OBJECTIVES[:2]
    max_changes: int | str | None = None  # a count, or a percentage such as "2%"
    start: Start | None = None  # with its locks
    penalty: Amount | None = None  # in place of the instance's own
    split_heavy: bool = False
    days: int | tuple[str, ...] | None = None  # in place of the instance's own
    optional: frozenset[str] = frozenset()  # the ids of the tasks that have a penalty

    @property
    def compact(self) -> bool:
        return "overlap" in self.objectives

    @property
    def most_changes(self) -> int | None:
        """A percentage is of the tasks that have a route today, rounded down."""
        if not isinstance(self.max_changes, str):
            return self.max_changes
        tasks = sum(len(route.tasks) for route in self.start.routes) if self.start else 0
        return int(Fraction(self.max_changes.removesuffix("%")) * tasks / 100)

    @cached_property
    def binding_start(self) -> Start | None:
        """The start, if it limits or measures a plan.

        To allow no change is to lock every task that must be served. To leave one out is no change.
        """
        if self.start and self.most_changes == 0:
            return self.start.locking_all_but(self.optional)
        return self.start if self.start and (self.start.locked or self.counts_changes) else None

    @property
    def counts_changes(self) -> bool:
        return self.max_changes is not None or "changes" in self.objectives

    @property
    def gains_by_padding(self) -> bool:
        """A longer way cannot make loads or counts more even."""
        return self.balance_of in ("cost", "time")

    def shift_of(self, vehicle: Vehicle) -> Amount | None:
        return self.max_route_cost if vehicle.max_route_cost is None else vehicle.max_route_cost


# The parameters that make them.
RULES = (
    *(rule.name for rule in fields(Rules) if rule.name not in ("start", "optional")),
    "compact",
)


def beyond_balance(objectives: Iterable[str]) -> list[str]:
    """Every run records cost and balance. These are counts, which only some do."""
    return [name for name in objectives if name not in Rules.objectives]


def describe_balance(measure: str, balance_of: str) -> str:
    if balance_of in ("cost", "time"):
        return MEASURES[measure] + " in time" * (balance_of == "time")
    most = "largest load" if balance_of == "load" else "most tasks"
    least = "least" if balance_of == "load" else "fewest"
    texts = {"range": f"{most} minus {least}", "longest": f"the {most} of a route"}
    return texts.get(measure, f"{MEASURES[measure]} of {balance_of}")


def workload_unit(instance: Instance, rules: Rules) -> Unit:
    if rules.balance_of == "time":
        return instance.clock.unit
    return {"cost": instance.cost_unit, "load": instance.demand_unit}.get(rules.balance_of, Unit())
