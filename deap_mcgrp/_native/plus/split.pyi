from ..common.problem import Problem

class Splitter:
    def __init__(self, problem: Problem) -> None: ...
    def split(self, genes: list[int]) -> bytes:
        """The marks of the cheapest plan that serves the tasks in this order, with any fleet."""
