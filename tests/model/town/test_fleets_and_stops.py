"""Tips, refills and unlike vehicles, against a brute force that walks the streets one by one."""

import heapq
import math
import random
import re
from dataclasses import replace
from functools import cache
from itertools import count, product

import pytest

from deap_mcgrp import InputError, Instance, NoPlanError, solve
from deap_mcgrp.datasets.synthetic import generate

from reference import BALANCES, floyd_warshall, least_cost, partitions
from support import random_instance, tiny_town


def tiny_day(seed):
    rng, (fields, reverse, costs, turns) = random.Random(seed), tiny_town(seed)
    turns = turns if seed % 4 else {}
    stops = {node: rng.choice([0, 1, 6]) for node in rng.sample(range(1, 6), rng.choice([1, 2]))}
    fleet = [
        (
            name,
            rng.choice([1, 1, 2]),
            capacity,
            rng.randint(1, 5),
            rng.choice([None, None, "anywhere", rng.randint(1, 5)]),
            rng.choice([None, rng.randint(30, 70)]),
            rng.choice([0, rng.randint(1, 20)]),
        )
        for name, capacity in (("large", rng.randint(3, 5)), ("small", rng.randint(1, 3)))
    ]
    kind = rng.choice(["tips", "tips", "tips", "refills", None])
    options = {"reverse_costs": reverse, "turns": tuple(turns.items()), "fleet": fleet}
    if kind:
        options[kind] = list(stops.items())
    else:
        stops, options["fleet"] = {}, [(*own[:2], own[2] + 3, *own[3:]) for own in fleet]
    return fields, options, (costs, turns, stops, kind == "tips")


def cheapest_day(tasks, vehicle, costs, turns, stops, must_empty):
    """A state is the last three nodes, the tasks left, the load, and if it is yet to empty."""
    _, _, capacity, start, end, shift, fixed_cost = vehicle
    heap, seen, tick = [(0, 0, ((start,), frozenset(tasks), 0, False))], set(), count()
    while heap:
        cost, _, state = heapq.heappop(heap)
        if state in seen:
            continue
        seen.add(state)
        past, left, load, is_dirty = state
        here, moves = past[-1], []
        if not left and not (must_empty and is_dirty) and (end or start) in (here, "anywhere"):
            return cost + fixed_cost if cost <= (shift or cost) else math.inf
        if here in stops:
            moves.append((stops[here], ((here,), left, 0, False)))
        fitting = [task for task in left if load + task.demand <= capacity]
        for task in (task for task in fitting if task.start == task.end == here):
            moves.append((0, (past, left - {task}, load + task.demand, True)))
        for (a, b), driving in costs.items():
            path = (*past, b)
            turn = turns.get(path[-3:], 0)
            if a == here and "banned" not in (turn, turns.get(path)):
                moves.append((driving + turn, (path[-3:], left, load, is_dirty)))
                for task in (task for task in fitting if {a, b} == {task.start, task.end}):
                    moves.append(
                        (driving + turn, (path[-3:], left - {task}, load + task.demand, True))
                    )
        for price, following in moves:
            heapq.heappush(heap, (cost + price, next(tick), following))
    return math.inf


def brute_force(tasks, fleet, town):
    day = cache(lambda own, vehicle: cheapest_day(own, vehicle, *town))
    plans = (
        sum(map(day, routes, vehicles))
        for routes in partitions(tasks)
        for vehicles in product(fleet, repeat=len(routes))
        if all(vehicles.count(kind) <= kind[1] for kind in fleet)
    )
    return min(plans)


