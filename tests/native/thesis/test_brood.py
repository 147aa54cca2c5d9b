"""A generation's children, made by several threads at once."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.thesis.brood import Brood
from deap_mcgrp._native.thesis.dblsp import Dblsp

from reference import Thesis
from support import problem_of, random_instance, shuffled

SIZE = 12
INSTANCE = random_instance(3, SIZE)
PROBLEM = problem_of(INSTANCE)


def test_each_child_is_what_its_own_steps_would_make_of_it():
    thesis, near = Thesis(INSTANCE), Neighbours(PROBLEM, 4)
    batch = [shuffled(SIZE, at) for at in range(60)]
    parents = [shuffled(SIZE, 100 + at) for at in range(7)]
    names = [None, "pmx", "ox", "erx"] * 15
    crossings = [
        name and (name, parents[at % 7], parents[at % 5], at) for at, name in enumerate(names)
    ]
    seeds = [at if at % 3 else None for at in range(60)]
    expected = []
    for tour, crossing, seed in zip(batch, crossings, seeds, strict=True):
        child = XSet(SIZE).cross(*crossing) if crossing else list(tour)
        expected.append(child if seed is None else thesis.dblsp(child, 4, seed))
    brood = Brood(PROBLEM, batch, crossings, seeds)
    with ThreadPoolExecutor(3) as pool:
        assert not any(pool.map(lambda _: brood.develop(XSet(SIZE), Dblsp(near), 99), range(3)))
    assert [decoding[1:] for decoding in brood.deliver()] == list(map(thesis.evaluate, expected))
    assert batch == expected


def test_a_brood_refuses_to_deliver_early_and_workspaces_of_another_problem():
    brood = Brood(PROBLEM, [shuffled(SIZE, at) for at in range(2)], [None] * 2, [1, 2])
    assert brood.develop(XSet(SIZE), None, 1)
    with pytest.raises(ValueError, match="not yet developed"):
        brood.deliver()
    with pytest.raises(ValueError, match="another problem"):
        brood.develop(XSet(SIZE + 1), None, 1)
    with pytest.raises(ValueError, match="another problem"):
        brood.develop(XSet(SIZE), Dblsp(Neighbours(problem_of(INSTANCE), 1)), 1)
