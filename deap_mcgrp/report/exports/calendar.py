"""calendar.csv: each task with the days on which a plan serves it."""

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.town.week import written

CALENDAR = "calendar.csv"
COLUMNS = ("id", "name", "from", "to", "frequency", "days")


def calendar_rows(instance: Instance, plan: Plan) -> list[tuple[object, ...]]:
    """By name, as a resident would look for them. A task that is left out has no days."""
    names, rows = instance.names, list[tuple[object, ...]]()
    for task in sorted(
        instance.tasks, key=lambda x: (x.id not in names, names.get(x.id, "").casefold())
    ):
        days = dict.fromkeys(plan.calendar.get(task.id, ()))
        rows.append((task.id, names.get(task.id), *task[1:3], len(days), written(plan.days, days)))
    return rows


def calendar_table(instance: Instance, plan: Plan) -> str:
    rows = calendar_rows(instance, plan)
    return render_table(COLUMNS, (dict(zip(COLUMNS, row, strict=True)) for row in rows))
