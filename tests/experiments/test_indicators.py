import numpy as np
import pytest

from deap_mcgrp.experiments.indicators import (
    ReferenceSet,
    distribution,
    generational_distance,
    spread,
)
from deap_mcgrp.experiments.significance import compare, holm

GOOD = [(100, 10), (104, 4), (110, 0)]
POOR = [(100, 10), (108, 7)]


def test_indicators_worked_out_on_paper():
    reference = ReferenceSet([GOOD, POOR])
    good, poor = reference.measure(GOOD), reference.measure(POOR)
    assert reference.reference_point == pytest.approx([111, 11])
    assert (good["hypervolume"], poor["hypervolume"]) == pytest.approx((57 / 121, 20 / 121))
    assert (good["igd_plus"], poor["igd_plus"]) == pytest.approx((0, (0.5 + 0.7) / 3))
    assert (good["epsilon"], poor["epsilon"]) == pytest.approx((0, 0.7))
    assert (good["contribution"], poor["contribution"]) == pytest.approx((2.5 / 3, 0.5 / 3))


def test_the_thesis_s_indicators():
    front = np.array([[0.0, 12], [3, 8], [9, 0]])
    assert generational_distance(front, np.array([[0.0, 9], [5, 0]])) == pytest.approx(35**0.5 / 3)
    assert distribution(front) == 2.5
    assert (spread(front, 4), spread(front, 6)) == (3, 2)


def test_one_point_is_enough():
    figures = ReferenceSet([[(5, 0)], [(5, 0)]]).measure([(5, 0)])
    assert figures == pytest.approx(
        dict.fromkeys(figures, 0) | {"hypervolume": 1, "contribution": 0.5}
    )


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
    assert friedman.p == pytest.approx(np.exp(-8))  # chi-square 16, on 2 degrees of freedom
    assert [(row.p_holm, row.verdict[-1]) for row in pairs] == [(6 / 256, best) for best in "aab"]


def test_equal_settings_show_no_difference():
    rows = compare(dict.fromkeys("abc", (1,) * 8), "seed")
    assert {(row.p, row.verdict) for row in rows} == {(1, "no difference shown")}
