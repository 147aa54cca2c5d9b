"""Split, the route crossover and the annealer, against plain Python."""

import math
from itertools import pairwise, permutations, product
from operator import le

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_mcgrp import Instance, Link, Task
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.problem import EXCESS_KINDS
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.construction import scan_paths
from deap_mcgrp._native.plus.route_crossover import RouteCrossover
from deap_mcgrp._native.plus.routes import Routes
from deap_mcgrp._native.plus.split import Splitter
from deap_mcgrp.evolution.plus.subproblems import Subproblem, firm

from reference import BALANCES, floyd_warshall, route_cost, ways
from support import problem_of, random_instance, shuffled

REVERSED, OPENS_ROUTE, LOOSE = 1, 2, 4
NOTHING_KNOWN = np.empty((0, 6))
seeds = st.integers(0, 2**64 - 1)


def instances(most_tasks):
    sizes, scales = st.integers(1, most_tasks), st.sampled_from([1, 10**9])
    return st.builds(random_instance, seeds, sizes, st.booleans(), scales)


def routes_of(instance, genes, marks):
    routes = []
    for gene, mark in zip(genes, marks, strict=True):
        if mark & OPENS_ROUTE:
            routes.append([])
        if not mark & LOOSE:
            routes[-1].append((instance.tasks[gene], ways(instance.tasks[gene])[mark & REVERSED]))
    return routes


def overload(instance, route):
    return max(0, sum(task.demand for task, _ in route) - instance.capacity)


@given(instances(7), seeds)
def test_split_finds_the_best_cuts_and_directions(instance, seed):
    distance, tour = floyd_warshall(instance), shuffled(len(instance.tasks), seed)

    def cost(routes):
        if any(overload(instance, route) for route in routes):
            return math.inf
        return sum(route_cost(instance, distance, route) for route in routes)

    visits = [[(instance.tasks[gene], way) for way in ways(instance.tasks[gene])] for gene in tour]
    least = min(
        cost([choice[first:stop] for first, stop in pairwise([0, *np.flatnonzero(cuts) + 1, None])])
        for choice in product(*visits)
        for cuts in product([0, 1], repeat=len(tour) - 1)
    )
    assert cost(routes_of(instance, tour, Splitter(problem_of(instance)).split(tour))) == least


@given(instances(25), seeds, st.integers(1, 4))
def test_the_route_crossover_passes_on_whole_routes(instance, seed, most):
    size, splitter = len(instance.tasks), Splitter(problem_of(instance))
    mother, father = (
        (tour, splitter.split(tour)) for tour in (shuffled(size, seed + n) for n in (0, 1))
    )
    genes, marks = RouteCrossover(size).cross(*mother, *father, most, seed)
    assert sorted(genes) == list(range(size))
    child, mothers, fathers = (
        routes_of(instance, *plan) for plan in ((genes, marks), mother, father)
    )
    from_father = [route for route in child if route in fathers]
    assert from_father
    moved = {task for route in from_father for task, _ in route}
    remnants = [[visit for visit in route if visit[0] not in moved] for route in mothers]
    assert all(route in remnants for route in child if route not in from_father)


subproblems = st.builds(
    Subproblem,
    penalties=st.tuples(*[st.sampled_from([0.01, 1, 1e12])] * EXCESS_KINDS),
    most_changes=st.just(0),
    effort=st.sampled_from([0, 3000]),
    first_temperature=st.sampled_from([1, 1e10]),
    last_temperature=st.just(0.5),
    low=st.integers(0, 40),
    high=st.integers(40, 60),
    first_band_penalty=st.sampled_from([0, 0.5, 3]),
    last_band_penalty=st.just(5),
    more_routes=st.sampled_from([-1, 0, 1, 60]),
    two_opt_share=st.sampled_from([0, 0.5, 1]),
    most_under_penalty=st.sampled_from([0.9, 1e18]),
    overlap_penalty=st.sampled_from([0, 3]),
    least_load_penalty=st.sampled_from([0, 5]),
    string_length=st.sampled_from([1, 5, 99]),
    part=st.just(0),
    parts=st.just(1),
    opens_routes=st.booleans(),
    stray_penalty=st.just(0),
)
rules = st.fixed_dictionaries(
    {
        "balance": st.sampled_from(list(BALANCES)),
        "padding": st.booleans(),
        "compact": st.booleans(),
        "use_all_vehicles": st.booleans(),
        "max_route_cost": st.sampled_from([None, 0, 50]),
    }
)


