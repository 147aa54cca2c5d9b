"""Who survives, and who mates with whom (the thesis's sections 3.3.2 and 3.3.3)."""

from itertools import repeat
from operator import attrgetter
from random import Random
from typing import Any, TypeAlias

from deap_mcgrp._native.common.ranking import crowding_distances, fronts
from deap_mcgrp.evolution.individual import Individual

# The mother, the father and the child's subproblem. Without a father, the child is a copy.
Mating: TypeAlias = tuple[Individual, Individual | None, Any]

_WEIGHTED = attrgetter("fitness.wvalues")
_CROWDING = attrgetter("fitness.crowding_dist")


def select_survivors(candidates: list[Individual], count: int) -> list[Individual]:
    """DEAP's selNSGA2, to the same order."""
    survivors: list[Individual] = []
    for rank, indices in enumerate(fronts(list(map(_WEIGHTED, candidates)))):
        front = [candidates[index] for index in indices]
        distances = crowding_distances(list(map(_WEIGHTED, front)))
        for member, distance in zip(front, distances, strict=True):
            member.fitness.rank, member.fitness.crowding_dist = rank, distance
        if (room := count - len(survivors)) <= len(front):
            return survivors + sorted(front, key=_CROWDING, reverse=True)[:room]
        survivors += front
    return survivors


def crowded_tournament(population: list[Individual], rng: Random) -> list[Individual]:
    """Fill a pool by binary tournaments with replacement: lower rank wins, then more room.

    DEAP's selTournamentDCD differs: it compares by pairwise dominance, without replacement.
    """
    merit = [(-member.fitness.rank, member.fitness.crowding_dist) for member in population]
    size = len(population)
    rivals = zip(rng.choices(range(size), k=size), rng.choices(range(size), k=size), strict=True)
    return [population[one if merit[one] >= merit[other] else other] for one, other in rivals]


def random_pairs(pool: list[Individual], count: int, rng: Random) -> list[Mating]:
    return list(zip(rng.choices(pool, k=count), rng.choices(pool, k=count), repeat(None)))
