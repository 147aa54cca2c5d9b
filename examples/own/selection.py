"""DEAP's SPEA2 and NSGA-III selection. SPEA2 also works as --select deap.tools:selSPEA2."""

from deap import tools

from deap_mcgrp import Individual, Kit


def nsga3(individuals: list[Individual], k: int) -> list[Individual]:
    """DEAP's needs reference points, so this one can be given to --select."""
    objectives = len(individuals[0].fitness.values)
    divisions = k - 1 if objectives == 2 else round((2 * k) ** 0.5)
    return tools.selNSGA3(individuals, k, tools.uniform_reference_points(objectives, divisions))


def memetic(kit: Kit, scheme: str = "spea2", size: int = 40):
    """The thesis's crossovers and local search, under either selection."""
    select = {"spea2": tools.selSPEA2, "nsga3": nsga3}[scheme]
    population = [kit.dblsp(kit.random_tour()) for _ in range(size)]
    while True:
        children = [kit.dblsp(kit.cross(*tools.selRandom(population, 2))) for _ in range(size)]
        distinct = {one.fitness.values: one for one in population + children}
        population = select(list(distinct.values()), min(size, len(distinct)))
        yield
