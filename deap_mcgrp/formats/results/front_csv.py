"""front.csv: a row a plan."""

from collections.abc import Sequence

from deap_mcgrp.model.plans.plan import Plan

COLUMNS = ("plan", "cost", "balance", "routes", "longest", "shortest", "padding", "overlap")


def front_row(number: int, plan: Plan) -> dict[str, float]:
    figures = number, plan.cost, plan.balance, len(plan.routes), plan.longest, plan.shortest
    row = dict(zip(COLUMNS, (*figures, plan.padding, plan.overlap), strict=True))
    return row if plan.changes is None else row | {"changes": plan.changes}


def front_rows(plans: Sequence[Plan]) -> list[dict[str, float]]:
    return [front_row(number, plan) for number, plan in enumerate(plans, 1)]