@given(instances(60), seeds, subproblems, st.booleans(), rules)
def test_the_annealer_s_plans_are_whole_and_truly_priced(instance, seed, subproblem, loose, rules):
    problem, distance = problem_of(instance, **rules), floyd_warshall(instance)
    shift = math.inf if rules["max_route_cost"] is None else rules["max_route_cost"]
    tour = shuffled(problem.size, seed)
    marks = bytes([LOOSE] * problem.size) if loose else Splitter(problem).split(tour)
    last, met, _ = Annealer(Neighbours(problem, 8)).run(
        tour, marks, subproblem, NOTHING_KNOWN, seed
    )
    for genes, marks, *figures in [last, *met]:
        routes = routes_of(instance, genes, marks)
        costs = [route_cost(instance, distance, route) for route in routes]
        excess = sum(overload(instance, route) for route in routes)
        assert sorted(genes) == sorted(tour)
        assert problem.fleet * rules["use_all_vehicles"] <= len(routes) <= problem.fleet
        balance = pytest.approx(BALANCES[rules["balance"]](costs), abs=1e-4)
        overtime = sum(max(0, cost - shift) for cost in costs)
        corners = [{end for _, way in route for end in way} for route in routes]
        overlap = (sum(map(len, corners)) - len(set().union(*corners))) * rules["compact"]
        excesses = excess, overtime, *[0] * (EXCESS_KINDS - 2)
        assert figures == [sum(costs), balance, overlap, max(costs), excesses]
    points = [plan[2:5] for plan in met]
    assert all(not any(plan[-1]) for plan in met)
    assert not any(all(map(le, one, other)) for one, other in permutations(points, 2))
    assert [point[0] for point in points] == sorted(point[0] for point in points)


@pytest.mark.parametrize(
    "subproblem",
    [Subproblem(firm(math.nan)), Subproblem(firm(0)), Subproblem(firm(1), high=math.inf)],
)
def test_the_annealer_refuses_a_subproblem_that_makes_no_sense(subproblem):
    annealer = Annealer(Neighbours(problem_of(random_instance(1, 3)), 2))
    with pytest.raises(ValueError, match="must be"):
        annealer.run([0, 1, 2], bytes(3), subproblem, NOTHING_KNOWN, 1)


@given(instances(60), seeds, subproblems, st.integers(0, 60), rules)
def test_an_anneal_of_a_part_leaves_the_rest_alone(instance, seed, subproblem, routes, rules):
    problem, distance = problem_of(instance, **rules), floyd_warshall(instance)
    annealer = Annealer(near := Neighbours(problem, 8))
    tour = scan_paths(near)
    start = annealer.run(
        tour, Splitter(problem).split(tour), Subproblem(firm(9)), NOTHING_KNOWN, 1
    )[0]
    before = routes_of(instance, *start[:2])
    assert Routes(problem).workloads(*start[:2]) == [
        route_cost(instance, distance, r) for r in before
    ]
    part = sum(map(len, before[: 1 + routes % len(before)]))
    last, met, _ = annealer.run(*start[:2], subproblem._replace(part=part), NOTHING_KNOWN, seed)
    assert (last[0][part:], last[1][part:]) == (start[0][part:], start[1][part:])
    assert [sorted(genes[:part]) for genes, *_ in met] in ([], [sorted(last[0][:part])])
    assert sorted(last[0]) == sorted(tour)
    assert len(routes_of(instance, *last[:2])) <= problem.fleet
    own = routes_of(instance, last[0][:part], last[1][:part])
    assert last[2] == sum(route_cost(instance, distance, route) for route in own)


@pytest.mark.parametrize("seed", range(5))
def test_two_full_routes_exchange_their_middles(seed):
    """No task can move alone, nor can the tails be exchanged, without an overload."""
    dear, cheap = [(2, 3, 4), (5, 6, 7)], [(2, 6, 4), (5, 3, 7)]
    costs = {
        ends: 100 if 1 in ends else cost  # so that no way by the depot is a short cut
        for cost, routes in [(10, dear), (1, cheap)]
        for route in routes
        for ends in pairwise([1, *route, 1])
    }
    links = tuple(Link(f"A{a}{b}", a, b, cost, False) for (a, b), cost in costs.items())
    demands = {2: 3, 3: 2, 4: 5, 5: 6, 6: 2, 7: 2}
    tasks = tuple(Task(f"N{node}", node, node, 0, False, load) for node, load in demands.items())
    annealer = Annealer(Neighbours(problem_of(Instance("full", 1, 10, 2, links, tasks)), 5))
    descent = Subproblem(firm(1e12), 3000, 0.01, 0.01, two_opt_share=1)
    marks = bytes([OPENS_ROUTE, 0, 0] * 2)
    last = annealer.run(range(6), marks, descent, NOTHING_KNOWN, seed)[0]
    assert last[2] == 2 * (100 + 1 + 1 + 100)
