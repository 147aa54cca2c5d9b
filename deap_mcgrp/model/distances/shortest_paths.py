"""The least cost from many states to many targets."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.distances.contraction import Edges, contracted

_SEARCHES_A_CONTRACTION = 500  # which take about as long
_ROWS_A_BLOCK = 32
_BLOCKS_AT_ONCE = 16  # bounds the memory


def rows_in_blocks(
    edges: Sequence[Edges], sources: Sequence[int], targets: Sequence[Edges], threads: int
) -> Iterator[NDArray[np.int64]]:
    """A row for each source, with -1 where no way leads."""
    edges, descent = contracted(edges) if len(sources) > _SEARCHES_A_CONTRACTION else (edges, [])
    paths = ShortestPaths(edges, targets, descent)
    blocks = [sources[at : at + _ROWS_A_BLOCK] for at in range(0, len(sources), _ROWS_A_BLOCK)]
    with ThreadPoolExecutor(threads) as pool:
        for at in range(0, len(blocks), _BLOCKS_AT_ONCE):
            yield from (pool.map if threads > 1 else map)(
                paths.rows, blocks[at : at + _BLOCKS_AT_ONCE]
            )
