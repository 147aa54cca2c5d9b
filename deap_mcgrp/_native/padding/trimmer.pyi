from ..common.problem import Problem

class Trimmer:
    def __init__(self, problem: Problem) -> None: ...
    def trimmed(self, visits: tuple[int, ...]) -> tuple[tuple[int, ...], int]:
        """The route in its best order, and what that saves. Exact up to 12 tasks.

        A visit is its task's index times the problem's `most_modes`, plus its mode.
        """
