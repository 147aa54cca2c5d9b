"""Who survives, and who mates with whom (the thesis's sections 3.3.2 and 3.3.3)."""

from itertools import chain
from random import Random

import moocore
import numpy as np
from deap import tools

from deap_mcgrp.evolution.individual import Individual


def _ranks(individuals: list[Individual]) -> list[int]:
    values = chain.from_iterable([individual.fitness.wvalues for individual in individuals])
    points = -np.fromiter(values, dtype=np.float64).reshape(-1, 2)
    return list(moocore.pareto_rank(points).tolist())


def select_survivors(candidates: list[Individual], count: int) -> list[Individual]:
    """DEAP's selNSGA2, spared the fronts that it would sort in Python only to drop them."""
    ranks = _ranks(candidates)
    last = sorted(ranks)[count - 1]
    contenders = [one for one, rank in zip(candidates, ranks, strict=True) if rank <= last]
    return list(tools.selNSGA2(contenders, count, nd="log"))


def crowded_tournament(population: list[Individual], rng: Random) -> list[Individual]:
    """Fill a pool by binary tournaments with replacement: lower rank wins, then more room.

    DEAP's selTournamentDCD differs: it compares by pairwise dominance, without replacement.
    """
    ranked = zip(_ranks(population), population, strict=True)
    merit = [(-rank, individual.fitness.crowding_dist) for rank, individual in ranked]
    size = len(population)
    rivals = zip(rng.choices(range(size), k=size), rng.choices(range(size), k=size), strict=True)
    return [population[one if merit[one] >= merit[other] else other] for one, other in rivals]


def random_pairs(
    pool: list[Individual], count: int, rng: Random
) -> list[tuple[Individual, Individual]]:
    return list(zip(rng.choices(pool, k=count), rng.choices(pool, k=count), strict=True))
