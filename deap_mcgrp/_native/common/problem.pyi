from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Problem:
    """Each task has its modes forwards and backwards, each a column and a row of `distances`.

    Row 0 is setting out, and column 0 coming home. None is no limit.
    """

    size: int
    fleet: int
    capacity: int
    uses_all: bool
    has_shift: bool
    most_modes: int
    def __init__(
        self,
        distances: NDArray[np.signedinteger[Any]],
        *,
        modes: Sequence[Sequence[Sequence[tuple[int, int]]]],
        column_at: Sequence[int],
        row_at: Sequence[int],
        cost: Sequence[int],
        demand: Sequence[int],
        capacity: int,
        fleet: int | None,
        uses_all: bool,
        shift: int | None,
        allows_padding: bool,
        measure: str,
    ) -> None: ...
