"""The decoder, the moves and the DBLSP, against the plain-Python reference."""

from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.similarity import Similarity
from deap_mcgrp._native.thesis.dblsp import Dblsp
from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp._native.thesis.packing import first_fit
from deap_mcgrp.datasets.synthetic import generate

from reference import Thesis, jaccard
from support import improved, problem_of, random_instance, shuffled

seeds = st.integers(0, 2**64 - 1)
instances = st.builds(
    random_instance, seeds, st.integers(1, 16), st.booleans(), st.sampled_from([1, 10**9])
)


@given(instances, seeds)
def test_decoder_cuts_directs_and_prices_as_the_reference(instance, seed):
    thesis, tour = Thesis(instance), shuffled(len(instance.tasks), seed)
    marks = bytes(
        reversal + 2 * (position == 0)
        for route in thesis.split(tour)
        for position, reversal in enumerate(thesis.drive(route)[1])
    )
    assert Decoder(problem_of(instance)).decode(tour) == (marks, *thesis.evaluate(tour))


@given(instances, st.integers(1, 20))
def test_neighbours_are_the_nearest_in_order(instance, count):
    thesis = Thesis(instance)
    expected = [thesis.nearest(task, count) for task in range(len(instance.tasks))]
    assert Neighbours(problem_of(instance), count).tolist() == expected


@given(instances, seeds)
def test_every_move_is_made_and_priced_as_the_reference(instance, seed):
    thesis, tour = Thesis(instance), shuffled(len(instance.tasks), seed)
    search = Dblsp(Neighbours(problem_of(instance), 1))
    for move in range(3):
        for j, k in permutations(tour, 2):
            new = thesis.neighbour(tour, move, j, k)
            assert search.neighbour(tour, move, j, k) == (new and (new, *thesis.evaluate(new)))


@pytest.mark.parametrize("incremental", [True, False])
@given(instances, seeds, st.integers(1, 8))
def test_dblsp_takes_the_reference_s_steps(incremental, instance, seed, count):
    thesis, tour = Thesis(instance), shuffled(len(instance.tasks), seed)
    problem = problem_of(instance)
    search = Dblsp(Neighbours(problem, count), incremental)
    for stream in (seed, seed // 2, seed // 3, seed // 5):
        expected = thesis.dblsp(tour, count, stream)
        _, *figures = improved(problem, search, tour, stream)
        assert (tour, tuple(figures)) == (expected, thesis.evaluate(expected))


@pytest.mark.parametrize("routes", [2, 5, 20])
def test_pricing_by_the_table_agrees_with_decoding_on_long_tours(routes):
    town = generate(90, routes, 90 // routes)
    problem = problem_of(town)
    near = Neighbours(problem, 10)
    tabled, twin, plain = Dblsp(near), Dblsp(near), Dblsp(near, incremental=False, skipping=False)
    twin.remember_with(tabled)
    tour, same = shuffled(90, routes), shuffled(90, routes)
    for stream in range(150):
        search = twin if stream % 3 else tabled
        assert improved(problem, search, tour, stream) == improved(problem, plain, same, stream)
        assert tour == same
    with pytest.raises(ValueError, match="other neighbourhoods"):
        twin.remember_with(Dblsp(Neighbours(problem_of(town), 10)))


@given(instances, seeds, seeds)
def test_similarity_is_jaccard_s_index_with_the_depot(instance, seed, other_seed):
    size, thesis, decoder = len(instance.tasks), Thesis(instance), Decoder(problem_of(instance))
    one, other = shuffled(size, seed), shuffled(size, other_seed)
    omega = Similarity(size).between(one, decoder.decode(one)[0], other, decoder.decode(other)[0])
    assert omega == jaccard(thesis.split(one), thesis.split(other))


@given(instances, seeds)
def test_first_fit_never_needs_more_vehicles(instance, seed):
    thesis, tour = Thesis(instance), shuffled(len(instance.tasks), seed)
    packed = first_fit(problem_of(instance), tour)
    assert sorted(packed) == sorted(tour)
    assert len(thesis.split(packed)) <= len(thesis.split(tour))


@pytest.mark.parametrize("genes", [[0, 1], [0, 1, 1], [0, 1, 3], [0, 1, -1], [0, 1, 2.0], None])
def test_kernels_refuse_what_is_no_permutation(genes):
    problem = problem_of(random_instance(1, 3))
    with pytest.raises((TypeError, ValueError)):
        Decoder(problem).decode(genes)
    with pytest.raises((TypeError, ValueError)):
        improved(problem, Dblsp(Neighbours(problem, 2)), genes, 1)
