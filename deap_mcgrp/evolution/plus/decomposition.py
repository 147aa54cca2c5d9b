"""Cuts a tour into areas for the days, and a plan into parts that are annealed apart."""

from collections.abc import Sequence
from itertools import chain, pairwise
from random import Random
from typing import NamedTuple

import numpy as np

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
    """All routes are lined up from one random task towards another, and cut into like shares.

    Tasks that are left out at one place take their turn among them like a route of their own.
    """
    one, other = (near.distances_from(rng.choice(plan)) for _ in range(2))
    genes, marks = np.array(plan), marks_of(plan)
    is_loose, keys = marks & LOOSE > 0, (one - other)[genes]
    follows_alike = np.append(False, is_loose[:-1] & (keys[:-1] == keys[1:]))
    firsts = np.flatnonzero(np.where(is_loose, ~follows_alike, marks & OPENS_ROUTE))
    stops = np.append(firsts[1:], len(plan))
    order = (np.add.reduceat(keys, firsts) / (stops - firsts)).argsort(kind="stable")
    positions = np.concatenate([np.arange(firsts[route], stops[route]) for route in order])
    sizes = (stops - firsts)[order]
    ends = np.concatenate([[0], sizes.cumsum()])
    cuts = np.searchsorted(ends[1:] - sizes / 2, np.linspace(0, len(plan), count + 1))
    parts = []
    for first, stop in pairwise(ends[np.unique(cuts)].tolist()):
        own = np.roll(positions, -first)
        parts.append(Part(with_marks(genes[own].tolist(), marks[own]), stop - first))
    return parts
