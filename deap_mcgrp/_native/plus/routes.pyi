from ..common.problem import Problem

class Routes:
    def __init__(self, problem: Problem) -> None: ...
    def workloads(self, genes: list[int], marks: bytes) -> list[int]:
        """Of each route of this plan."""

    def intrusion(self, genes: list[int], marks: bytes) -> int: ...
