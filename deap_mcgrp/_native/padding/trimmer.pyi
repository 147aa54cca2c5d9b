from ..common.problem import Problem

class Trimmer:
    def __init__(self, problem: Problem) -> None: ...
    def trimmed(self, visits: tuple[int, ...]) -> tuple[tuple[int, ...], int]:
        """The route in its best order, and what that saves. Exact up to 12 tasks.

        A visit is twice its task's index, plus 1 if it is reversed.
        """
