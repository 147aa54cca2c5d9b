from itertools import chain, product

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
    nodes, passages = network.graph.nodes, [(instance.depot, *network.ends.values())]
    passages += chain(*([(at, x) for x in own] for (_, at), own in network.passages.items()))
    for (_, one), (start, other) in product(passages, repeat=2):
        end = nodes[network.sources[one.row]]
        assert network.distances[one.row, other.column] == expected[end, start]


def test_threads_find_the_same_distances_as_one():
    town = generate(900)
    alone, shared = Network(town).distances, Network(town, threads=3).distances
    assert len(alone) > 512  # more than are shared out at once
    assert (alone == shared).all()


def test_costs_that_could_lose_precision_are_refused():
    with pytest.raises(InputError, match="too large"):
        random_instance(1, 12, scale=10**15)
