"""A neighbourhood of giant tours, which annealing.py and tabu.py share."""

import random

from deap_mcgrp import Kit


def neighbour(kit: Kit, tour: list[int]) -> tuple[int, list[int]]:
    """Brings a random task and one near it together. Returns the first, and the new tour."""
    task, genes = random.choice(tour), list(tour)
    other = random.choice(kit.nearest(task)[:10] or [task])
    here, there = genes.index(task), genes.index(other)
    first, last = sorted((here, there))
    move = random.choice(("relocate", "swap", "2-opt"))
    if move == "relocate":
        genes.insert(there, genes.pop(here))
    elif move == "swap":
        genes[here], genes[there] = other, task
    else:
        genes[first + 1 : last + 1] = genes[last:first:-1]
    return task, genes
