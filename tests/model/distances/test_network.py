from itertools import product

import pytest

from deap_mcgrp import InputError
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.distances.network import Network

from reference import floyd_warshall
from support import random_instance


@pytest.mark.parametrize("scale", [1, 10**9])
@pytest.mark.parametrize("seed", range(20))
def test_distances_equal_floyd_warshall_s(seed, scale):
    instance = random_instance(seed, 12, scale=scale)
    network, expected = Network(instance), floyd_warshall(instance)
    nodes = network.graph.nodes
    for (row, source), (column, target) in product(
        enumerate(network.sources), enumerate(network.targets)
    ):
        assert (
            network.distances[row, column] == expected[nodes[source], nodes[target.entries[0][0]]]
        )


def test_threads_find_the_same_distances_as_one():
    town = generate(900)
    alone, shared = Network(town).distances, Network(town, threads=3).distances
    assert len(alone) > 512  # more than are shared out at once
    assert (alone == shared).all()


def test_costs_that_could_lose_precision_are_refused():
    with pytest.raises(InputError, match="too large"):
        random_instance(1, 12, scale=10**15)
