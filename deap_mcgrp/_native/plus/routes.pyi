from ..common.problem import Problem

class Routes:
    def __init__(self, problem: Problem) -> None: ...
    def workloads(self, genes: list[int], marks: bytes) -> list[int]:
        """Of each route of this plan."""

    def fullness(self, genes: list[int], marks: bytes) -> float:
        """How many vehicles its work would fill. All that it has, if they differ or have hours."""
    def intrusion(self, genes: list[int], marks: bytes) -> int: ...
