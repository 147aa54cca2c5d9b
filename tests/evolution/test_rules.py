"""Each rule and balance measure, alone and together, against brute force."""

import random
from dataclasses import replace

import pytest

from deap_mcgrp import InputError, NoPlanError, read, solve

from reference import exact_front, floyd_warshall, least_cost, possible_costs
from support import NEARP, VILLAGE, random_instance, written

RULES = [
    {"balance": "longest"},
    {"balance": "deviation"},
    {"padding": False},
    {"use_all_vehicles": True},
    {"service_cost": True},
    {"max_route_cost": ...},
    {"padding": False, "balance": "deviation", "use_all_vehicles": True},
    {"padding": False, "max_route_cost": ..., "service_cost": True},
    {"balance": "longest", "max_route_cost": ..., "use_all_vehicles": True},
]


def tiny_case(seed, rules):
    rng = random.Random(seed)
    instance = random_instance(100 + seed, tasks=4 + seed % 3)
    tasks = tuple(task._replace(service_cost=rng.randint(0, 9)) for task in instance.tasks)
    fleet = min(len(tasks), -(-instance.demand // instance.capacity) + 1 + seed % 2)
    instance = replace(
        instance, tasks=tasks, vehicles=fleet if "use_all_vehicles" in rules else None
    )
    if "max_route_cost" in rules:
        costs = possible_costs(instance, "service_cost" in rules)
        rules = rules | {"max_route_cost": max(min(costs((task,))) for task in tasks) + seed % 7}
    return instance, rules


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("rules", RULES, ids="+".join)
def test_the_front_of_a_tiny_instance_is_exact(rules, seed):
    instance, rules = tiny_case(seed, rules)
    try:
        found = [
            (plan.cost, plan.balance) for plan in solve(instance, generations=25, **rules).plans
        ]
    except (InputError, NoPlanError):
        found = []
    assert found == exact_front(instance, **rules)


@pytest.mark.parametrize("padding", [True, False])
def test_the_padding_column(padding):
    instance = read(VILLAGE)
    distance, result = floyd_warshall(instance), solve(instance, generations=8, padding=padding)
    for plan, stated in list(zip(result.plans, result.front.padding, strict=True))[::4]:
        served = [[visit.task for visit in route.visits] for route in plan.routes]
        assert plan.cost - stated == sum(least_cost(instance, distance, own) for own in served)
    assert result.front.padding.any() == padding


def test_without_padding_threads_change_nothing():
    one, two = (solve(read(VILLAGE), generations=8, padding=False, threads=n) for n in (1, 2))
    assert one.plans == two.plans


@pytest.mark.parametrize("algorithm", ["thesis", "xnsga2"])
def test_the_thesis_counts_service_and_refuses_the_other_rules(algorithm):
    instance = read(written(NEARP))
    front = solve(instance, algorithm=algorithm, generations=5, service_cost=True).front
    assert list(zip(front.cost, front.balance, strict=True)) == exact_front(
        instance, service_cost=True
    )
    for rule in ({"padding": False}, {"balance": "longest"}, {"max_route_cost": 99}):
        with pytest.raises(InputError, match=f"{algorithm} cannot honour {next(iter(rule))}"):
            solve(instance, algorithm=algorithm, **rule)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--vehicles 4 --use-all-vehicles", 2, "3 tasks cannot keep all of 4 vehicles in use"),
        ("--vehicles unlimited --use-all-vehicles", 2, "needs a number of vehicles"),
        ("--max-route-cost 24.9", 2, "a route for task A1 alone costs 25"),
        ("--max-route-cost 25 --service-cost", 2, "a route for task N3 alone costs 26"),
        ("--max-route-cost 26 --service-cost", 1, "In the way is the max route cost of 26"),
        ("--max-route-cost -1", 2, "must be a number from 0 up"),
    ],
)
def test_requests_that_cannot_be_met(cli, flags, status, message):
    reply = cli("run", written(NEARP), "--generations", 3, *flags.split())
    assert (reply.status, message in reply.err) == (status, True), reply.err


def test_the_capacity_is_blamed_when_it_is_in_the_way():
    instance = read(written(NEARP.replace("N3\t4", "N3\t6")))
    with pytest.raises(NoPlanError, match="In the way is the capacity of 10"):
        solve(instance, generations=3, max_route_cost=25)


def test_too_much_work_for_the_shifts_is_seen_at_once():
    with pytest.raises(InputError, match="the tasks alone cost"):
        solve(replace(read("example"), capacity=10**6), vehicles=2, max_route_cost=3000)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--vehicles 9 --use-all-vehicles", "though all 9 vehicles must be used"),
        ("--max-route-cost 900", "over the max route cost of 900"),
        ("--no-padding", "where none is allowed"),
        ("--balance deviation", "the balance is given as"),
    ],
)
def test_check_holds_a_run_to_each_rule(cli, flags, message):
    cli("run", VILLAGE, "--generations", 4, "--out", "free")
    reply = cli("check", VILLAGE, "free", *flags.split())
    assert (reply.status, message in reply.out) == (1, True)
    flags = flags.replace("900", "1500").split()
    assert cli("run", VILLAGE, "--generations", 4, "--out", "held", *flags).status == 0
    assert cli("check", VILLAGE, "held").status == 0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("rules", [{}, {"padding": False}, {"max_route_cost": ...}], ids="+".join)
def test_costs_by_direction_and_a_fixed_cost(rules, seed):
    rng, instance = random.Random(seed), random_instance(200 + seed, tasks=5)
    streets = [link for link in instance.links if link.two_way and link.start != link.end]
    reverse = {link.id: rng.randint(0, 15) for link in streets}
    instance = replace(instance, reverse_costs=reverse, fixed_cost=seed % 2 * 7)
    if "max_route_cost" in rules:
        costs = possible_costs(instance)
        rules = {"max_route_cost": max(min(costs((task,))) for task in instance.tasks)}
    plans = solve(instance, generations=25, **rules).plans
    assert [(plan.cost, plan.balance) for plan in plans] == exact_front(instance, **rules)
