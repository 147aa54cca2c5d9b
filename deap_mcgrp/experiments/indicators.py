"""Quality indicators of fronts. Those of the thesis's section 1.5 follow its equations."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, Self, TypeAlias

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.plans.front import Objectives, non_dominated

Points: TypeAlias = NDArray[np.float64]

SPREAD_RADIUS = 0.1  # the thesis leaves its sigma open
_SIDE = 1.1


class Scale(NamedTuple):
    """It maps the ideal point to 0, and the reference point to 1.1."""

    ideal: Objectives
    span: Objectives

    @classmethod
    def of(cls, points: Sequence[Objectives]) -> Self:
        """An objective that has only one value is scaled by that, so no unit's size matters."""
        columns = list(zip(*points, strict=True))
        spans = (max(own) - min(own) or own[0] or 1 for own in columns)
        return cls(tuple(map(min, columns)), tuple(spans))

    @classmethod
    def up_to(cls, points: Sequence[Objectives], corner: Objectives) -> Self:
        ideal = cls.of(points).ideal
        spans = ((far - near) / _SIDE for near, far in zip(ideal, corner, strict=True))
        return cls(ideal, tuple(spans))

    @property
    def reference_point(self) -> list[float]:
        return [near + _SIDE * span for near, span in zip(self.ideal, self.span, strict=True)]

    def scaled(self, front: Sequence[Objectives]) -> Points:
        scaled: Points = (np.array(front, dtype=np.float64) - self.ideal) / self.span
        return scaled

    def hypervolume(self, front: Sequence[Objectives]) -> float:
        """As a share of the box from the ideal point to the reference point."""
        if not front:
            return 0.0
        corner = [_SIDE] * len(self.span)
        return float(moocore.hypervolume(self.scaled(front), ref=corner) / _SIDE ** len(corner))


class ReferenceSet:
    """What all the fronts of one instance are measured against: their union, and one corner."""

    def __init__(
        self, fronts: Sequence[Sequence[Objectives]], corner: Objectives | None = None
    ) -> None:
        points = [point for front in fronts for point in front]
        self._finders = Counter(points)
        self.best = non_dominated(self._finders, lambda point: point)
        scale = Scale.up_to(points, corner) if corner else Scale.of(points)
        self.reference_point, self.hypervolume = scale.reference_point, scale.hypervolume
        self._scaled, self._scaled_best = scale.scaled, scale.scaled(self.best)
        self._whole = self.hypervolume(self.best)

    def contribution(self, front: Sequence[Objectives]) -> float:
        """Equation 1.5.1 for any number of fronts: those that found a point share it equally."""
        shares = (1 / self._finders[point] for point in set(self.best) & set(front))
        return sum(shares) / len(self.best)

    def hypervolume_ratio(self, front: Sequence[Objectives]) -> float:
        return self.hypervolume(front) / self._whole

    def measure(self, front: Sequence[Objectives]) -> dict[str, float]:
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
