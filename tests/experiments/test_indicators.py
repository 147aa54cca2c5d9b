import numpy as np
import pytest

from deap_mcgrp.experiments.indicators import (
    ReferenceSet,
    distribution,
    generational_distance,
    spread,
)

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
