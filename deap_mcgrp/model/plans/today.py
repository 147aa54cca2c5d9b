"""The routes that a depot drives today, and how another plan differs from them."""

from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.amounts.quantities import spoken
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start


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
    from scipy.optimize import linear_sum_assignment

    route_of = {one.task.id: at for at, route in enumerate(before.routes) for one in route.visits}
    shared = np.zeros((len(after.routes), len(before.routes)), dtype=np.int32)
    for at, route in enumerate(after.routes):
        earlier = [route_of[one.task.id] for one in route.visits if one.task.id in route_of]
        shared[at] = np.bincount(np.array(earlier, dtype=np.intp), minlength=len(before.routes))
    return int(shared.sum() - shared[linear_sum_assignment(shared, maximize=True)].sum())
