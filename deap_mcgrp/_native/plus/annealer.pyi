from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..common.neighbours import Neighbours

# Genes, marks, cost, balance, overlap, the largest workload, overload and overtime.
_Plan: TypeAlias = tuple[list[int], bytes, int, float, int, int, int, int]

class Annealer:
    """One thread's workspace."""

    def __init__(self, near: Neighbours) -> None: ...
    def run(
        self,
        genes: list[int],
        marks: bytes,
        subproblem: tuple[float, ...],
        known: NDArray[np.float64],
        seed: int,
    ) -> tuple[_Plan, list[_Plan], float]:
        """The last plan, the plans met that extend the `known` front, and the last load penalty.

        `subproblem` is an evolution.plus.subproblems.Subproblem. Releases the GIL.
        """
    def workloads(self, genes: list[int], marks: bytes) -> list[int]:
        """Of each route of a plan that has tasks."""
