"""unserved.csv: each optional task that a plan leaves out, and why."""

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan

UNSERVED = "unserved.csv"
COLUMNS = ("id", "name", "from", "to", "demand", "penalty", "reason")


def unserved_rows(instance: Instance, plan: Plan) -> list[tuple[object, ...]]:
    """The demand is that of all of a task's visits."""
    return [
        (
            *(task.id, instance.names.get(task.id), task.start, task.end),
            instance.demand_unit.sum([task.demand] * instance.visits(task.id)),
            *(penalty, reason),
        )
        for task, penalty, reason in plan.unserved
    ]


def unserved_table(instance: Instance, plan: Plan) -> str:
    rows = unserved_rows(instance, plan)
    return render_table(COLUMNS, (dict(zip(COLUMNS, row, strict=True)) for row in rows))
