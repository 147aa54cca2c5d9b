"""Cuts a plan into parts of whole routes, which are annealed apart, and joins them again."""

from collections.abc import Iterable
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp.evolution.individual import OPENS_ROUTE, Individual

Positions = tuple[int, int]  # the first, and the one after the last


class Part(NamedTuple):
    plan: Individual  # the whole one, with the part's routes first
    tasks: int


def route_spans(plan: Individual) -> list[Positions]:
    marks = np.frombuffer(plan.marks, dtype=np.uint8, count=len(plan))
    return list(pairwise([*np.flatnonzero(marks & OPENS_ROUTE).tolist(), len(plan)]))


def joined(pieces: Iterable[tuple[Individual, Positions]]) -> Individual:
    """Not yet priced."""
    whole, rows = Individual(), list[bytearray]()
    for plan, (first, stop) in pieces:
        own = range(0, len(plan.marks), len(plan))
        rows += (bytearray() for _ in own[len(rows) :])
        for row, start in zip(rows, own, strict=False):
            row += bytes(len(whole) - len(row)) + plan.marks[start + first : start + stop]
        whole += plan[first:stop]
    whole.marks = b"".join(row.ljust(len(whole), b"\0") for row in rows)
    return whole


def parts_of(plan: Individual, count: int, near: Neighbours, rng: Random) -> list[Part]:
    """All routes are lined up from one random task towards another, and cut into like shares."""
    spans = route_spans(plan)
    one, other = (near.distances_from(rng.choice(plan)) for _ in range(2))
    firsts, stops = np.array(spans).T
    leanings = np.add.reduceat((one - other)[np.array(plan)], firsts) / (stops - firsts)
    spans = [spans[at] for at in leanings.argsort(kind="stable")]
    sizes = np.array([stop - first for first, stop in spans])
    cuts = np.searchsorted(sizes.cumsum() - sizes / 2, np.linspace(0, len(plan), count + 1))
    parts = []
    for first, stop in pairwise(np.unique(cuts).tolist()):
        rearranged = joined((plan, span) for span in spans[first:] + spans[:first])
        parts.append(Part(rearranged, int(sizes[first:stop].sum())))
    return parts
