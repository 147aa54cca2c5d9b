"""Routes laid end to end, as an individual's genes and marks."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from deap_mcgrp.evolution.encoding.codes import CodedRoute
from deap_mcgrp.evolution.individual import LOOSE, MARKS, MODES, OPENS_ROUTE, Individual


def unmarked(individual: Individual, most_modes: int) -> list[CodedRoute]:
    size = len(individual)
    own, origins = individual.marks[:size], individual.marks[size:]
    marks, modes = (np.frombuffer(row, dtype=np.uint8) for row in (own, own.translate(MODES)))
    codes = (most_modes * np.array(individual, dtype=np.int64) + modes).tolist()
    cuts = pairwise([*np.flatnonzero(marks & OPENS_ROUTE).tolist(), size])
    if not origins:
        return [CodedRoute(tuple(codes[first:stop])) for first, stop in cuts]
    routes = []
    for first, stop in cuts:
        kind, *visited = origins[first:stop]
        stops = tuple((after, origin - 1) for after, origin in enumerate(visited, 1) if origin)
        routes.append(CodedRoute(tuple(codes[first:stop]), kind, stops))
    return routes


def marked(routes: Iterable[CodedRoute], size: int, most_modes: int) -> Individual:
    """Of the `size` tasks, those that no route has come last, and are loose."""
    genes, marks, origins = list[int](), bytearray(), bytearray()
    for codes, kind, stops in routes:
        first = len(genes)
        genes += (code // most_modes for code in codes)
        marks += bytes(MARKS[code % most_modes] for code in codes)
        origins += bytes([kind]).ljust(len(codes), b"\0")
        marks[first] |= OPENS_ROUTE
        for after, facility in stops:
            origins[first + after] = 1 + facility
    loose = sorted(set(range(size)).difference(genes))
    marks += bytes([LOOSE] * len(loose))
    marks += origins.ljust(len(marks), b"\0") if any(origins) else b""
    individual = Individual(genes + loose)
    individual.marks = bytes(marks)
    return individual
