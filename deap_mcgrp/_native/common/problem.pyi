from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Problem:
    """Tasks, as rows of `distances`, whose row 0 is the depot. None is no limit."""

    size: int
    fleet: int
    capacity: int
    uses_all: bool
    def __init__(
        self,
        distances: NDArray[np.signedinteger[Any]],
        *,
        start: Sequence[int],
        end: Sequence[int],
        two_way: Sequence[bool],
        cost: Sequence[int],
        demand: Sequence[int],
        capacity: int,
        fleet: int | None,
        uses_all: bool,
        shift: int | None,
        allows_padding: bool,
        measure: str,
    ) -> None: ...
