"""Fronts as points: cost and balance, and perhaps overlap. All are to be minimised."""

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

_DROPPED_AT_ONCE = 0.2  # of those that are too many, in three dimensions


def non_dominated(items: Iterable[T], point: Callable[[T], Objectives]) -> list[T]:
    """The first item at each non-dominated point, by rising cost."""
    ranked = sorted(items, key=point)
    points = list(map(point, ranked))
    if points and len(points[0]) > 2 and len({own[2] for own in points}) > 1:
        firsts = [at for at, own in enumerate(points) if not at or own != points[at - 1]]
        is_kept = moocore.is_nondominated(np.array([points[at] for at in firsts], dtype=np.float64))
        return [ranked[at] for at in compress(firsts, is_kept)]
    front: list[T] = []
    lowest = math.inf
    for item, own in zip(ranked, points, strict=True):
        if own[1] < lowest:
            front.append(item)
            lowest = own[1]
    return front


def thinned(front: list[T], point: Callable[[T], Objectives], room: int) -> list[T]:
    """Drop the items that add the least hypervolume until `room` are left. The ends stay."""
    if len(front) <= room:
        return front
    points = np.array(list(map(point, front)), dtype=np.float64)
    kept, is_flat = np.arange(len(front)), not np.ptp(points[:, 2:], axis=0).any()
    while len(kept) > room:
        if is_flat:
            costs, balances = points[kept, :2].T
            areas = (costs[2:] - costs[1:-1]) * (balances[:-2] - balances[1:-1])
            kept = np.delete(kept, 1 + areas.argmin())
        else:
            count = math.ceil((len(kept) - room) * _DROPPED_AT_ONCE)
            kept = np.delete(kept, _volumes(points[kept]).argsort(kind="stable")[:count])
    return [front[index] for index in kept]


def _volumes(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """What each point alone dominates. The best in each objective count for more than any other."""
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    volumes: NDArray[np.float64] = moocore.hv_contributions(scaled, ref=[1.1] * points.shape[1])
    volumes[points.argmin(axis=0)] = math.inf
    return volumes


def thesis_hypervolume(front: Sequence[Point]) -> float:
    """The thesis's I_H. It scales a front by its own maxima, so it cannot compare two fronts."""
    if not front:
        return 0.0
    points = np.array(front, dtype=np.float64)
    maxima = points.max(axis=0)
    # An objective that is 0 throughout is at its best, and stays 0.
    return float(moocore.hypervolume(points / np.where(maxima, maxima, 1), ref=[1.5, 1.5]))
