"""Plans and their objectives."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from operator import attrgetter
from typing import Self

from deap_mcgrp.model.amounts.units import Amount, Unit
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.intrusion import intrusion
from deap_mcgrp.model.plans.route import Route, with_passes
from deap_mcgrp.model.plans.rules import OBJECTIVES, Rules, workload_unit
from deap_mcgrp.model.plans.unserved import Unserved, left_out
from deap_mcgrp.model.town.week import on_day

_MORE_DECIMALS = 6  # of a deviation, which is a fraction


@dataclass(frozen=True)
class Plan:
    """Routes that serve every task but the `unserved`. Its figures are in the instance's units."""

    routes: tuple[Route, ...]
    """One for each vehicle that is used, on each day."""
    unit: Unit = Unit()  # noqa: RUF009 (it is immutable)
    """How finely its costs are counted."""
    measure: str = "range"
    """The run's `balance` parameter: how `balance` is measured."""
    padding: Amount = 0
    """What its routes would save by serving their own tasks in the best order."""
    balance_of: str = "cost"
    """What `balance` compares of the routes: their `cost`, `load`, `tasks` or `time`."""
    workload_unit: Unit | None = None
    """How finely `balance` is counted, if not as the costs are."""
    changes: int | None = None
    """How many tasks are on another route than in the run's `start`. None without a start."""
    unserved: tuple[Unserved, ...] = ()
    """The optional tasks that it leaves out."""
    penalty: Amount | None = None
    """The sum of their penalties. None if the instance has no optional task."""
    intrusion: int | None = None
    """How many tasks lie inside the convex hull of another route's. None unless it is an objective.
    """
    days: Sequence[str] = ()
    """The instance's, by which each route's `day` is named."""

    @classmethod
    def of(
        cls,
        instance: Instance,
        routes: Iterable[Route],
        rules: Rules,
        padding: int = 0,
    ) -> Self:
        unit, other = instance.cost_unit, workload_unit(instance, rules)
        own = None if other == unit else other
        routes, changes = tuple(routes), None
        if rules.start:
            routes = tuple(rules.start.named(routes))
            changes = len(list(rules.start.changes(routes)))
        padded, unserved, penalty, inside = unit.amount(padding), tuple[Unserved, ...](), None, None
        if instance.has_passes:
            routes = tuple(with_passes(routes))
        if instance.penalties:
            served = {visit.task.id for route in routes for visit in route.visits}
            unserved = tuple(left_out(instance, served))
            penalty = unit.sum(one.penalty for one in unserved)
        if "intrusion" in rules.objectives:
            inside = intrusion(instance.lone_points, routes)
        figures = changes, unserved, penalty, inside, instance.days
        return cls(routes, unit, rules.balance, padded, rules.balance_of, own, *figures)

    def explained(self, reasons: Mapping[str, str]) -> Self:
        # With the reasons that it lacks for leaving tasks out.
        own = (x._replace(reason=x.reason or reasons.get(x.task.id, "")) for x in self.unserved)
        return replace(self, unserved=tuple(own))

    @property
    def numbers(self) -> list[int]:
        """Of its routes: those that they have today, or else 1, 2 and so on, on each day."""
        counters = [count(1) for _ in range(1 + len(self.days))]
        places = [next(counters[route.day]) for route in self.routes]
        return [route.number or at for route, at in zip(self.routes, places, strict=True)]

    @property
    def names(self) -> list[str]:
        # What each route is called on its day.
        pairs = zip(self.routes, self.numbers, strict=True)
        return [route.name or str(number) for route, number in pairs]

    @property
    def labels(self) -> list[str]:
        """What each route is called: its name or else its number, and any day, as in "2 on Mon"."""
        pairs = zip(self.names, self.routes, strict=True)
        return [name + on_day(self.days, route.day) for name, route in pairs]

    def cost_on(self, day: int) -> Amount:
        # With the vehicles' fixed costs.
        own = (route for route in self.routes if route.day == day)
        return self.unit.sum(cost for route in own for cost in (route.cost, route.fixed_cost))

    @cached_property
    def calendar(self) -> dict[str, list[int]]:
        """By the id of each task that is served: the `day` of each visit to it, in order."""
        found: dict[str, list[int]] = {}
        for route in sorted(self.routes, key=attrgetter("day")):
            for visit in route.visits:
                found.setdefault(visit.task.id, []).append(route.day)
        return found

    @cached_property
    def cost(self) -> Amount:
        """The sum of its routes' costs, their vehicles' fixed costs and its `penalty`."""
        fixed_costs = [route.fixed_cost for route in self.routes if route.fixed_cost]
        return self.unit.sum(
            [route.cost for route in self.routes] + fixed_costs + [self.penalty or 0]
        )

    @property
    def longest(self) -> Amount:
        """The cost of its dearest route."""
        return max((route.cost for route in self.routes), default=self.unit.amount(0))

    @property
    def shortest(self) -> Amount:
        """The cost of its cheapest route."""
        return min((route.cost for route in self.routes), default=self.unit.amount(0))

    @cached_property
    def workloads(self) -> list[int]:
        # What the balance compares of each route, in ticks.
        if self.balance_of == "tasks":
            return [len(route.visits) for route in self.routes]
        ticks = (self.workload_unit or self.unit).ticks
        return [ticks(getattr(route, self.balance_of)) for route in self.routes]

    @property
    def balance_ticks(self) -> float:
        works = self.workloads or [0]
        if self.measure == "deviation":
            count, total = len(works), sum(works)
            return sum(abs(count * work - total) for work in works) / count**2
        return max(works) - min(works) * (self.measure == "range")

    @cached_property
    def balance(self) -> Amount:
        """How uneven its routes are, so less is better. By default, `longest` - `shortest`."""
        return as_balance(self.balance_ticks, self.workload_unit or self.unit, self.measure)

    @cached_property
    def overlap(self) -> int:
        """How much its routes mingle, so less is more compact.

        Each node counts the routes that have a task there or ending there, less one.
        """
        corners = [route.corners for route in self.routes]
        return sum(map(len, corners)) - len(set().union(*corners))

    def point(self, objectives: Iterable[str]) -> tuple[Amount, ...]:
        """Its figures for these objectives, such as `("cost", "routes")`."""
        return tuple(
            len(self.routes) if name == "routes" else getattr(self, name) or 0
            for name in objectives
        )

    def objectives(self, is_compact: bool) -> tuple[Amount, ...]:
        return self.point(OBJECTIVES[: 2 + is_compact])


def as_balance(ticks: float, unit: Unit, measure: str) -> Amount:
    if measure == "deviation":
        return round(unit.amount(ticks), unit.decimals + _MORE_DECIMALS)
    return unit.amount(int(ticks))
