from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .problem import Problem

class Neighbours:
    def __init__(
        self,
        problem: Problem,
        count: int,
        share: Callable[[Callable[[int], int], Sequence[int]], Iterable[int]] = ...,
    ) -> None:
        """`share` is like `map`, and may use threads."""
    def distances_from(self, task: int) -> NDArray[np.int64]:
        """To every task, with both in their first modes."""
    def tolist(self) -> list[list[int]]: ...
