# A point is a fitness's `wvalues`: more is better.

def fronts(points: list[tuple[float, ...]]) -> list[list[int]]:
    """The indices of the points in each front, best first, and in lexicographic order within it."""

def crowding_distances(front: list[tuple[float, ...]]) -> list[float]:
    """As DEAP's assignCrowdingDist gives them."""
