"""Fronts as points: (cost, balance), both to be minimised."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar

import moocore
import numpy as np

Point: TypeAlias = tuple[float, float]
T = TypeVar("T")


def non_dominated(items: Iterable[T], point: Callable[[T], Point]) -> list[T]:
    """The first item at each non-dominated point, by rising cost."""
    front: list[T] = []
    lowest = math.inf
    for item in sorted(items, key=point):
        if (balance := point(item)[1]) < lowest:
            front.append(item)
            lowest = balance
    return front


def thinned(front: list[T], point: Callable[[T], Point], room: int) -> list[T]:
    """Drop the items that add the least hypervolume until `room` are left. Both ends stay."""
    if len(front) <= room:
        return front
    points = np.array(list(map(point, front)), dtype=np.float64)
    kept = np.arange(len(front))
    while len(kept) > room:
        costs, balances = points[kept].T
        areas = (costs[2:] - costs[1:-1]) * (balances[:-2] - balances[1:-1])
        kept = np.delete(kept, 1 + areas.argmin())
    return [front[index] for index in kept]


def thesis_hypervolume(front: Sequence[Point]) -> float:
    """The thesis's I_H. It scales a front by its own maxima, so it cannot compare two fronts."""
    if not front:
        return 0.0
    points = np.array(front, dtype=np.float64)
    maxima = points.max(axis=0)
    # An objective that is 0 throughout is at its best, and stays 0.
    return float(moocore.hypervolume(points / np.where(maxima, maxima, 1), ref=[1.5, 1.5]))
