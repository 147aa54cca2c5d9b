"""A multi-objective simulated annealing, which now and then draws new weights and a new start."""

import math
import random

from deap_mcgrp import Kit

from moves import neighbour


def annealing(kit: Kit, heat: float = 0.3, steps: int = 500):
    current = kit.split(kit.random_tour())
    while True:
        weight = random.choice((0, random.uniform(0, 2)))  # of balance, against cost

        def value(individual, weight=weight):
            return individual.fitness.values[0] + weight * individual.fitness.values[1]

        if kit.progress > 0.7:
            current = min(kit.archive, key=value, default=current)
        temperature = heat * 0.03**kit.progress * current.cost / kit.size
        for _ in range(steps):
            other = kit.split(neighbour(kit, current)[1])
            if value(other) - value(current) <= -temperature * math.log(1 - random.random()):
                current = other
        yield
