from ..common.neighbours import Neighbours

class Dblsp:
    """One thread's workspace. The two switches change only its speed, and are for benchmarks.

    `incremental=False` decodes each neighbour from scratch. `skipping=False` repeats the phases
    that are known to find nothing.
    """

    def __init__(
        self, near: Neighbours, incremental: bool = True, skipping: bool = True
    ) -> None: ...
    def remember_with(self, other: Dblsp) -> None: ...
    def neighbour(
        self, genes: list[int], move: int, task: int, other: int
    ) -> tuple[list[int], int, int, int] | None:
        """Genes, cost, balance and excess after 2-opt (0), re-insertion (1) or interchange (2).

        None if the tasks share a route.
        """
