"""What front.png and the report show of a front: its axes, and the part that is of use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.amounts.quantities import Units, counted, spoken
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.choice import knee
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import describe_balance
from deap_mcgrp.model.plans.today import Today

SAVING = "saving"  # on today's cost
_DEAREST, _FEWEST_SHOWN = 1.25, 3  # times the least cost, if that leaves so many plans
_FLAT = 0.25  # of the front's mean slope
_MARGIN = 1.5  # times the way to where the front turns flat
_MOST_WIDENING = 3  # of an axis, to take in today's plan
_SLIGHT_PADDING = 0.005  # of a plan's cost
_COUNTS = {
    "overlap": "Overlap",
    "changes": "Tasks that change routes",
    "routes": "Routes",
    "intrusion": "Intrusion",
}


class Axis(NamedTuple):
    name: str  # an objective, or the saving
    label: str
    unit: str = ""
    is_count: bool = False


def useful_part(plans: Sequence[Plan], objectives: Sequence[str]) -> list[bool]:
    """Which plans are neither far too dear nor in the front's flat tail, where much of the first
    objective buys next to nothing of the others."""
    points = np.array([plan.point(objectives) for plan in plans], dtype=np.float64)
    paid = points[:, 0]
    reach = _DEAREST * paid.min()
    if objectives[0] != "cost" or (paid <= reach).sum() < _FEWEST_SHOWN:
        reach = paid.max()
    reach = _before_tail(points[paid <= reach])
    for name, figures in zip(objectives, points.T, strict=True):
        if name in ("changes", "routes"):  # the fewest of those may be worth any price
            reach = max(reach, paid[figures == figures.min()].min())
    return list(map(bool, paid <= reach))


def _before_tail(points: NDArray[np.float64]) -> float:
    """How far the first objective is of use. A tail that is the lesser part does no harm."""
    least, spans = points.min(axis=0), np.ptp(points, axis=0)
    shares = (points - least) / np.where(spans, spans, 1)
    turning_flat = shares[(shares[:, 1:] + _FLAT * shares[:, :1]).argmin(axis=0), 0]
    share = _MARGIN * turning_flat.max(initial=0)
    return float(least[0] + share * spans[0] if share < 0.5 else points[:, 0].max())


@dataclass(frozen=True)
class FrontView:
    plans: Sequence[Plan]
    objectives: tuple[str, ...]
    instance: Instance
    today: Today | None

    @property
    def units(self) -> Units:
        return self.instance.units

    @cached_property
    def axes(self) -> list[Axis]:
        """The first runs along the bottom, the second up, and any others are shown by colour."""
        return [self._axis(name) for name in self._order]

    def point(self, plan: Plan) -> list[Amount]:
        """Its place on each of the axes."""
        figures = plan.point(self._order)
        return [
            self._saving(plan) if axis.name == SAVING else figure
            for axis, figure in zip(self.axes, figures, strict=True)
        ]

    @cached_property
    def is_useful(self) -> list[bool]:
        return useful_part(self.plans, self._order)

    @cached_property
    def useful(self) -> list[Plan]:
        return [plan for plan, is_in in zip(self.plans, self.is_useful, strict=True) if is_in]

    @cached_property
    def is_today_far(self) -> bool:
        """Whether axes that reach today's plan would squeeze the front into a corner."""
        if not self.today or self._order[0] == "changes":
            return False
        points = np.array([self.point(plan)[:2] for plan in (*self.useful, self.today.plan)])
        own, widened = np.ptp(points[:-1], axis=0), np.ptp(points, axis=0)
        return bool(((own > 0) & (widened > _MOST_WIDENING * own)).any())

    @property
    def suggested(self) -> int:
        """The index of a plan worth driving: the knee of the useful ones with little padding."""
        plain = [plan for plan in self.useful if plan.padding <= _SLIGHT_PADDING * plan.cost]
        among = plain or self.useful
        return self.plans.index(among[knee(among, self.objectives)])

    @property
    def beyond(self) -> list[str]:
        """Sentences on what the plot leaves out."""
        notes = [self._tail()] if len(self.useful) < len(self.plans) else []
        if self.today and self.is_today_far:
            figures = self.figures(self.today.plan, self.objectives[:2])
            notes.append(f"{self.today.label.capitalize()} lies beyond the edge: {figures}.")
        return notes

    def figures(self, plan: Plan, names: Sequence[str]) -> str:
        pairs = zip(names, plan.point(names), strict=True)
        return ", ".join(f"{name} {spoken(figure, self._unit(name))}" for name, figure in pairs)

    @property
    def _order(self) -> tuple[str, ...]:
        """Changes alone are what is paid for a saving, so they take the place of the cost."""
        if "intrusion" in self.objectives:  # it says more of lone points than overlap does
            own = ("intrusion" if name == "overlap" else name for name in self.objectives[:-1])
            return (*own, "overlap")
        return self.objectives[::-1] if self.objectives == ("cost", "changes") else self.objectives

    def _axis(self, name: str) -> Axis:
        if name in _COUNTS:
            return Axis(name, _COUNTS[name], is_count=True)
        if name == "balance":
            measure = describe_balance(self.plans[0].measure, self.plans[0].balance_of)
            return Axis(name, f"Balance ({measure})", self._unit(name))
        if self.today and self._order[0] == "changes":
            return Axis(SAVING, f"Saving on {self.today.label}", self.units.cost)
        return Axis(name, "Total cost", self.units.cost)

    def _unit(self, name: str) -> str:
        return self.instance.unit_of(self.plans[0].balance_of if name == "balance" else name)

    def _saving(self, plan: Plan) -> Amount:
        assert self.today is not None
        return plan.unit.sum((self.today.plan.cost, -plan.cost))

    def _tail(self) -> str:
        paid, *others = self._order
        most, cheapest = max(plan.point([paid])[0] for plan in self.plans), self.plans[0].cost
        if paid == "changes":
            reach = f"with up to {most} changes"
        elif cheapest:
            reach = f"up to {most / cheapest - 1:.1%} dearer than the cheapest"
        else:
            reach = f"at a cost of up to {spoken(most, self.units.cost)}"
        gains = []
        for name in others:
            here, best = (min(p.point([name])[0] for p in own) for own in (self.useful, self.plans))
            if best < here:
                gains.append(f"{name} by at most {spoken(round(here - best, 6), self._unit(name))}")
        gain = f" That lowers the {', or '.join(gains)}." if gains else ""
        count = counted(len(self.plans) - len(self.useful), "plan")
        return f"Beyond the plot: {count}, {reach}.{gain}"
