"""Whether settings differ: Friedman's test, and Wilcoxon's signed ranks with Holm's correction."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from statistics import median
from typing import NamedTuple

ALPHA = 0.05
_MOST_SETTINGS_IN_PAIRS = 10  # beyond this, each is compared with the best only


class Comparison(NamedTuple):
    test: str
    first: str
    second: str
    blocks: int
    p: float | None
    p_holm: float | None
    verdict: str


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, floor = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[index]))
    return adjusted


def compare(losses: Mapping[str, Sequence[float]], block: str) -> list[Comparison]:
    """`losses` has a value for each setting and block, such as a seed. Lower is better."""
    ranking = sorted(losses, key=lambda setting: median(losses[setting]))
    pairs = list(combinations(ranking, 2))
    if len(ranking) > _MOST_SETTINGS_IN_PAIRS:
        pairs = pairs[: len(ranking) - 1]
    if not pairs:
        return []
    blocks = len(losses[ranking[0]])
    # Winning in every block gives p = 2 / 2^blocks, which must survive the correction.
    needed = math.floor(math.log2(2 * len(pairs) / ALPHA)) + 1
    too_few = f"too few {block}s to tell: {blocks}, and at least {needed} are needed"

    tests = [_wilcoxon(losses[first], losses[second]) for first, second in pairs]
    rows = [_friedman(list(losses.values()), too_few)] if len(ranking) > 2 else []
    for pair, (p, first_wins), p_holm in zip(
        pairs, tests, holm([p for p, _ in tests]), strict=True
    ):
        if blocks < needed:
            verdict = too_few
        else:
            verdict = f"better: {pair[not first_wins]}" if p_holm < ALPHA else "no difference shown"
        rows.append(Comparison("wilcoxon", *pair, blocks, p, p_holm, verdict))
    return rows


def _wilcoxon(one: Sequence[float], other: Sequence[float]) -> tuple[float, bool]:
    from scipy import stats

    differences = [a - b for a, b in zip(one, other, strict=True) if a != b]
    if len(differences) < 2:
        return 1.0, True
    ranks = stats.rankdata([abs(difference) for difference in differences])
    signed = sum(math.copysign(rank, sign) for rank, sign in zip(ranks, differences, strict=True))
    return float(stats.wilcoxon(differences).pvalue), signed < 0


def _friedman(columns: list[Sequence[float]], too_few: str) -> Comparison:
    from scipy import stats

    blocks = len(columns[0])
    if blocks < 3:
        return Comparison("friedman", "all", "", blocks, None, None, too_few)
    all_tied = all(len(set(block)) == 1 for block in zip(*columns, strict=True))
    p = 1.0 if all_tied else float(stats.friedmanchisquare(*columns).pvalue)
    verdict = "some settings differ" if p < ALPHA else "no difference shown"
    return Comparison("friedman", "all", "", blocks, p, None, verdict)
