from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .neighbours import Neighbours

# Genes, marks, cost, balance, the longest route's cost, overload and overtime.
_Plan: TypeAlias = tuple[list[int], bytes, int, float, int, int, int]

class Annealer:
    """One thread's workspace."""

    def __init__(self, near: Neighbours) -> None: ...
    def run(
        self,
        genes: list[int],
        marks: bytes,
        course: tuple[float, ...],
        known: NDArray[np.float64],
        seed: int,
    ) -> tuple[_Plan, list[_Plan], float]:
        """The last plan, the plans met that extend the `known` front, and the price reached.

        `course` is an evolution.plus.courses.Course. Releases the GIL.
        """
