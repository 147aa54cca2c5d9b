"""The optional tasks that a plan leaves out, and why."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.lone_tasks import TOO_LATE
from deap_mcgrp.model.town.streets import Task

# In the order of cext/plus/leftovers.pxd. Only given routes can have the first.
REASONS = WOULD_PAY, TOO_DEAR, NO_TIME, NO_ROOM, NO_VEHICLE = (
    "would pay",
    "too dear",
    "no time",
    "no room",
    "no vehicle",
)


class Unserved(NamedTuple):
    """An optional task that a plan leaves out."""

    task: Task
    """What is not served."""
    penalty: Amount
    """What that adds to the plan's cost."""
    reason: str
    """One of "too dear", "no room", "no time" and "no vehicle"."""


def left_out(instance: Instance, served: Container[str]) -> Iterator[Unserved]:
    """The reason is blank, unless it is the same in every plan."""
    for task in instance.tasks:
        if task.id in instance.penalties and task.id not in served:
            reason = ""
            if hindrance := instance.hopeless.get(task.id):
                reason = NO_TIME if hindrance.stage == TOO_LATE else NO_VEHICLE
            yield Unserved(task, instance.penalties[task.id], reason)
