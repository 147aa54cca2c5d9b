"""Selection and clone management."""

from collections import Counter
from random import Random

import pytest
from deap import tools
from hypothesis import given
from hypothesis import strategies as st

from deap_mcgrp._native.common.similarity import Similarity
from deap_mcgrp.evolution.clones import find_clones, swap_or_invert
from deap_mcgrp.evolution.individual import Individual, rescore, score
from deap_mcgrp.evolution.selection import crowded_tournament, select_survivors


def member(cost, balance, genes=(0, 1, 2, 3), excess=0):
    marks = bytes([2] + [0] * (len(genes) - 1))
    return score(Individual(genes), (marks, cost, balance, excess), cost_bound=1000)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=2), st.data())
def test_survivors_are_those_of_deap_s_selnsga2(points, data):
    candidates = [member(*point) for point in points]
    count = data.draw(st.integers(1, len(points)))
    expected = tools.selNSGA2(candidates, count, nd="log")
    assert list(map(id, select_survivors(candidates, count))) == list(map(id, expected))


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), min_size=2))
def test_ranks_and_crowding_in_three_objectives_are_deap_s(points):
    candidates = [member(*point[:2]) for point in points]
    for one, point in zip(candidates, points, strict=True):
        rescore(one, point, cost_bound=1000)
    survivors = select_survivors(candidates, len(points))
    ours = {id(one): (one.fitness.rank, one.fitness.crowding_dist) for one in survivors}
    for rank, front in enumerate(tools.sortNondominated(candidates, len(points))):
        front.sort(key=lambda one: one.fitness.values)
        tools.emo.assignCrowdingDist(front)
        assert [ours[id(one)] for one in front] == [
            (rank, one.fitness.crowding_dist) for one in front
        ]


def test_less_excess_survives_whatever_it_costs():
    candidates = [member(1, 1, excess=2), member(500, 500, excess=1), member(999, 999)]
    assert [one.excess for one in select_survivors(candidates, 2)] == [0, 1]


def test_tournament_is_on_rank_then_crowding_with_replacement():
    # The last is behind the front, though the first does not dominate it.
    population = select_survivors([member(1, 9), member(5, 5), member(9, 1), member(6, 6)], 4)
    rng = Random(1)
    wins = Counter(one.cost for _ in range(4000) for one in crowded_tournament(population, rng))
    shares = [wins[cost] / wins.total() for cost in (1, 9, 5, 6)]
    assert shares == pytest.approx([6 / 16, 6 / 16, 3 / 16, 1 / 16], abs=0.015)


def test_a_clone_has_equal_objectives_and_a_shared_pair():
    population = [
        member(5, 5, [0, 1, 2, 3]),
        member(5, 5, [1, 3, 0, 2]),  # no pair in common with the first
        member(5, 6, [0, 1, 2, 3]),
        member(5, 5, [3, 2, 1, 0]),
        member(5, 5, [0, 2, 1, 3]),
    ]
    assert find_clones(population, Similarity(4)) == [3, 4]
    assert [population[3].similarity, population[4].similarity] == [1, 3 / 7]


@pytest.mark.parametrize("omega", [0.1, 0.5, 0.51, 1.0])
@pytest.mark.parametrize("seed", range(10))
def test_far_clones_are_swapped_and_near_ones_inverted(omega, seed):
    clone = Individual(range(30))
    clone.similarity = omega
    (mutant,) = swap_or_invert(clone, Random(seed))
    low, *_, high = (position for position, gene in enumerate(mutant) if gene != position)
    middle = list(range(low + 1, high))
    assert mutant[low : high + 1] == [high, *(middle if omega <= 0.5 else middle[::-1]), low]
