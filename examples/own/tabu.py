"""A tabu search on a weighted sum, whose weight changes every so many moves."""

import random
from collections import deque

from deap_mcgrp import Kit

from moves import neighbour


def tabu(kit: Kit, tenure: int = 7, candidates: int = 40, moves: int = 25):
    current, recent = kit.split(kit.random_tour()), deque(maxlen=tenure)
    while True:
        weight = random.choice((0, random.uniform(0, 2)))

        def value(individual, weight=weight):
            return individual.fitness.values[0] + weight * individual.fitness.values[1]

        best = current = min([current, *kit.archive], key=value)
        for _ in range(moves):
            tried = (neighbour(kit, current) for _ in range(candidates))
            priced = [(task, kit.split(genes)) for task, genes in tried]
            # A task that has just moved is tabu, unless moving it gives the best plan yet.
            allowed = [
                (task, one)
                for task, one in priced
                if (task not in recent and value(one) != value(current)) or value(one) < value(best)
            ]
            task, current = min(allowed or priced, key=lambda move: value(move[1]))
            recent.append(task)
            best = min(best, current, key=value)
        yield
