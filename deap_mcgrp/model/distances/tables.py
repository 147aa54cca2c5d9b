"""Fills the tables of distances on several threads, in 32 bits where that will do."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.distances.shortest_paths import Finder

Table: TypeAlias = NDArray[np.signedinteger[Any]]

NARROW = int(np.iinfo(np.int32).max)
_ROWS_A_BLOCK = 32


class Tabulated(NamedTuple):
    tables: Table  # of the costs and of any times. Each finder's rows are below the last one's
    farthest: int
    with_gaps: list[int]  # the rows that have no way to some column


def tabulated(
    finders: Sequence[Finder], sources: Sequence[int], shape: tuple[int, int, int], threads: int
) -> Tabulated:
    def fill(tables: Table, job: tuple[int, int]) -> tuple[int, list[int]]:
        profile, first = job
        block = finders[profile](sources[first : first + _ROWS_A_BLOCK])
        if block.max() > np.iinfo(tables.dtype).max:
            raise OverflowError
        first += profile * len(sources)
        tables[:, first : first + block.shape[1]] = block
        return int(block[0].max()), (first + np.flatnonzero(block[0].min(axis=1) < 0)).tolist()

    def filled(tables: Table) -> Tabulated:
        jobs = product(range(len(finders)), range(0, len(sources), _ROWS_A_BLOCK))
        with ThreadPoolExecutor(threads) as pool:  # whose `map` drops its jobs once one has failed
            blocks = list((pool.map if threads > 1 else map)(partial(fill, tables), jobs))
        farthest = max(0, *(own for own, _ in blocks))
        return Tabulated(tables, farthest, [row for _, rows in blocks for row in rows])

    try:
        return filled(np.empty(shape, np.int32))
    except OverflowError:
        pass  # so that the narrow table is freed first
    return filled(np.empty(shape, np.int64))
