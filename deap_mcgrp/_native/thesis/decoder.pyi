from ..common.problem import Problem

class Decoder:
    def __init__(self, problem: Problem) -> None: ...
    def decode(self, genes: list[int]) -> tuple[bytes, int, int, int]:
        """The marks, cost, balance and excess of the tour."""
