"""The kit against plain Python, and the examples that are built on it."""

import ast
import tomllib
from contextlib import suppress
from dataclasses import replace
from functools import wraps

import numpy as np
import pytest

import deap_mcgrp
from deap_mcgrp import InputError, Kit, NoPlanError, read, solve
from deap_mcgrp.model.plans.front import non_dominated

from reference import Thesis
from support import ROOT, VILLAGE, random_instance, shuffled

EXAMPLES = ROOT / "examples" / "own"
COMPARED = tomllib.loads((EXAMPLES / "compare.toml").read_text())["grid"]["algorithm"]


@pytest.mark.parametrize("seed", range(6))
def test_its_parts_are_the_thesis_s(seed):
    instance = random_instance(seed, 14)
    kit, thesis, tour = Kit(instance, neighbours=5), Thesis(instance), shuffled(14, seed)
    greedy, better, split = (part(np.array(tour)) for part in (kit.decode, kit.dblsp, kit.split))
    assert (greedy.cost, greedy.balance, greedy.excess) == thesis.evaluate(tour)
    assert kit.routes(greedy) == thesis.split(tour)
    assert better == tour or thesis.dominates(better, tour)
    assert split == tour
    assert kit.plan(split).cost == kit.evaluate(tour)[0] == split.cost <= greedy.cost
    assert kit.nearest(3) == thesis.nearest(3, 5)
    assert sorted(kit.cross(tour, better, "erx")) == sorted(tour)
    points = (one.fitness.values for one in (greedy, better, split))
    assert [one.fitness.values for one in kit.archive] == non_dominated(points, tuple)


@pytest.mark.parametrize("balance", ["range", "longest", "deviation"])
def test_an_anneal_seeks_cost_or_a_balance(balance):
    kit = Kit(read("example"), balance=balance)
    start = kit.split(kit.random_tour())
    kit.anneal(start, effort=20_000)
    cheapest = kit.archive[0]
    assert kit.plan(cheapest).cost == cheapest.cost < 0.8 * start.cost
    for _ in range(5):
        kit.anneal(kit.archive[-1], balance=0.7 * cheapest.balance)
    assert kit.archive[-1].balance < cheapest.balance


def test_changing_what_it_returns_spoils_nothing():
    kit = Kit(read(VILLAGE))
    best = kit.anneal(kit.random_tour())
    for individual in best, *kit.archive:
        individual.reverse()
    assert kit.plan(best).cost == kit.split(list(best)).cost
    kit.archive.update([best, kit.random_tour()])
    assert all(kit.plan(one).cost == one.cost for one in kit.archive)


def test_what_it_refuses():
    kit = Kit(replace(read(VILLAGE), tips=[(1,)]))
    with pytest.raises(InputError, match="cannot honour the instance's tips; use split"):
        kit.decode(kit.random_tour())
    with pytest.raises(ValueError, match="repeated"):
        kit.split([0] * kit.size)


@pytest.mark.filterwarnings("error")
def test_a_decorated_generator_is_not_taken_to_be_endless():
    def steps(kit):
        kit.split(kit.random_tour())
        yield

    decorated = wraps(steps)(lambda kit: steps(kit))
    assert solve(read(VILLAGE), algorithm=decorated, generations=0).stop_reason == "generations"


def test_an_algorithm_ends_in_one_of_three_ways():
    def endless(kit):
        while True:
            with suppress(Exception):
                kit.split(kit.random_tour())

    def brief(kit):
        kit.split(kit.random_tour())
        yield

    village = read(VILLAGE)
    assert solve(village, algorithm=endless, time_limit=0.1).stop_reason == "time_limit"
    assert solve(village, algorithm=brief, generations=0).stop_reason == "generations"
    assert solve(village, algorithm=brief, compact=True).stop_reason == "algorithm"
    with pytest.raises(NoPlanError, match="priced no plan"):
        solve(village, algorithm=lambda kit: None)


@pytest.mark.parametrize("name", COMPARED[2:])
def test_each_example_improves_and_repeats(monkeypatch, name):
    monkeypatch.chdir(EXAMPLES)
    one, again = (solve(read(VILLAGE), algorithm=name, generations=5) for _ in range(2))
    assert one.plans == again.plans
    assert one.plans[0].cost < one.history.best_cost[0]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_the_examples_use_public_names_only(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    for node in (node for node in nodes if isinstance(node, ast.ImportFrom)):
        if node.module.startswith("deap_mcgrp"):
            assert node.module == "deap_mcgrp"
            assert {alias.name for alias in node.names} <= set(deap_mcgrp.__all__)
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert {name for name in attributes if name.startswith("_")} <= {"__init__"}


def test_the_nearest_tasks_are_in_the_order_of_their_distances():
    kit = Kit(village := read(VILLAGE))
    distances = [kit.distance(3, other) for other in kit.nearest(3)]
    assert (distances, kit.tasks) == (sorted(distances), village.tasks)
    assert distances[-1] > distances[0]
