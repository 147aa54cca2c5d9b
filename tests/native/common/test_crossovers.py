"""The X-set against its textbook definitions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_mcgrp._native.common.crossovers import XSet


@st.composite
def matings(draw):
    size = draw(st.integers(1, 12))
    first = draw(st.integers(0, size - 1))
    parents = [list(draw(st.permutations(range(size)))) for _ in range(2)]
    return *parents, first, draw(st.integers(first + 1, size))


def genes(digits):
    return [int(digit) - 1 for digit in digits]


def test_the_usual_worked_examples():
    assert XSet(8).cross_at("pmx", genes("12345678"), genes("37516824"), 3, 6) == genes("37845621")
    assert XSet(9).cross_at("ox", genes("123456789"), genes("937826514"), 3, 7) == genes(
        "382456719"
    )


@given(matings())
def test_pmx_is_goldberg_and_lingle_s_series_of_swaps(mating):
    mother, father, first, stop = mating
    child = list(father)
    for position in range(first, stop):
        other = child.index(mother[position])
        child[position], child[other] = child[other], child[position]
    assert XSet(len(mother)).cross_at("pmx", *mating) == child


@given(matings())
def test_ox_keeps_the_slice_and_the_father_s_order_after_it(mating):
    mother, father, first, stop = mating
    child, kept = XSet(len(mother)).cross_at("ox", *mating), mother[first:stop]
    assert child[first:stop] == kept
    assert child[stop:] + child[:first] == [
        g for g in father[stop:] + father[:stop] if g not in kept
    ]


@given(matings(), st.integers(0, 2**64 - 1))
def test_erx_always_takes_a_neighbour_with_the_fewest_neighbours_left(mating, seed):
    mother, father, *_ = mating
    child = XSet(len(mother)).cross("erx", mother, father, seed)
    adjacent = {gene: set() for gene in mother}
    for parent in (mother, father):
        for position, gene in enumerate(parent):
            adjacent[gene] |= {parent[position - 1], parent[(position + 1) % len(parent)]}
    assert sorted(child) == sorted(mother)
    assert child[0] in (mother[0], father[0])
    for position, gene in enumerate(child[:-1]):
        unused = set(child[position + 1 :])
        choices = {other: len(adjacent[other] & unused) for other in adjacent[gene] & unused}
        if choices:
            assert choices.get(child[position + 1]) == min(choices.values())


@pytest.mark.parametrize("name", ["pmx", "ox", "erx"])
def test_random_crossings_vary(name):
    parents = genes("123456789"), genes("937826514")
    assert len({tuple(XSet(9).cross(name, *parents, seed)) for seed in range(100)}) > 10
