"""Cuts a plan into parts of whole routes, which are annealed apart, and joins them again."""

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


def parts_of(plan: Individual, count: int, near: Neighbours, rng: Random) -> list[Part]:
    """All routes are lined up from one random task towards another, and cut into like shares.

    A task that is left out takes its place among them like a route of its own.
    """
    one, other = (near.distances_from(rng.choice(plan)) for _ in range(2))
    genes, marks = np.array(plan), marks_of(plan)
    firsts = np.flatnonzero(marks & (OPENS_ROUTE | LOOSE))
    stops = np.append(firsts[1:], len(plan))
    order = (np.add.reduceat((one - other)[genes], firsts) / (stops - firsts)).argsort(
        kind="stable"
    )
    positions = np.concatenate([np.arange(firsts[route], stops[route]) for route in order])
    sizes = (stops - firsts)[order]
    ends = np.concatenate([[0], sizes.cumsum()])
    cuts = np.searchsorted(ends[1:] - sizes / 2, np.linspace(0, len(plan), count + 1))
    parts = []
    for first, stop in pairwise(ends[np.unique(cuts)].tolist()):
        own = np.roll(positions, -first)
        parts.append(Part(with_marks(genes[own].tolist(), marks[own]), stop - first))
    return parts
