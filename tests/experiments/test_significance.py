"""The tests' p-values against enumeration and scipy, and their level by simulation."""

import random
from itertools import permutations, product

import numpy as np
import pytest
from scipy import stats

from deap_mcgrp.experiments import rank_tests
from deap_mcgrp.experiments.rank_tests import differences, friedman, wilcoxon
from deap_mcgrp.experiments.significance import compare, holm


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize(
    ("seeds", "verdict"),
    [(5, "too few seeds to tell: 5, and at least 6 are needed"), (6, "better: b")],
)
def test_winning_on_every_seed_takes_six(seeds, verdict):
    (row,) = compare({"a": [2 * n + 1 for n in range(seeds)], "b": list(range(seeds))}, "seed")
    assert (row.p, row.verdict) == (pytest.approx(2 / 2**seeds), verdict)


def test_three_settings_get_friedman_s_test_first():
    losses = {name: [factor * n for n in range(1, 9)] for factor, name in enumerate("abc", 1)}
    friedman, *pairs = compare(losses, "seed")
    assert friedman.p == pytest.approx(6 / 6**8)  # all eight seeds agree on one of six orders
    assert {row.effect_size for row in (friedman, *pairs)} == {1}
    assert [(row.p_holm, row.verdict[-1]) for row in pairs] == [(6 / 256, best) for best in "aab"]


def test_equal_settings_show_no_difference():
    rows = compare(dict.fromkeys("abc", (1,) * 8), "seed")
    assert {(row.p, row.verdict) for row in rows} == {(1, "no difference shown")}


@pytest.mark.parametrize("seed", range(12))
def test_wilcoxon_is_exact_with_ties(seed):
    signed = random.Random(seed).choices([-3, -1, -1, 1, 1, 2, 2, 3, 5], k=1 + seed)
    ranks = stats.rankdata(np.abs(signed))
    observed = ranks @ np.sign(signed)
    sums = np.abs(np.array(list(product((-1, 1), repeat=len(signed)))) @ ranks)
    expected = (sums >= abs(observed)).mean(), -observed / ranks.sum()
    assert wilcoxon(signed) == pytest.approx(expected)


@pytest.mark.parametrize(("size", "method"), [(40, "exact"), (600, "approx")])
def test_wilcoxon_agrees_with_scipy_without_ties(size, method):
    signed = np.random.default_rng(1).normal(0.1, 1, size)
    assert wilcoxon(signed.tolist()).p == pytest.approx(
        stats.wilcoxon(signed, method=method).pvalue
    )


def test_fourteen_wins_with_ties():
    (row,) = compare(
        {"a": [0.1 * n for n in range(14)], "b": [0.1 * n + 0.3 for n in range(14)]}, "seed"
    )
    assert row.p == 2 / 2**14


def test_arithmetic_breaks_no_tie():
    assert differences([0.1 + 0.2, 7 / 3, 10 / 3], [0.3, 6 / 3, 9 / 3]) == [0.33333333333] * 2


def test_equal_results_do_not_count_towards_the_seeds_needed():
    (row,) = compare({"a": [1] * 8, "b": [2] * 4 + [1] * 4}, "seed")
    assert "4 of 8 give different results, and at least 6" in row.verdict


def test_a_missing_run_costs_only_its_own_pairs_a_block():
    rows = compare({"a": [1] * 8, "b": [2] * 8, "c": [3] + [None] * 7}, "seed")
    assert [row.blocks for row in rows] == [1, 8, 1, 1]


@pytest.mark.parametrize("seed", range(8))
def test_friedman_is_exact_with_few_blocks(seed, monkeypatch):
    rng = random.Random(seed)
    settings, count = rng.choice([(3, 3), (3, 5), (4, 3)])
    blocks = [[rng.randrange(3) + at / 2 for at in range(settings)] for _ in range(count)]
    ranks = stats.rankdata(blocks, axis=1)
    every = (np.array(list(product(*map(permutations, ranks)))).sum(axis=1) ** 2).sum(axis=1)
    p, agreement = friedman(blocks)
    assert p == pytest.approx((every >= (ranks.sum(axis=0) ** 2).sum()).mean())
    chi_square = stats.friedmanchisquare(*zip(*blocks, strict=True))
    assert agreement * count * (settings - 1) == pytest.approx(chi_square.statistic)
    monkeypatch.setattr(rank_tests, "_MOST_EXACT_STEPS", 0)
    assert friedman(blocks).p == pytest.approx(p, abs=0.02)
    monkeypatch.setattr(rank_tests, "_MOST_PERMUTED_RANKS", 0)
    assert friedman(blocks).p == pytest.approx(chi_square.pvalue)


def test_identical_settings_seldom_get_a_better(monkeypatch):
    monkeypatch.setattr(rank_tests, "_MOST_PERMUTED_RANKS", 0)  # which is slow, and not at issue
    tables = np.random.default_rng(1).normal(size=(100, 27, 20)).tolist()
    verdicts = ([row.verdict for row in compare(dict(enumerate(own)), "seed")] for own in tables)
    assert sum(any("better" in one for one in own) for own in verdicts) <= 5
