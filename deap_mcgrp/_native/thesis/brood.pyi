from collections.abc import Sequence

from ..common.crossovers import XSet
from ..common.problem import Problem
from .dblsp import Dblsp

class Brood:
    """Each of the batch is made by its crossing, then searched from its seed, and decoded.

    A crossing is a crossover's name, the parents and a seed. None leaves that step out.
    """

    def __init__(
        self,
        problem: Problem,
        batch: Sequence[list[int]],
        crossings: Sequence[tuple[str, list[int], list[int], int] | None],
        seeds: Sequence[int | None],
    ) -> None: ...
    def develop(self, x_set: XSet, search: Dblsp | None, most: int) -> bool:
        """Take up to `most` children, with one thread's workspaces. False once none is left."""

    def deliver(self) -> list[tuple[bytes, int, float, int]]:
        """Write the new genes into the batch, and return their decodings."""
