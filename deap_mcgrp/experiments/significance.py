"""Whether settings differ: Friedman's test, and Wilcoxon's signed ranks with Holm's correction."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, islice
from statistics import median
from typing import NamedTuple

from deap_mcgrp.experiments.rank_tests import differences, friedman, wilcoxon

ALPHA = 0.05
_MOST_SETTINGS_IN_PAIRS = 10  # beyond this, only the pairs with the best are listed
_FEWEST_FOR_FRIEDMAN = 3
_NO_DIFFERENCE = "no difference shown"


class Comparison(NamedTuple):
    test: str
    first: str
    second: str
    blocks: int
    p: float | None
    p_holm: float | None
    verdict: str
    effect_size: float | None


def holm(p_values: Sequence[float], tests: int | None = None) -> list[float]:
    """These may be only some of the `tests`. The others count as if their p were 1."""
    adjusted, floor, tests = [0.0] * len(p_values), 0.0, tests or len(p_values)
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = floor = max(floor, min(1.0, (tests - rank) * p_values[index]))
    return adjusted


def compare(losses: Mapping[str, Sequence[float | None]], block: str) -> list[Comparison]:
    """`losses` has a value or None for each setting and block, such as a seed. Lower is better."""
    ranking = sorted(losses, key=lambda name: median(x for x in losses[name] if x is not None))
    if len(ranking) < 2:
        return []
    # The best is picked from the data, so any pair could have been listed.
    tests = math.comb(len(ranking), 2)
    listed = tests if len(ranking) <= _MOST_SETTINGS_IN_PAIRS else len(ranking) - 1
    pairs = list(islice(combinations(ranking, 2), listed))
    # Winning in every block gives p = 2 / 2^blocks, which must survive the correction.
    needed = math.floor(math.log2(2 * tests / ALPHA)) + 1
    paired = [_complete([losses[first], losses[second]]) for first, second in pairs]
    signed = [differences([a for a, _ in own], [b for _, b in own]) for own in paired]
    outcomes = list(map(wilcoxon, signed))

    rows = [_overall(_complete(list(losses.values())), block, needed)] if len(ranking) > 2 else []
    for pair, blocks, unequal, (p, effect), p_holm in zip(
        pairs,
        map(len, paired),
        map(len, signed),
        outcomes,
        holm([p for p, _ in outcomes], tests),
        strict=True,
    ):
        if p_holm < ALPHA:
            verdict = f"better: {pair[effect < 0]}"
        elif blocks < needed or 0 < unequal < needed:
            verdict = _too_few(block, blocks, unequal, needed)
        else:
            verdict = _NO_DIFFERENCE
        rows.append(Comparison("wilcoxon", *pair, blocks, p, p_holm, verdict, round(effect, 4)))
    return rows


def _complete(columns: Sequence[Sequence[float | None]]) -> list[list[float]]:
    """The blocks in which each has a value."""
    rows = ([x for x in row if x is not None] for row in zip(*columns, strict=True))
    return [row for row in rows if len(row) == len(columns)]


def _too_few(block: str, blocks: int, unequal: int, needed: int) -> str:
    count = blocks if unequal == blocks else f"{unequal} of {blocks} give different results"
    return f"too few {block}s to tell: {count}, and at least {needed} are needed"


def _overall(blocks: list[list[float]], block: str, needed: int) -> Comparison:
    count = len(blocks)
    if count < _FEWEST_FOR_FRIEDMAN:
        verdict = _too_few(block, count, count, needed)
        return Comparison("friedman", "all", "", count, None, None, verdict, None)
    p, effect = friedman(blocks)
    verdict = "some settings differ" if p < ALPHA else _NO_DIFFERENCE
    return Comparison("friedman", "all", "", count, p, None, verdict, round(effect, 4))
