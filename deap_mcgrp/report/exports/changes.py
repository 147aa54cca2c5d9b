"""changes.csv: each task that a plan gives to another route or day than today's."""

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start, key_of

CHANGES = "changes.csv"
COLUMNS = ("name", "from_route", "to_route", "id", "from", "to", "demand")
_DAYS = ("from_day", "to_day")


def changes_table(instance: Instance, start: Start, plan: Plan) -> str:
    """Sorted by the two routes, and then as the tasks are served."""
    changes = sorted(
        start.changes(plan.routes), key=lambda change: (key_of(change.before), key_of(change.after))
    )
    rows = (
        (
            instance.names.get(task.id),
            before.label(),
            after.name or after.number,
            *task[:3],
            task.demand,
            *(instance.days[route.day - 1] for route in (before, after) if route.day),
        )
        for task, before, after in changes
    )
    columns = COLUMNS + _DAYS * bool(instance.days)
    return render_table(columns, (dict(zip(columns, row, strict=True)) for row in rows))
