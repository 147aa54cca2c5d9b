"""The generational loop: Table 12 of the thesis. Every algorithm is a toolbox handed to it."""

from collections.abc import Iterator

from deap.base import Toolbox

from deap_mcgrp.evolution.individual import Individual


def first_population(toolbox: Toolbox) -> list[Individual]:
    population = toolbox.initialise(toolbox.population())  # steps 1-3
    return list(toolbox.select(population, len(population)))  # steps 4-5


def evolve(toolbox: Toolbox, population: list[Individual]) -> Iterator[list[Individual]]:
    """Yield this population, then each later one. The caller decides when to stop (step 13)."""
    size = len(population)
    while True:
        yield population
        pool = toolbox.mating_pool(population)  # step 6
        children = []
        for mother, father, subproblem in toolbox.pair(pool):  # step 7
            child = toolbox.clone(mother) if father is None else toolbox.mate(mother, father)[0]
            child.subproblem = subproblem
            children.append(child)
        combined = population + toolbox.improve(children)  # steps 8-9
        for index in toolbox.find_clones(combined):  # step 10
            (mutant,) = toolbox.mutate(toolbox.clone(combined[index]))
            combined[index] = toolbox.evaluate(mutant)
        population = toolbox.select(combined, size)  # steps 11-12
