"""Who survives, and who mates with whom (the thesis's sections 3.3.2 and 3.3.3)."""

from collections import defaultdict
from itertools import chain
from operator import attrgetter
from random import Random

import moocore
import numpy as np
from deap import tools

from deap_mcgrp.evolution.individual import Individual

_WEIGHTED = attrgetter("fitness.wvalues")


def _ranks(individuals: list[Individual]) -> list[int]:
    values = chain.from_iterable(map(_WEIGHTED, individuals))
    points = -np.fromiter(values, dtype=np.float64).reshape(-1, 2)
    ranks: list[int] = moocore.pareto_rank(points).tolist()
    return ranks


def select_survivors(candidates: list[Individual], count: int) -> list[Individual]:
    """DEAP's selNSGA2, to the same order. Only the front that it must cut is sorted in Python."""
    ordered = sorted(candidates, key=_WEIGHTED, reverse=True)
    fronts = defaultdict(list)
    for rank, candidate in zip(_ranks(ordered), ordered, strict=True):
        candidate.fitness.rank = rank
        fronts[rank].append(candidate)
    survivors: list[Individual] = []
    for rank in sorted(fronts):
        if len(survivors) + len(fronts[rank]) >= count:
            survivors += tools.selNSGA2(fronts[rank], count - len(survivors), nd="log")
            break
        tools.emo.assignCrowdingDist(fronts[rank])
        survivors += fronts[rank]
    return survivors


def crowded_tournament(population: list[Individual], rng: Random) -> list[Individual]:
    """Fill a pool by binary tournaments with replacement: lower rank wins, then more room.

    DEAP's selTournamentDCD differs: it compares by pairwise dominance, without replacement.
    """
    merit = [(-member.fitness.rank, member.fitness.crowding_dist) for member in population]
    size = len(population)
    rivals = zip(rng.choices(range(size), k=size), rng.choices(range(size), k=size), strict=True)
    return [population[one if merit[one] >= merit[other] else other] for one, other in rivals]


def random_pairs(
    pool: list[Individual], count: int, rng: Random
) -> list[tuple[Individual, Individual]]:
    return list(zip(rng.choices(pool, k=count), rng.choices(pool, k=count), strict=True))
