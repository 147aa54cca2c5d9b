from ..common.problem import Problem

class Trimmer:
    def __init__(self, problem: Problem) -> None: ...
    def trimmed(
        self, visits: tuple[int, ...], row: int = 0, column: int = 0
    ) -> tuple[tuple[int, ...], int]:
        """The trip from `row` to `column` in its best order, and what that saves.

        It is exact up to 12 tasks.
        A visit is its task's index times the problem's `most_modes`, plus its mode.
        """
