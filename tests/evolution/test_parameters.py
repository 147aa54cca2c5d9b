import pytest

from deap_mcgrp import InputError, Parameters
from deap_mcgrp.evolution.parameters import settings_of, with_defaults


def test_table_17_for_cbmix19_s_size():
    chosen = with_defaults(Parameters(algorithm="thesis"), 212)
    assert (chosen.generations, chosen.stall_generations, chosen.time_limit) == (75000, 15000, None)
    assert (chosen.population, chosen.neighbours, chosen.local_search_probability) == (100, 24, 1)
    assert (chosen.crossovers, settings_of(chosen).children) == (("pmx", "ox", "erx"), 95)


def test_a_given_stop_rule_replaces_the_algorithm_s():
    chosen = with_defaults(Parameters(algorithm="thesis", time_limit=3), 212)
    assert (chosen.generations, chosen.stall_generations) == (None, None)


@pytest.mark.parametrize(("population", "share", "children"), [(100, 0.07, 7), (75, 0.95, 72)])
def test_children_are_rounded_up(population, share, children):
    parameters = Parameters(population=population, crossover_probability=share)
    assert settings_of(with_defaults(parameters, 10)).children == children


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"populaton": 5}, "did you mean 'population'"),
        ({"population": 1}, "population must be a whole number of at least 2, not 1"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"threads": True}, "threads must be a whole number"),
        ({"time_limit": float("nan")}, "time_limit must be a number of seconds above 0"),
        ({"crossover_probability": 1.1}, "from 0 to 1"),
        ({"crossovers": "pmx,cx"}, "one or more of"),
        ({"crossovers": []}, "one or more of"),
        ({"vehicles": 0}, "or 'unlimited'"),
        ({"clone_management": "maybe"}, "true or false"),
        ({"algorithm": None}, "one of"),
        ({"algorithm": "xnsga2", "local_search_probability": 0.5}, "no local search"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(InputError, match=message):
        Parameters.from_mapping(values)
