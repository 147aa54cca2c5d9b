from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..common.neighbours import Neighbours
from ..common.problem import Problem

# Genes, marks, cost, balance, overlap, the largest workload, and each kind of excess.
_Plan: TypeAlias = tuple[list[int], bytes, int, float, int, int, tuple[int, ...]]

def is_built_for(problem: Problem) -> bool:
    """Whether this build has all of the problem's features."""

class Annealer:
    """One thread's workspace."""

    def __init__(self, near: Neighbours) -> None: ...
    def run(
        self,
        genes: list[int],
        marks: bytes,
        subproblem: tuple[Any, ...],
        known: NDArray[np.float64],
        seed: int,
        homes: Sequence[int] = (),
    ) -> tuple[_Plan, list[_Plan], tuple[float, ...]]:
        """The last plan, the plans met that extend the `known` front, and the last penalties.

        `subproblem` is an evolution.plus.subproblems.Subproblem. `homes` says which of
        today's routes each route stands for, and with those the plan must keep its locks. Releases
        the GIL.
        """

    def reasons(self, genes: list[int], marks: bytes, homes: Sequence[int] = ()) -> dict[int, int]:
        """Why each task is left out, as an index of model.plans.unserved.REASONS."""
