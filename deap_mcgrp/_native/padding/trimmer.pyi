from ..common.problem import Problem

class Trimmer:
    def __init__(self, problem: Problem) -> None: ...
    def trimmed(
        self,
        codes: tuple[int, ...],
        kind: int = 0,
        stops: tuple[tuple[int, int], ...] = (),
        ending: int = 0,
    ) -> tuple[tuple[int, ...], int]:
        """The codes of a `CodedRoute` with each trip in its best order, and what that saves.

        It is exact up to 12 tasks a trip. With a clock it is so unless the windows are wide.
        """
