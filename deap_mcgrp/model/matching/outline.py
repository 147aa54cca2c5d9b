"""A street or a point, as far as is needed to know it again by its coordinates."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Link, Place, Task


class Outline(NamedTuple):
    id: str
    name: str
    line: tuple[Place, ...]  # one place, for a point
    is_directed: bool = False
    # These tell apart points in one place.
    demand: float | None = None
    kerb: Sequence[Place] = ()  # the start of the one-way line that leads on from it

    def faces_away(self, other: "Outline") -> bool:
        if len(self.kerb) < 2 or len(other.kerb) < 2:
            return False
        axes = zip(*self.kerb[:2], *other.kerb[:2], strict=True)
        return bool(sum((b - a) * (d - c) for a, b, c, d in axes) < 0)


def line_through(places: Iterable[Place]) -> tuple[Place, ...]:
    return tuple(place for place, _ in groupby(places))


def task_outlines(instance: Instance) -> list[Outline]:
    """Raises KeyError for a node without coordinates."""

    def line(one: Link | Task) -> tuple[Place, ...]:
        start, end = instance.coordinates[one.start], instance.coordinates[one.end]
        return line_through((start, *instance.shapes.get(one.id, ()), end))

    kerbs = {link.start: link for link in instance.links if not link.two_way}
    return [
        Outline(
            str(task.id),
            instance.names.get(task.id, ""),
            line(task),
            not task.two_way,
            task.demand,
            line(kerbs[task.end])[:2] if task.start == task.end and task.end in kerbs else (),
        )
        for task in instance.tasks
    ]
