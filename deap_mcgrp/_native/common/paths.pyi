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
    ) -> None:
        """After the search, each state of the `descent` is reached in turn, as a target is."""
    def rows(self, sources: Sequence[int]) -> NDArray[np.int64]:
        """The least cost from each of these states to each target, or -1 where no way leads."""
