from itertools import combinations

import pytest

from deap_mcgrp import read
from deap_mcgrp.datasets.catalogue import EXAMPLE
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.formats.instances import nearp

from reference import floyd_warshall
from support import ROOT, written


@pytest.mark.parametrize("tasks", [1, 2, 3, 4, 5, 17, 100, 1000])
def test_any_size_survives_a_trip_through_a_file(tasks):
    instance = generate(tasks, seed=tasks, name="case")
    assert len(instance.tasks) == tasks
    assert read(written(nearp.render(instance))) == instance


@pytest.mark.parametrize("seed", range(5))
def test_towns_are_mixed_planar_and_strongly_connected(seed):
    town = generate(50, seed)
    assert {task.id[0] for task in town.tasks} == set("NEA")
    assert max(floyd_warshall(town).values()) < float("inf")

    def side(link, node):
        (ax, ay), (bx, by), (x, y) = map(town.coordinates.get, (link.start, link.end, node))
        return (bx - ax) * (y - ay) - (by - ay) * (x - ax)

    for a, b in combinations(town.links, 2):
        assert side(a, b.start) * side(a, b.end) >= 0 or side(b, a.start) * side(b, a.end) >= 0


def test_the_seed_decides():
    assert generate(40, 1) == generate(40, 1) != generate(40, 2)


def test_the_packaged_example_is_the_one_in_instances():
    assert EXAMPLE.read_bytes() == (ROOT / "instances/example.dat").read_bytes()
