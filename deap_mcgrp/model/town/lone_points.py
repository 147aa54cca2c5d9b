"""A town whose work is mostly points that touch no other, such as bins."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from deap_mcgrp.model.town.geometry import near_longitude
from deap_mcgrp.model.town.streets import Node, Place, Task

GridPoint: TypeAlias = tuple[int, int]

_GRID = 2**28  # so that the product of two lengths is exact
_MOST_DECIMALS = 9


def are_lone_points(tasks: Sequence[Task]) -> bool:
    """Whether over half of them are at nodes where no street that is served ends."""
    ends = {node for task in tasks if task.start != task.end for node in task[1:3]}
    return 2 * sum(task.start not in ends for task in tasks) > len(tasks)


def grid_points(
    tasks: Sequence[Task], coordinates: Mapping[Node, Place], is_geographic: bool
) -> dict[str, GridPoint]:
    """Each task's place in whole numbers: for a street, midway between its ends.

    It is empty if one has no coordinates. Scaled by a power of ten, points in a line stay so.
    """
    if not (tasks and all(node in coordinates for task in tasks for node in task[1:3])):
        return {}
    ends = np.array([[coordinates[node] for node in task[1:3]] for task in tasks], dtype=np.float64)
    if is_geographic:
        ends[..., 0] = near_longitude(ends[..., 0], ends[0, 0, 0])
    extent = float(np.ptp(ends, axis=(0, 1)).max()) or 1
    decimals = min(_MOST_DECIMALS, math.floor(math.log10(_GRID / extent)))
    whole = np.rint((ends - ends.min(axis=(0, 1))) * 10.0**decimals).astype(np.int64).sum(axis=1)
    return {task.id: (x, y) for task, (x, y) in zip(tasks, whole.tolist(), strict=True)}
