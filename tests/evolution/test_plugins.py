import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from deap import tools

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.evolution.algorithms import ALGORITHMS

from support import VILLAGE

OPERATORS = {
    "mate": tools.cxOrdered,
    "mutate": partial(tools.mutShuffleIndexes, indpb=0.2),
    "select": partial(tools.selTournament, tournsize=2),
}


def front(**options):
    options = {"algorithm": "thesis", "generations": 40, "population": 12} | options
    return solve(read(VILLAGE), **options).front.to_csv()


@pytest.mark.parametrize("role", OPERATORS)
def test_deap_s_own_operators_change_the_run_and_repeat(role):
    own = {role: OPERATORS[role]}
    assert front(**own) == front(**own) != front()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_calls_all_three(algorithm):
    called = set()

    def noting(role, *arguments):
        called.add(role)
        return OPERATORS[role](*arguments)

    front(
        algorithm=algorithm, generations=20, **{role: partial(noting, role) for role in OPERATORS}
    )
    assert called == set(OPERATORS)


def test_runs_disturb_neither_each_other_nor_the_global_generator():
    state = random.getstate()
    alone = [front(seed=seed, **OPERATORS) for seed in (1, 2)]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda seed: front(seed=seed, **OPERATORS), (1, 2))) == alone
    assert random.getstate() == state


@pytest.mark.parametrize(
    ("role", "returned"),
    [
        ("mate", ([0] * 30,)),
        ("mate", None),
        ("mate", list(range(30))),
        ("mutate", ([0, 1],)),
        ("select", []),
        ("select", [[0]] * 12),
    ],
)
def test_a_broken_operator_is_named(role, returned):
    def my_operator(*_):
        return returned

    with pytest.raises(InputError, match=f"{role} operator .*my_operator"):
        front(**{role: my_operator})
