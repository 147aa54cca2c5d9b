"""MOEA/D (Zhang and Li 2007): each individual solves one Tchebycheff subproblem."""

import random

from deap import tools

from deap_mcgrp import Kit


def moead(kit: Kit, size: int = 40, neighbours: int = 8, mutation: float = 0.5):
    weights = [(0.01 + at / (size - 1), 1.01 - at / (size - 1)) for at in range(size)]
    near = [
        sorted(range(size), key=lambda other: abs(other - at))[:neighbours] for at in range(size)
    ]
    population = [kit.split(kit.random_tour()) for _ in range(size)]
    while True:
        columns = list(zip(*(one.fitness.values[:2] for one in population), strict=True))
        ideal = list(map(min, columns))
        spans = [max(column) - min(column) + 1 for column in columns]

        def distance(individual, at, ideal=ideal, spans=spans):
            terms = zip(individual.fitness.values, ideal, spans, weights[at], strict=False)
            return max(weight * (value - best) / span for value, best, span, weight in terms)

        for at in range(size):
            child = kit.cross(*(population[one] for one in random.sample(near[at], 2)))
            if random.random() < mutation:
                tools.mutInversion(child)
            child = kit.split(child)
            beaten = [n for n in near[at] if distance(child, n) < distance(population[n], n)]
            for other in random.sample(beaten, min(2, len(beaten))):
                population[other] = child
        yield
