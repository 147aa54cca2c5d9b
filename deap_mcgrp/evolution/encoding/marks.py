"""Routes laid end to end, as an individual's genes and marks."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.evolution.individual import LOOSE, MARKS, MODES, OPENS_ROUTE, Individual

ORIGIN_SHIFT = 8  # a byte: the vehicle type where a route opens, or else 1 + a stop's facility
ENDING_SHIFT, DAY_SHIFT = 16, 24  # likewise, where a route opens


class CodedRoute(NamedTuple):
    codes: tuple[int, ...]  # a task's index times the most modes of any task, plus its mode
    kind: int = 0  # the index of its vehicle type
    stops: tuple[tuple[int, int], ...] = ()  # between trips: after how many codes, which facility
    ending: int = 0  # the tip that it empties at last, where there is a clock
    day: int = 0  # from 0


def marks_of(individual: Individual) -> NDArray[np.int64]:
    """One number a gene. An individual has a row for each byte, lowest first, as far as needed."""
    rows = np.frombuffer(individual.marks, dtype=np.uint8).reshape(-1, max(1, len(individual)))
    marks: NDArray[np.int64] = 256 ** np.arange(len(rows), dtype=np.int64) @ rows
    return marks[: len(individual)]


def with_marks(genes: Iterable[int], marks: NDArray[np.int64]) -> Individual:
    """Not yet priced."""
    individual, shifts = Individual(genes), range(0, int(marks.max(initial=1)).bit_length(), 8)
    individual.marks = b"".join((marks >> shift).astype(np.uint8).tobytes() for shift in shifts)
    return individual


def route_positions(individual: Individual) -> list[tuple[int, int]]:
    """Of each route's first task, and of the one after its last."""
    marks = marks_of(individual)
    served = len(individual) - int(np.count_nonzero(marks & LOOSE))  # which come first
    return list(pairwise([*np.flatnonzero(marks[:served] & OPENS_ROUTE).tolist(), served]))


def left_out_of(individual: Individual) -> list[int]:
    return individual[len(individual) - np.count_nonzero(marks_of(individual) & LOOSE) :]


def unmarked(individual: Individual, most_modes: int) -> list[CodedRoute]:
    modes = np.frombuffer(individual.marks.translate(MODES), np.uint8, len(individual))
    codes = (most_modes * np.array(individual, dtype=np.int64) + modes).tolist()
    origins, routes = (marks_of(individual) >> ORIGIN_SHIFT).tolist(), []
    for first, stop in route_positions(individual):
        kind, *visited = origins[first:stop]
        stops = ((at, origin - 1) for at, origin in enumerate(visited, 1) if origin)
        kind, ending, day = kind.to_bytes(3, "little")
        own = tuple(stops) if any(visited) else ()
        routes.append(CodedRoute(tuple(codes[first:stop]), kind, own, ending, day))
    return routes


def marked(routes: Iterable[CodedRoute], size: int, most_modes: int) -> Individual:
    """Of the `size` tasks, those that no route has come last, and are loose."""
    genes, marks = list[int](), list[int]()
    for codes, kind, stops, ending, day in routes:
        first = len(genes)
        genes += (code // most_modes for code in codes)
        marks += (MARKS[code % most_modes] for code in codes)
        marks[first] |= (
            OPENS_ROUTE | kind << ORIGIN_SHIFT | ending << ENDING_SHIFT | day << DAY_SHIFT
        )
        for after, facility in stops:
            marks[first + after] |= 1 + facility << ORIGIN_SHIFT
    loose = sorted(set(range(size)).difference(genes))
    return with_marks(genes + loose, np.array(marks + [LOOSE] * len(loose), dtype=np.int64))
