"""changes.csv: each task that a plan gives to another route than today's."""

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start

CHANGES = "changes.csv"
COLUMNS = ("name", "from_route", "to_route", "id", "from", "to", "demand")


def changes_table(instance: Instance, start: Start, plan: Plan) -> str:
    """Sorted by the two routes, and then as the tasks are served."""
    changes = sorted(
        start.changes(plan.routes), key=lambda change: (change.before.number, change.after.number)
    )
    rows = (
        (
            instance.names.get(task.id),
            before.label,
            after.name or after.number,
            *task[:3],
            task.demand,
        )
        for task, before, after in changes
    )
    return render_table(COLUMNS, (dict(zip(COLUMNS, row, strict=True)) for row in rows))
