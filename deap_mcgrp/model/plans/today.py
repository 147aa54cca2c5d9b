"""The routes that a depot drives today, and how another plan differs from them."""

from typing import NamedTuple

from deap_mcgrp.model.amounts.quantities import spoken
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start, StartRoute


class Today(NamedTuple):
    plan: Plan  # as it was given, or else as it was repaired
    notes: tuple[str, ...]  # how it was read, what was wrong with it, and what was changed
    is_repaired: bool
    is_feasible: bool
    start: Start | None = None  # which the oldest run folders lack

    @property
    def label(self) -> str:
        return "today's plan as repaired" if self.is_repaired else "today's plan"

    def compared(self, plan: Plan, cost_unit: str) -> str:
        """The rest of a sentence about the other plan."""
        saving = plan.unit.sum((self.plan.cost, -plan.cost))
        amount = spoken(abs(saving), cost_unit)
        amount += f" ({abs(saving) / self.plan.cost:.1%})" if self.plan.cost else ""
        verdict = f"saves {amount} on" if saving >= 0 else f"costs {amount} more than"
        # The crews know the routes as they were given, not where a repair has put their tasks.
        changes = plan.changes if self.start else moved_tasks(self.plan, plan)
        moved = (changes or 0) / max(1, sum(len(one.visits) for one in plan.routes))
        share = "under 1%" if 0 < moved < 0.01 else f"{moved:.0%}"
        return f"{verdict} {self.label}, and {share} of the tasks change routes"


def moved_tasks(before: Plan, after: Plan) -> int:
    """Of those in both plans, with the routes matched so that they are fewest."""
    routes = (
        StartRoute(number, "", tuple(one.task.id for one in route.visits), day=route.day)
        for number, route in enumerate(before.routes, 1)
    )
    start = Start(tuple(routes))
    return len(list(start.changes(start.named(after.routes))))
