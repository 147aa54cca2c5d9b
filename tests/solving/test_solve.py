from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from deap_mcgrp import InputError, NoPlanError, read, solve
from deap_mcgrp.evolution.algorithms import ALGORITHMS
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Task

from support import NEARP, VILLAGE, random_instance, written

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def at_the_depot(demands, capacity, vehicles):
    tasks = tuple(Task(f"T{n}", 1, 1, 0, False, demand) for n, demand in enumerate(demands))
    return Instance("bins", 1, capacity, vehicles, (), tasks)


@every_algorithm
def test_a_front_worked_out_on_paper(algorithm):
    # E1 and A1 cannot share a vehicle. E1 alone costs 10; N3 and A1 cost 12 + 2 + 11.
    # N3 with E1 costs 24, which evens the routes out. Both routes then work at node 3.
    front = solve(read(written(NEARP)), algorithm=algorithm, generations=5).front
    assert front.to_numpy().tolist() == [[1, 35, 15, 2, 25, 10, 0, 0], [2, 49, 1, 2, 25, 24, 0, 1]]


@every_algorithm
def test_one_seed_gives_the_same_bytes_on_any_number_of_threads(algorithm):
    instance, files = read("example"), []
    for name, seed, threads in (("a", 7, 1), ("b", 7, 2), ("c", 8, 1)):
        solve(instance, algorithm=algorithm, generations=15, seed=seed, threads=threads).save(name)
        files.append([Path(name, file).read_bytes() for file in ("front.csv", "plans.json")])
    assert files[0] == files[1] != files[2]


def test_data_frames_equal_the_files():
    result = solve(read(VILLAGE), algorithm="thesis", generations=25)
    result.save("out")
    pd.testing.assert_frame_equal(result.front, pd.read_csv("out/front.csv"))
    pd.testing.assert_frame_equal(result.history, pd.read_csv("out/history.csv"))
    assert list(result.history.generation) == [*range(11), 20, 25]
    with pytest.raises(InputError, match="already holds a run"):
        result.save("out")


def test_xnsga2_is_the_thesis_without_its_local_search_and_worse():
    def front(**options):
        return solve(read("example"), generations=50, **options).front

    assert front(algorithm="xnsga2").equals(front(algorithm="thesis", local_search_probability=0))
    assert front(algorithm="thesis").cost[0] < front(algorithm="xnsga2").cost[0]


@pytest.mark.parametrize(
    "option",
    [
        {"population": 50},
        {"crossover_probability": 0.45},
        {"local_search_probability": 0.5},
        {"neighbours": 3},
        {"crossovers": "pmx,ox"},
        {"clone_management": False},
    ],
    ids=str,
)
def test_each_parameter_reaches_the_thesis_s_search(option):
    def front(**options):
        return solve(read(VILLAGE), algorithm="thesis", generations=30, **options).front

    assert not front(**option).equals(front())


@every_algorithm
@pytest.mark.parametrize(
    "rule", [{"generations": 0}, {"stall_generations": 3}, {"time_limit": 0.1}]
)
def test_stop_rules(algorithm, rule):
    assert [solve(read(VILLAGE), algorithm=algorithm, **rule).stop_reason] == list(rule)


@every_algorithm
@pytest.mark.parametrize("tasks", [0, 1, 2])
def test_the_smallest_instances(algorithm, tasks):
    instance = random_instance(3, 2)
    result = solve(
        replace(instance, tasks=instance.tasks[:tasks]), algorithm=algorithm, generations=3
    )
    assert sum(len(route.visits) for route in result.plans[0].routes) == tasks


@every_algorithm
def test_a_fleet_with_no_room_to_spare(algorithm):
    instance = at_the_depot([7, 3, 6, 4, 5, 5, 8, 2, 9, 1, 4, 3, 3], 10, 6)
    assert set(solve(instance, algorithm=algorithm, generations=5).front.routes) == {6}


@every_algorithm
def test_a_fleet_that_is_too_small(algorithm):
    instance = at_the_depot([6, 6, 6], 10, 2)
    with pytest.raises(NoPlanError, match="no plan within 2 vehicles"):
        solve(instance, algorithm=algorithm, generations=3)
    with pytest.raises(InputError, match="cannot carry a demand of 18"):
        solve(instance, algorithm=algorithm, vehicles=1)
    for vehicles in (3, "unlimited"):
        assert solve(instance, algorithm=algorithm, generations=3, vehicles=vehicles).plans
