from ..common.problem import Problem

def first_fit(problem: Problem, genes: list[int]) -> list[int]:
    """Put each task in the first vehicle with room, and list the vehicles one after another."""
