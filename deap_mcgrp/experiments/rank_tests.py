"""Wilcoxon's and Friedman's tests with exact p-values, which scipy lacks where there are ties."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_DIGITS = 11  # that count, of the largest value. Beyond them, arithmetic breaks true ties
_MOST_EXACT_PAIRS = 500
_MOST_EXACT_STEPS = 200_000
_MOST_PERMUTED_RANKS = 1000
_RESAMPLES = 9_999


class Test(NamedTuple):
    p: float
    effect_size: float


def differences(one: Sequence[float], other: Sequence[float]) -> list[float]:
    """Rounded, and without those that are 0."""
    largest = max(map(abs, (*one, *other)), default=0) or 1
    decimals = _DIGITS - math.floor(math.log10(largest))
    return list(filter(None, (round(a - b, decimals) for a, b in zip(one, other, strict=True))))


def wilcoxon(signed: Sequence[float]) -> Test:
    """Two-sided. The effect is the rank-biserial correlation: 1 if all are negative."""
    if not signed:
        return Test(1.0, 0.0)
    ranks = _doubled_ranks(np.abs(signed))
    total, above = int(ranks.sum()), int(ranks[np.array(signed) > 0].sum())
    least = min(above, total - above)
    if len(signed) <= _MOST_EXACT_PAIRS:
        tail = float(_signed_rank_distribution(tuple(sorted(ranks.tolist())))[least])
    else:
        tail = math.erfc((total / 2 - least) / math.sqrt((ranks**2.0).sum() / 2)) / 2
    return Test(min(1.0, 2 * tail), 1 - 2 * above / total)


@lru_cache(maxsize=16)
def _signed_rank_distribution(ranks: tuple[int, ...]) -> NDArray[np.float64]:
    """Cumulative, over all choices of signs."""
    chances, reach = np.zeros(sum(ranks) + 1), 1
    chances[0] = 1
    for rank in ranks:
        chances[rank : rank + reach] += chances[:reach].copy()
        reach += rank
        chances[:reach] /= 2
    return chances.cumsum()


def friedman(blocks: Sequence[Sequence[float]]) -> Test:
    """Each block has a value for every setting. The effect is Kendall's W."""
    from scipy import stats

    ranks = _doubled_ranks(np.array([[float(f"{x:.{_DIGITS}e}") for x in row] for row in blocks]))
    count, settings = ranks.shape
    ranks -= settings + 1  # so that each block's add up to 0
    if not ranks.any():
        return Test(1.0, 0.0)
    observed = int((ranks.sum(axis=0) ** 2).sum())
    agreement = observed / (count * int((ranks**2).sum()))
    if ranks.size > _MOST_PERMUTED_RANKS:
        p = float(stats.chi2.sf(count * (settings - 1) * agreement, settings - 1))
    else:
        p = _exact_tail(ranks.tolist(), observed) or _sampled_tail(ranks, observed)
    return Test(p, agreement)


def _exact_tail(blocks: list[list[int]], observed: int) -> float | None:
    """Over every order within every block. None if that is too much work."""
    chances: dict[tuple[int, ...], float] = {tuple(sorted(blocks[0])): 1}  # by the sums of ranks
    steps = 0
    for block in blocks[1:]:
        if (steps := steps + len(chances) * math.factorial(len(block))) > _MOST_EXACT_STEPS:
            return None
        orders, following = set(permutations(block)), defaultdict[tuple[int, ...], float](float)
        for sums, chance in chances.items():
            for order in orders:
                following[tuple(sorted(map(add, sums, order)))] += chance / len(orders)
        chances = following
    tail = (chance for sums, chance in chances.items() if sum(x * x for x in sums) >= observed)
    return min(1.0, math.fsum(tail))


def _sampled_tail(ranks: NDArray[np.int64], observed: int) -> float:
    """The observed order counts as one of the samples, which keeps the test's level."""
    rng, sums = np.random.default_rng(1), np.zeros((_RESAMPLES, ranks.shape[1]), dtype=np.int64)
    for block in ranks:
        sums += rng.permuted(np.tile(block, (_RESAMPLES, 1)), axis=1)
    return (1 + int(((sums**2).sum(axis=1) >= observed).sum())) / (1 + _RESAMPLES)


def _doubled_ranks(values: NDArray[np.float64]) -> NDArray[np.int64]:
    """Along the last axis. Ties share their mean rank, which doubling makes whole."""
    from scipy import stats

    return np.rint(2 * stats.rankdata(values, axis=-1)).astype(np.int64)
