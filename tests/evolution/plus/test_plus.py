"""`plus` against brute force, and its own promises."""

from dataclasses import replace

import pytest

from deap_mcgrp import InputError, InputWarning, Parameters, read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.evolution.parameters import with_defaults
from deap_mcgrp.evolution.plus import front_phase
from deap_mcgrp.evolution.plus.tuning import TUNABLE, TUNING

from reference import exact_front
from support import VILLAGE, random_instance


def points(result):
    return [(plan.cost, plan.balance) for plan in result.plans]


@pytest.mark.parametrize("seed", range(24))
def test_the_front_of_a_tiny_instance_is_exact(seed):
    instance = random_instance(seed, tasks=min(7, 2 + seed // 3), scale=1 + seed % 2 * 10**9)
    if seed % 3 == 0:
        instance = replace(instance, vehicles=-(-instance.demand // instance.capacity) + 1)
    assert points(solve(instance, generations=40)) == exact_front(instance)


@pytest.mark.parametrize(("tasks", "tasks_per_route"), [(300, 3), (600, 300)])
def test_many_short_routes_and_few_long_ones(tasks, tasks_per_route):
    instance = generate(tasks, tasks_per_route=tasks_per_route)
    first, later = (solve(instance, generations=count) for count in (0, 4))
    assert later.plans[0].cost < 0.97 * first.plans[0].cost
    assert later.plans[-1].balance < later.plans[0].balance


def test_it_is_the_default_and_picks_a_time_limit_by_size():
    chosen = [with_defaults(Parameters(), tasks) for tasks in (5, 100, 10_000)]
    assert {(parameters.algorithm, parameters.generations) for parameters in chosen} == {
        ("plus", None)
    }
    assert [parameters.time_limit for parameters in chosen] == [2, 10, 45]


def test_with_a_generation_count_the_clock_plays_no_part():
    instance = read(VILLAGE)
    assert (
        solve(instance, generations=6).plans == solve(instance, generations=6, time_limit=999).plans
    )


def test_a_stall_cannot_end_the_cost_phase():
    result = solve(read(VILLAGE), generations=40, stall_generations=1)
    assert result.history.generation.iloc[-1] > 10


def test_a_time_limit_that_ends_the_cost_phase_is_warned_of():
    with pytest.warns(InputWarning, match="give fewer generations"):
        solve(read(VILLAGE), generations=10**6, time_limit=0.01)


def test_the_result_is_the_archive_not_the_population():
    assert len(solve(read(VILLAGE), generations=10, population=4).plans) > 4


@pytest.mark.parametrize(
    "option",
    [
        {"population": 8},
        {"crossover_probability": 0.25},
        {"local_search_probability": 0.5},
        {"local_search_probability": 0},
        {"neighbours": 3},
        {"crossovers": "pmx,erx"},
        {"cost_phase_share": 0.9},
        {"temperature": 2},
        {"two_opt_share": 0},
        {"string_length": 2},
        {"band_penalty": 9},
        {"effort_per_task": 9},
    ],
    ids=str,
)
def test_each_parameter_reaches_the_search(option):
    instance = read("example")
    assert points(solve(instance, generations=3, **option)) != points(
        solve(instance, generations=3)
    )


def test_a_setting_that_is_given_its_default_changes_nothing():
    defaults = {name: getattr(TUNING, name) for name in TUNABLE if name != "cost_phase_share"}
    plain, given = (solve(read("example"), generations=3, **own) for own in ({}, defaults))
    assert plain.plans == given.plans


@pytest.mark.parametrize("name", TUNABLE)
def test_the_thesis_refuses_the_settings_of_plus(name):
    with pytest.raises(InputError, match=f"{name} is a parameter of plus"):
        Parameters(algorithm="thesis", **{name: 0.5 if "share" in name else 2})


def test_the_thesis_refuses_the_route_crossover():
    with pytest.raises(InputError, match="needs plus"):
        Parameters(algorithm="thesis", crossovers="routes")


@pytest.mark.parametrize("rules", [{}, {"padding": False, "balance": "longest"}], ids=str)
def test_very_long_routes_start_from_the_chains_alone(rules):
    result = solve(generate(700, tasks_per_route=800), generations=3, **rules)
    assert result.history.rni[0] <= 2 / 32
    assert result.plans[0].cost < result.history.best_cost[0]


def test_each_generation_tries_to_narrow_the_evenest_plan(monkeypatch):
    pair, tried = front_phase.pair, []

    def watched(state, *arguments):
        evenest, matings = state.archive.members[-1], pair(state, *arguments)
        (goal,) = (goal for mother, father, goal in matings if mother is evenest and not father)
        tried.append(goal.has_band and goal.high - goal.low <= 0.7 * evenest.balance)
        return matings

    monkeypatch.setattr(front_phase, "pair", watched)
    solve(read("example"), generations=6)
    assert len(tried) > 2
    assert all(tried)


def test_a_time_limit_that_cuts_the_cost_phase_short_warns():
    with pytest.warns(InputWarning, match="before the search had turned from cost to balance"):
        solve(read("example"), generations=10**6, time_limit=0.2)
