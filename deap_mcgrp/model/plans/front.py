"""Fronts as points: cost, and then any other objectives. All are to be minimised."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import TypeAlias, TypeVar

import moocore
import numpy as np
from numpy.typing import NDArray

Point: TypeAlias = tuple[float, float]
Objectives: TypeAlias = tuple[float, ...]
T = TypeVar("T")

_DROPPED_AT_ONCE = 0.2  # of those that are too many, in three dimensions or more


def non_dominated(items: Iterable[T], point: Callable[[T], Objectives]) -> list[T]:
    """The first item at each non-dominated point, by rising cost."""
    ranked = sorted(items, key=point)
    points = list(map(point, ranked))
    if points and len(points[0]) > 2 and len({own[2:] for own in points}) > 1:
        firsts = [at for at, own in enumerate(points) if not at or own != points[at - 1]]
        is_kept = moocore.is_nondominated(np.array([points[at] for at in firsts], dtype=np.float64))
        return [ranked[at] for at in compress(firsts, is_kept)]
    if points and len(points[0]) == 1:
        return ranked[:1]
    front: list[T] = []
    lowest = math.inf
    for item, own in zip(ranked, points, strict=True):
        if own[1] < lowest:
            front.append(item)
            lowest = own[1]
    return front


def cost_and_balance(front: Iterable[Objectives]) -> list[Point]:
    """The front of the first two figures alone."""
    return non_dominated(((point[0], point[1]) for point in front), tuple)


def thinned(
    front: list[T], point: Callable[[T], Objectives], room: int, wanted: Iterable[int] = ()
) -> list[T]:
    """Drop the items that add least until `room` are left. The ends and the wanted places stay."""
    if len(front) <= room:
        return front
    points = np.array(list(map(point, front)), dtype=np.float64)
    points, kept = points[:, np.ptp(points, axis=0) > 0], np.arange(len(front))
    bonus = np.where(np.isin(kept, list(wanted)), math.inf, 0)
    while len(kept) > room:
        if points.shape[1] == 2:
            firsts, seconds = points[kept].T
            areas = (firsts[2:] - firsts[1:-1]) * (seconds[:-2] - seconds[1:-1])
            kept = np.delete(kept, 1 + (areas + bonus[kept[1:-1]]).argmin())
        else:
            count = math.ceil((len(kept) - room) * _DROPPED_AT_ONCE)
            worths = _worths(points[kept]) + bonus[kept]
            kept = np.delete(kept, worths.argsort(kind="stable")[:count])
    return [front[index] for index in kept]


def _worths(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """What each point alone dominates. The best in each objective count for more than any other.

    Beyond three objectives that is slow to find, so it is the gap to the nearest cheaper point.
    """
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    worths: NDArray[np.float64]
    if points.shape[1] == 3:
        worths = moocore.hv_contributions(scaled, ref=[1.1] * 3)
    else:
        gaps = np.abs(scaled[:, None] - scaled).sum(axis=2)
        worths = gaps.min(axis=1, where=np.tri(len(gaps), k=-1, dtype=bool), initial=math.inf)
    worths[points.argmin(axis=0)] = math.inf
    return worths


def thesis_hypervolume(front: Sequence[Objectives]) -> float:
    """The thesis's I_H. It scales a front by its own maxima, so it cannot compare two fronts."""
    if not front:
        return 0.0
    points = np.array(front, dtype=np.float64)
    maxima = points.max(axis=0)
    # An objective that is 0 throughout is at its best, and stays 0.
    return float(moocore.hypervolume(points / np.where(maxima, maxima, 1), ref=[1.5] * len(maxima)))
