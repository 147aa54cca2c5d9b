"""Overlap as a third objective."""

import random
from dataclasses import replace
from functools import cache
from operator import le
from pathlib import Path

import pytest

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.plans.front import non_dominated, thinned

from reference import floyd_warshall, least_cost, partitions
from support import VILLAGE, random_instance, read_rows, written


def unbeaten(points):
    return sorted(p for p in points if not any(q != p and all(map(le, q, p)) for q in points))


def overlap(routes):
    nodes = {node for route in routes for task in route for node in task[1:3]}
    return sum(
        sum(any(node in task[1:3] for task in route) for route in routes) - 1 for node in nodes
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_front_is_brute_force_s(seed):
    instance = replace(random_instance(seed, 6), vehicles=4)
    instance = replace(instance, capacity=max(9, instance.demand // 2))
    distance = floyd_warshall(instance)
    cost = cache(lambda route: least_cost(instance, distance, route))
    points = {
        (sum(costs := list(map(cost, routes))), max(costs) - min(costs), overlap(routes))
        for routes in partitions(instance.tasks)
        if len(routes) <= 4
        and all(sum(task.demand for task in route) <= instance.capacity for route in routes)
    }
    plans = solve(instance, generations=30, compact=True, padding=False).plans
    assert [plan.objectives(True) for plan in plans] == unbeaten(points)


def test_it_lowers_the_overlap_and_the_pieces():
    town = generate(120, 1, 25)
    plain, compact = (solve(town, generations=12, compact=flag).plans for flag in (False, True))
    tidiest = min(compact, key=lambda plan: plan.overlap)
    assert tidiest.overlap <= 0.7 * plain[0].overlap
    assert sum(one.pieces for one in tidiest.routes) < sum(one.pieces for one in plain[0].routes)


def test_check_and_export_know_the_third_objective(cli):
    solve(read(VILLAGE), generations=5, compact=True).save("run")
    assert cli("check", VILLAGE, "run").status == 0
    rows = read_rows("run/front.csv")
    least = min(rows, key=lambda row: int(row["overlap"]))
    reply = cli("export", "run", "--max-overlap", least["overlap"], "--format", "csv")
    assert reply.out.startswith(f"Plan {least['plan']} of")
    reply = cli("export", "run", "--max-overlap", int(least["overlap"]) - 1)
    assert (reply.status, f"the least overlap is {least['overlap']}" in reply.err) == (1, True)
    written(
        Path("run/run.json").read_text().replace('"compact": true', '"compact": false'),
        "run/run.json",
    )
    assert "dominated" in cli("check", VILLAGE, "run").out


def test_the_thesis_refuses_it():
    with pytest.raises(InputError, match="thesis cannot honour compact"):
        solve(read(VILLAGE), algorithm="thesis", compact=True)


@pytest.mark.parametrize("seed", range(5))
def test_fronts_in_three_dimensions(seed):
    rng = random.Random(seed)
    pairs = [(rng.randrange(20), rng.randrange(20)) for _ in range(200)]
    points = [(a, b, 40 - a - b + rng.randrange(3)) for a, b in pairs]
    front = non_dominated(points, tuple)
    assert front == unbeaten(set(points))
    fewer = thinned(front, tuple, 10)
    assert len(fewer) == 10
    assert list(map(min, zip(*fewer, strict=True))) == list(map(min, zip(*front, strict=True)))
