"""What a route would save in its best order, against plain Python."""

import random
from itertools import combinations

import pytest

from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.datasets.synthetic import generate

from reference import floyd_warshall, least_cost, route_cost, ways
from support import problem_of, random_instance


def random_route(instance, size, seed):
    rng = random.Random(seed)
    return tuple(
        2 * task + rng.randrange(2) for task in rng.sample(range(len(instance.tasks)), size)
    )


def visits_of(instance, codes):
    return [
        (instance.tasks[code // 2], ways(instance.tasks[code // 2])[-(code % 2)]) for code in codes
    ]


@pytest.mark.parametrize("seed", range(39))
def test_it_is_exact_up_to_12_tasks(seed):
    size = seed % 13
    instance = generate(30, seed) if seed % 3 else random_instance(seed, 14, scale=10**9)
    distance, route = floyd_warshall(instance), random_route(instance, size, seed)
    better, saved = Trimmer(problem_of(instance)).trimmed(route)
    before, after = (
        route_cost(instance, distance, visits_of(instance, r)) for r in (route, better)
    )
    tasks = [task for task, _ in visits_of(instance, route)]
    assert before - saved == after == least_cost(instance, distance, tasks)


@pytest.mark.parametrize("seed", range(8))
def test_beyond_that_it_is_a_true_saving_that_no_simple_move_adds_to(seed):
    instance = generate(40, seed) if seed % 2 else random_instance(seed, 30)
    distance, route = floyd_warshall(instance), random_route(instance, 13 + seed, seed)
    trimmer = Trimmer(problem_of(instance))
    better, saved = trimmer.trimmed(route)

    def cost(codes):
        return route_cost(instance, distance, visits_of(instance, codes))

    def neighbours():
        for first, stop in combinations(range(len(better) + 1), 2):
            head, part, tail = better[:first], better[first:stop], better[stop:]
            yield head + tuple(code ^ 1 for code in reversed(part)) + tail
            yield from (head + part[cut:] + part[:cut] + tail for cut in range(len(part)))
            if len(part) > 1:
                yield head + part[-1:] + part[1:-1] + part[:1] + tail

    assert sorted(code // 2 for code in better) == sorted(code // 2 for code in route)
    assert cost(route) - saved == cost(better) <= min(map(cost, neighbours()))
    assert trimmer.trimmed(better) == (better, 0)


@pytest.mark.parametrize("route", [(-1,), (6,), (0, 1, 2, 3)])
def test_it_refuses_what_is_no_route(route):
    with pytest.raises(ValueError, match="visit"):
        Trimmer(problem_of(random_instance(1, 3))).trimmed(route)