@pytest.mark.filterwarnings("ignore:.*cannot be reached or left")
@pytest.mark.parametrize("seed", range(80))
def test_the_cheapest_plan_is_brute_force_s(cli, seed):
    fields, options, town = tiny_day(seed)
    best = brute_force(fields[-1], options["fleet"], town)
    if best == math.inf:
        with pytest.raises((InputError, NoPlanError)):
            solve(Instance(*fields, **options), generations=3)
        return
    result = solve(Instance(*fields, **options), generations=8, padding=bool(seed % 3))
    assert result.plans[0].cost == best
    if seed % 4 == 1:
        result.save("run")
        assert cli("export", "run", "--format", "csv", "--out", "out").status == 0
        reply = cli("check", "run/instance.json", "out/routes.csv")
        assert f"best cost {best}," in reply.out


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("measure", BALANCES)
@pytest.mark.parametrize("balance_of", ["load", "tasks"])
def test_the_front_of_loads_or_tasks_is_exact(seed, measure, balance_of):
    instance = replace(random_instance(seed, 6), vehicles=4)
    instance = replace(instance, capacity=max(9, instance.demand // 2))
    distance = floyd_warshall(instance)
    cost = cache(lambda route: least_cost(instance, distance, route))
    work = len if balance_of == "tasks" else lambda route: sum(task.demand for task in route)
    points = {
        (sum(map(cost, routes)), BALANCES[measure](list(map(work, routes))))
        for routes in partitions(instance.tasks)
        if len(routes) <= 4
        and all(sum(task.demand for task in route) <= instance.capacity for route in routes)
    }
    front = [
        p for p in sorted(points) if not any(q != p and q <= p and q[1] <= p[1] for q in points)
    ]
    plans = solve(instance, generations=20, balance=measure, balance_of=balance_of).plans
    assert [(plan.cost, plan.balance) for plan in plans] == front
    assert not any(plan.padding for plan in plans)


def town_with_tips(**changes):
    town = generate(60, 3, tasks_per_route=6)
    fleet = [("large", 2, 90, 5, None, 9000, 500), ("small", None, 40, 30, "anywhere", 5000)]
    return replace(town, **{"tips": [(1, 150), (40, 250)], "fleet": fleet} | changes)


@pytest.mark.parametrize(
    "rules",
    [
        {"balance": "deviation"},
        {"balance": "longest", "vehicles": 5},
        {"padding": False, "turn_costs": "right=5,left=10,u=40"},
        {"vehicles": 4, "use_all_vehicles": True, "balance_of": "load"},
        {"crossovers": "ox,routes", "balance_of": "tasks"},
    ],
)
def test_every_rule_goes_with_tips_and_a_fleet_on_any_threads(cli, rules):
    one, other = (solve(town_with_tips(), generations=5, threads=n, **rules) for n in (1, 2))
    assert one.plans == other.plans
    assert any(len(route.trips) > 1 for route in one.plans[0].routes)
    one.save("run")
    assert cli("check", "run/instance.json", "run").status == 0


def test_a_route_still_unpacks_into_three():
    route = solve(town_with_tips(), generations=1).plans[0].routes[0]
    visits, cost, load = route
    assert (visits, cost, load) == (route.visits, route.cost, route.load)
    assert route != (visits, cost, load)  # which has no vehicle and no stops
    assert route.stops[-1].after == len(visits)


def test_a_shift_that_is_too_short_is_named_with_about_how_much():
    town = town_with_tips(fleet=())
    needed = solve(town, generations=20, vehicles=2, balance="longest").plans[-1].longest
    with pytest.raises(NoPlanError, match="In the way is the max route cost") as caught:
        solve(town, generations=10, vehicles=2, max_route_cost=round(0.8 * needed))
    over = int(re.search(r"each route would be about (\d+) over", str(caught.value))[1])
    assert round(0.8 * needed) + over == pytest.approx(needed, rel=0.1)


@pytest.mark.parametrize(
    ("changes", "rules", "cause"),
    [
        ({"tips": ()}, {"vehicles": 3}, "3 vehicles of capacity 220 in all cannot carry .* left"),
        ({"fleet": [("van", 1, 40, 5, None, 3000)]}, {}, "max route cost of 3000: at least"),
        ({"fleet": [("van", 9, 40, 5, None, 300)]}, {}, "alone costs .* of 300 of van"),
        ({}, {"algorithm": "thesis"}, "thesis cannot honour the instance's tips; plus can"),
        ({"tips": ()}, {"algorithm": "xnsga2"}, "cannot honour the instance's kinds of vehicle"),
        ({"refills": [(2,)]}, {}, "tips or refills, not both"),
        ({"tips": [(999,)]}, {}, "the tip at node 999 is on no street"),
        ({"tips": [1]}, {}, "expected rows of node, cost, name"),
        ({"tips": [(1, -1)]}, {}, "a cost or demand must be"),
        ({"fleet": [("a",), ("a",)]}, {}, "a name of its own"),
        ({"fleet": [("a", 0)]}, {}, "the count of a"),
        ({"fleet": [("a", 1, 99, "Nowhere")]}, {}, "on no street"),
        ({"fleet": [("a", 1, 5)]}, {}, "over the capacity of 5"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(changes, rules, cause):
    with pytest.raises(InputError, match=cause):
        solve(town_with_tips(**changes), generations=1, **rules)
