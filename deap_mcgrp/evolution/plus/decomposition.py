"""Cuts a tour into areas for the days, and a plan into parts that are annealed apart."""

from collections.abc import Sequence
from itertools import chain
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp.evolution.encoding.marks import marks_of, with_marks
from deap_mcgrp.evolution.individual import LOOSE, OPENS_ROUTE, Individual


class Part(NamedTuple):
    plan: Individual  # the whole one, with the part's routes first
    tasks: int


def joined(pieces: Sequence[tuple[Individual, int]]) -> Individual:
    """The first so many tasks of each plan. It is not yet priced."""
    marks = np.concatenate([marks_of(plan)[:tasks] for plan, tasks in pieces])
    return with_marks(chain.from_iterable(plan[:tasks] for plan, tasks in pieces), marks)


def by_areas(tour: Sequence[int], count: int, near: Neighbours) -> list[int]:
    """So many areas of as many tasks each, one after the other. Each keeps the tour's order."""
    if count == 1 or len(tour) < 2:
        return list(tour)
    genes = np.array(tour)
    one = near.distances_from(genes[near.distances_from(genes[0])[genes].argmax()])[genes]
    other = near.distances_from(genes[one.argmax()])[genes]
    halves = np.split((one - other).argsort(kind="stable"), [len(genes) * (count // 2) // count])
    counts = count // 2, count - count // 2
    pairs = zip((genes[np.sort(half)].tolist() for half in halves), counts, strict=True)
    return [gene for own, areas in pairs for gene in by_areas(own, areas, near)]


def parts_of(plan: Individual, count: int, near: Neighbours, rng: Random) -> list[Part]:
    """By recursive bisection: the routes are lined up between two of their tasks, and cut in two.

    Tasks that are left out at one place take their turn among them like a route of their own.
    """
    genes, marks = np.array(plan), marks_of(plan)

    def between(one: int, other: int) -> NDArray[np.int64]:
        return np.take(near.distances_from(one) - near.distances_from(other), genes)

    is_loose, places = marks & LOOSE > 0, between(*rng.choices(plan, k=2))
    follows_alike = np.append(False, is_loose[:-1] & (places[:-1] == places[1:]))
    firsts = np.flatnonzero(np.where(is_loose, ~follows_alike, marks & OPENS_ROUTE))
    stops = np.append(firsts[1:], len(plan))
    sizes = stops - firsts

    def bisected(routes: list[int], count: int) -> list[list[int]]:
        if count == 1 or len(routes) == 1:
            return [routes]
        ends = (plan[rng.randrange(firsts[one], stops[one])] for one in rng.sample(routes, 2))
        keys = np.add.reduceat(between(*ends), firsts) / sizes
        routes = sorted(routes, key=keys.__getitem__)
        middles = sizes[routes].cumsum() - sizes[routes] / 2
        cut = int(np.searchsorted(middles[1:-1], sizes[routes].sum() * (count // 2) / count)) + 1
        return bisected(routes[:cut], count // 2) + bisected(routes[cut:], count - count // 2)

    groups, first, parts = bisected(list(range(len(firsts))), count), 0, []
    positions = np.concatenate([np.arange(firsts[one], stops[one]) for one in chain(*groups)])
    for routes in groups:
        own, tasks = np.roll(positions, -first), int(sizes[routes].sum())
        parts.append(Part(with_marks(genes[own].tolist(), marks[own]), tasks))
        first += tasks
    return parts
