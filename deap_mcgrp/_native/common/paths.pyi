from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class ShortestPaths:
    """Edges are (state, cost). A state's lead on to others, and a target's come from states."""

    def __init__(
        self,
        edges: Sequence[Sequence[tuple[int, int]]],
        targets: Sequence[Sequence[tuple[int, int]]],
        descent: Sequence[tuple[int, Sequence[tuple[int, int]]]] = (),
        is_timed: bool = False,
    ) -> None:
        """After the search, each state of the `descent` is reached in turn, as a target is.

        If it `is_timed`, each cost is shifted up by 64 bits, with a time below it.
        """
    def rows(self, sources: Sequence[int]) -> NDArray[np.int64]:
        """A table of the least cost from each of these states to each target, or -1 for no way.

        If it is timed, a second table has the least time at that cost.
        """
