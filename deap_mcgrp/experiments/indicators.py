"""Quality indicators of fronts. Those of the thesis's section 1.5 follow its equations."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.front import Point, non_dominated

Points: TypeAlias = NDArray[np.float64]

SPREAD_RADIUS = 0.1  # the thesis leaves its sigma open
_MARGIN = 0.1


class ReferenceSet:
    """What all the fronts of one instance are measured against: their union, and one corner."""

    def __init__(self, fronts: Sequence[Sequence[Point]]) -> None:
        points = [point for front in fronts for point in front]
        self._finders = Counter(points)
        self.best = non_dominated(self._finders, lambda point: point)
        self._ideal, worst = np.min(points, axis=0), np.max(points, axis=0)
        self._range = np.where(worst > self._ideal, worst - self._ideal, 1)
        self.reference_point: list[float] = (self._ideal + (1 + _MARGIN) * self._range).tolist()
        self._scaled_best = self._scaled(self.best)

    def hypervolume(self, front: Sequence[Point]) -> float:
        """As a share of the box from the ideal point to the reference point."""
        if not front:
            return 0.0
        side = 1 + _MARGIN
        return float(moocore.hypervolume(self._scaled(front), ref=[side, side])) / side**2

    def contribution(self, front: Sequence[Point]) -> float:
        """Equation 1.5.1 for any number of fronts: those that found a point share it equally."""
        return sum(1 / self._finders[point] for point in set(self.best) & set(front)) / len(
            self.best
        )

    def measure(self, front: Sequence[Point]) -> dict[str, float]:
        scaled = self._scaled(front)
        return {
            "hypervolume": self.hypervolume(front),
            "igd_plus": float(moocore.igd_plus(scaled, ref=self._scaled_best)),
            "epsilon": float(moocore.epsilon_additive(scaled, ref=self._scaled_best)),
            "contribution": self.contribution(front),
            "generational_distance": generational_distance(scaled, self._scaled_best),
            "distribution": distribution(scaled),
            "spread": spread(scaled, SPREAD_RADIUS),
        }

    def _scaled(self, front: Sequence[Point]) -> Points:
        scaled: Points = (np.array(front, dtype=np.float64) - self._ideal) / self._range
        return scaled


def generational_distance(front: Points, best: Points) -> float:
    """Equation 1.5.4, with q = 2."""
    from scipy.spatial import KDTree

    return float(np.linalg.norm(KDTree(best).query(front)[0])) / len(front)


def distribution(front: Points) -> float:
    """Equation 1.5.6, for a front that is sorted by cost. 0 is evenly spaced."""
    gaps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    return float(np.abs(gaps - gaps.mean()).mean()) if len(gaps) else 0.0


def spread(front: Points, radius: float) -> float:
    """Equation 1.5.7 as printed. It reaches the number of points, not 1 as the text says."""
    from scipy.spatial.distance import pdist

    return 2 * int((pdist(front) > radius).sum()) / (len(front) - 1) if len(front) > 1 else 0.0
