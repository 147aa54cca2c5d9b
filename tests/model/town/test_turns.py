"""Turn costs and bans, against a brute force that walks the streets one by one."""

import heapq
import math
import re
from itertools import count, permutations

import pytest

from deap_mcgrp import InputError, Instance, solve

from support import CASES, cheapest, read_rows, tiny_town, written


def cheapest_walk(tasks, costs, turns):
    """That serves these in order. A state is the last three nodes, and how many are done."""
    heap, seen, tick = [(0, 0, (1,), 0)], set(), count()
    while heap:
        cost, _, past, done = heapq.heappop(heap)
        if (past, done) in seen:
            continue
        seen.add((past, done))
        if done == len(tasks) and past[-1] == 1:
            return cost
        task = tasks[done] if done < len(tasks) else None
        if task and task.start == task.end == past[-1]:
            heapq.heappush(heap, (cost, next(tick), past, done + 1))
        for (start, end), driving in costs.items():
            path = (*past, end)
            turn = turns.get(path[-3:], 0)
            if start != past[-1] or "banned" in (turn, turns.get(path)):
                continue
            serves = task is not None and {start, end} == {task.start, task.end}
            for more in range(1 + serves):
                heapq.heappush(heap, (cost + driving + turn, next(tick), path[-3:], done + more))
    return math.inf


def brute_force(tasks, capacity, costs, turns):
    if not tasks:
        return 0
    routes = (
        route
        for size in range(1, len(tasks) + 1)
        for route in permutations(tasks, size)
        if tasks[0] in route and sum(task.demand for task in route) <= capacity
    )
    return min(
        cheapest_walk(route, costs, turns)
        + brute_force([task for task in tasks if task not in route], capacity, costs, turns)
        for route in routes
    )


@pytest.mark.parametrize("padding", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_the_cheapest_plan_is_brute_force_s(seed, padding):
    fields, reverse, costs, turns = tiny_town(seed)
    best = brute_force(fields[-1], fields[2], costs, turns)
    if any(cheapest_walk([task], costs, turns) == math.inf for task in fields[-1]):
        with pytest.raises(InputError, match="cannot be"):
            Instance(*fields, reverse_costs=reverse, turns=tuple(turns.items()))
        return
    town = Instance(*fields, reverse_costs=reverse, turns=tuple(turns.items()))
    plans = solve(town, generations=6, padding=padding).plans
    assert plans[0].cost == best
    for route in (route for plan in plans for route in plan.routes):
        tasks = [visit.task for visit in route.visits]
        least = min(cheapest_walk(order, costs, turns) for order in permutations(tasks))
        assert route.cost >= cheapest_walk(tasks, costs, turns)
        assert padding or route.cost == least


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        (("u-turn.csv", "--depot", "D", "--capacity", 9), 4),
        (("u-turn.csv", "--depot", "D", "--capacity", 9, "--turn-costs", "u=banned"), 6),
        (("turn-costs.dat",), 9),
    ],
)
def test_cases(cli, words, cost):
    assert cheapest(cli, CASES / words[0], *words[1:])[0] == cost


BLOCK = "from,to,cost,demand,oneway\nD,a,1,1,yes\na,b,1,0,yes\nb,c,1,0,yes\nc,D,1,0,yes\n"
CORNERS = "node,x,y\nD,0,0\na,1,0\nb,1,1\nc,0,1\n"


def block(turns=None, streets=BLOCK):
    words = [written(streets, "block.csv"), "--nodes", written(CORNERS, "corners.csv")]
    table = ["--turns", written(f"from,via,to,cost\n{turns}", "bans.csv")] if turns else []
    return [*words, *table, "--depot", "D", "--capacity", 9]


def test_turns_are_priced_by_angle_unless_they_are_listed(cli):
    cost, reply = cheapest(cli, *block("a,b,c,3\n"), "--turn-costs", "right=5,left=10")
    assert cost == 4 + 10 + 3 + 10
    assert "3 left turns and 0 U-turns" in reply.out


def test_the_route_sheet_says_each_turn(cli):
    assert cli("run", *block("a,b,c,3\n"), "--generations", 1, "--out", "run").status == 0
    assert cli("export", "run", "--out", "out").status == 0
    rows = read_rows("out/routes.csv")
    assert [(row["turn"], row["turn_cost"]) for row in rows[1:]] == [
        ("left", "0"),
        ("left", "3"),
        ("left", "0"),
    ]
    assert rows[-1]["cumulative_cost"] == "7"


def test_check_names_an_illegal_turn(cli):
    streets = BLOCK + "a,c,5,0,yes\n"
    assert cli("run", *block(None, streets), "--generations", 1, "--out", "run").status == 0
    assert cli("export", "run", "--out", "out").status == 0
    town, *flags = block("a,b,c,banned\n", streets)
    reply = cli("check", town, "out/routes.csv", *flags)
    assert reply.status == 1
    assert "from a via b to c" in reply.out + reply.err


@pytest.mark.parametrize(
    ("turns", "cause"),
    [
        ("a,x,c,1\n", "bans.csv:2: .*x"),
        ("D,b,c,1\n", "bans.csv:2: no street joins the nodes D and b"),
        ("a,b,c,never\n", "bans.csv:2: cost"),
        ("a,b,c,1\na,b,c,2\n", "bans.csv:3: this turn is listed before"),
        ("a,b,c,banned\n", "block.csv:2: task S1 cannot be reached or left"),
    ],
)
def test_a_fault_in_the_turns_is_named(cli, turns, cause):
    reply = cli("run", *block(turns))
    assert reply.status == 2
    assert re.search(cause, reply.err)


def test_the_thesis_s_algorithms_refuse_turns(cli):
    reply = cli("run", *block("a,b,c,3\n"), "--algorithm", "thesis")
    assert (reply.status, "turn" in reply.err) == (2, True)


def test_turns_beside_the_streets_are_never_left_out_in_silence(cli):
    written("from,via,to,cost\na,b,c,3\n", "turns.csv")
    words = "--depot", "D", "--capacity", 9
    cost, reply = cheapest(cli, written(BLOCK, "streets.csv"), *words)
    assert (cost, "NOT USED" in reply.err) == (4, True)
    assert cheapest(cli, ".", *words)[0] == 7


def test_a_u_turn_stays_where_only_u_turns_lead_home(cli):
    ring = "from,to,cost\nD,a,1\na,b,1\nb,c,1\nc,a,1\n"
    bans = written("from,via,to,cost\nD,a,c,banned\nc,a,D,banned\n", "bans.csv")
    words = "--depot", "D", "--turns", bans, "--turn-costs", "u=banned"
    assert cheapest(cli, written(ring, "ring.csv"), *words)[0] == 7  # D a b c a b a D


@pytest.mark.parametrize("costs", ["left=1,right=50", "left=50,right=1"])
def test_check_prices_a_loop_as_run_does(cli, costs):
    rows = 'D,a,1,"LINESTRING (0 0, 1 0)"\na,a,4,"LINESTRING (1 0, 1 1, 2 0, 1 0)"\n'
    words = written(f"from,to,cost,geometry\n{rows}", "loop.csv"), "--depot", "D"
    words += "--turn-costs", f"{costs},u=99"
    assert cli("run", *words, "--generations", 2, "--out", "run").status == 0
    assert cli("export", "run", "--plan", 1, "--out", "out").status == 0
    assert cli("check", words[0], "out/routes.csv", *words[1:], "--max-route-cost", 7).status == 0
