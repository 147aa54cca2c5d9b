"""The clone management principle of the thesis's section 3.3.3."""

from random import Random

from deap_mcgrp._native.common.similarity import Similarity
from deap_mcgrp.evolution.individual import Individual


def find_clones(population: list[Individual], similarity: Similarity) -> list[int]:
    """The indices of those that repeat an earlier individual's objectives, with Ω > 0 to it."""
    kept: dict[tuple[float, ...], list[Individual]] = {}
    clones = []
    for index, individual in enumerate(population):
        originals = kept.setdefault(individual.fitness.wvalues, [])
        for original in originals:
            if omega := similarity.between(individual, individual.marks, original, original.marks):
                individual.similarity = omega
                clones.append(index)
                break
        else:
            originals.append(individual)
    return clones


def swap_or_invert(clone: Individual, rng: Random) -> tuple[Individual]:
    """Equation 3.3.4: the closer the clone, the larger the change."""
    if len(clone) > 1:
        one, other = rng.randrange(len(clone)), rng.randrange(len(clone) - 1)
        low, high = (one, other + 1) if other >= one else (other, one)
        if clone.similarity <= 0.5:
            clone[low], clone[high] = clone[high], clone[low]
        else:
            clone[low : high + 1] = clone[low : high + 1][::-1]
    return (clone,)
