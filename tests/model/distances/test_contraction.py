"""Shortest paths through a contraction hierarchy, against scipy's."""

import random

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from deap_mcgrp._native.common.paths import ShortestPaths
from deap_mcgrp.model.distances.contraction import contracted


@pytest.mark.parametrize("seed", range(30))
def test_distances(seed):
    """From one-way scraps to graphs so dense that a core is left."""
    rng = random.Random(seed)
    states, degree = rng.randint(1, 70), 1 + seed % 10
    edges = [
        list({rng.randrange(states): rng.randrange(9) for _ in range(degree)}.items())
        for _ in range(states)
    ]
    dense = np.full((states, states), np.inf)
    for source, own in enumerate(edges):
        dense[source, [to for to, _ in own]] = [cost for _, cost in own]
    expected = np.nan_to_num(dijkstra(csgraph_from_dense(dense, null_value=np.inf)) + 5, posinf=-1)
    upwards, descent = contracted(edges)
    paths = ShortestPaths(upwards, [[(state, 5)] for state in range(states)], descent)
    assert paths.rows(range(states))[0].tolist() == expected.tolist()
