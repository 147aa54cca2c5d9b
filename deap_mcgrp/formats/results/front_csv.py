"""front.csv: a row a plan."""

from collections.abc import Sequence

from deap_mcgrp.model.plans.plan import Plan

COLUMNS = ("plan", "cost", "balance", "routes", "longest", "shortest", "padding", "overlap")


def front_row(number: int, plan: Plan) -> dict[str, float]:
    figures = number, plan.cost, plan.balance, len(plan.routes), plan.longest, plan.shortest
    row = dict(zip(COLUMNS, (*figures, plan.padding, plan.overlap), strict=True))
    unserved = None if plan.penalty is None else len(plan.unserved)
    further = {"changes": plan.changes, "unserved": unserved, "intrusion": plan.intrusion}
    return row | {name: figure for name, figure in further.items() if figure is not None}


def front_rows(plans: Sequence[Plan]) -> list[dict[str, float]]:
    return [front_row(number, plan) for number, plan in enumerate(plans, 1)]
