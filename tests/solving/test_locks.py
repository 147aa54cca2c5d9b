"""Locks and `--max-changes`. tests/all_rules.py holds them to brute force."""

import random

import pytest

from deap_mcgrp import InputError, NoPlanError, read, solve
from deap_mcgrp.datasets.synthetic import generate

from support import CASES, town_of, written

TOWN = CASES / "locked"
HEAD = "route,id,locked\n"
EAST_AND_WEST = [f"{side}-{number}" for side in ("east", "west") for number in (1, 2, 3)]


def ids(route):
    return [visit.task.id for visit in route.visits]


def start_of(red, lock=""):
    rows = (f"Red,{task},{lock}" if task in red else f"Blue,{task}," for task in EAST_AND_WEST)
    return written(HEAD + "\n".join(sorted(rows)), "today.csv")


def test_a_locked_task_stays_with_its_route():
    plan = solve(read(TOWN), start=TOWN / "today.csv", generations=6).plans[0]
    red = plan.routes[plan.labels.index("Red")]
    assert plan.cost == 72
    assert {"east-1", "west-1"} <= {*ids(red)}


@pytest.mark.parametrize(("most", "cost"), [(0, 92), (1, 72), ("17%", 72), (2, 52)])
def test_the_changes_are_capped(most, cost):
    result = solve(read(TOWN), start=TOWN / "today-free.csv", max_changes=most, generations=6)
    assert result.plans[0].cost == cost


@pytest.mark.parametrize(
    ("red", "lock", "rules", "cause"),
    [
        (5, "yes", {}, "route Red's locked tasks have a demand of 5, over the capacity of 4"),
        (5, "", {"max_changes": 0}, "route Red's tasks, of which none may change, have a demand"),
        (4, "order", {"max_route_cost": 40}, "route Red's .* at least 48, over the max route cost"),
        (4, "yes", {"max_route_cost": 40}, "max route cost of 40 of truck, on route Red, whose"),
        (6, "", {"max_changes": 1}, "In the way is the max changes of 1"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_its_route_and_limit(red, lock, rules, cause):
    with pytest.raises((InputError, NoPlanError), match=cause):
        solve(read(TOWN), start=start_of(EAST_AND_WEST[:red], lock), generations=4, **rules)


def test_more_locked_tasks_than_a_vehicle_may_have_are_refused_at_once():
    streets = "id,from,to,cost,demand\na,D,A,1,1\nb,A,B,1,1\nc,B,D,1,1\n"
    town = town_of(streets=streets, fleet="name,count,capacity,max_tasks\ntruck,2,9,2\n")
    start = written(HEAD + "Red,a,yes\nRed,b,yes\nRed,c,yes\n", "today.csv")
    with pytest.raises(InputError, match="Red's locked tasks number 3, over the max_tasks of 2"):
        solve(read(town, depot="D"), start=start, generations=4)


@pytest.mark.parametrize(
    ("order", "fault"),
    [
        ("east-2 east-1 west-1", "route Red serves east-2 before east-1, against their locked"),
        ("east-1 west-1", "route Red has lost tasks that are locked to it: east-2"),
    ],
)
def test_check_names_a_broken_lock(cli, order, fault):
    start = start_of(["east-1", "east-2", "west-1"], "order")
    others = [task for task in EAST_AND_WEST if task not in order.split()]
    rows = [*(f"1,{task}" for task in order.split()), *(f"2,{task}" for task in others)]
    table = "\n".join(["route,id,step", *(f"{row},{at}" for at, row in enumerate(rows))])
    assert fault in cli("check", TOWN, written(table, "plan.csv"), "--start", start).out


def test_an_order_that_breaks_a_lock_is_not_a_better_one():
    order = ["east-1", "west-1", "east-2"]
    start = written(HEAD + "\n".join(f"Red,{task},order" for task in order), "today.csv")
    for plan in solve(read(TOWN), start=start, padding=False, generations=6).plans:
        red = ids(plan.routes[plan.labels.index("Red")])
        assert ([task for task in red if task in order], plan.padding) == (order, 0)


def hands_on(kit):
    """An own algorithm, whose orders know nothing of the locks."""
    for _ in range(5):
        kit.anneal(kit.split(kit.random_tour()), effort=2000)
        yield


@pytest.mark.parametrize(
    ("tasks", "rules"),
    [
        (720, {"generations": 4, "population": 4}),  # which is decomposed
        (120, {"generations": 6, "max_changes": "5%", "padding": False}),
        (120, {"algorithm": hands_on, "max_changes": 6, "generations": 5}),
    ],
)
def test_locks_hold_in_larger_towns(tasks, rules):
    town, rng = generate(tasks, tasks_per_route=30), random.Random(1)
    routes = solve(town, generations=1, population=2).plans[0].routes
    today = [sorted(ids(route)) for route in routes]
    locks = {task.id: rng.choice(["yes", "order", "", ""]) for task in town.tasks}
    rows = [f"{at},{task},{locks[task]}" for at, own in enumerate(today, 1) for task in own]
    result = solve(town, start=written(HEAD + "\n".join(rows), "today.csv"), **rules)
    assert result.plans[0].cost < result.start.cost
    for plan in result.plans:
        routes = dict(zip(plan.numbers, map(ids, plan.routes), strict=True))
        moved = [task for at, own in enumerate(today, 1) for task in own if task not in routes[at]]
        assert len(moved) == plan.changes <= (6 if "max_changes" in rules else tasks)
        assert not any(map(locks.get, moved))
        for at, own in enumerate(today, 1):
            before, after = ([t for t in one if locks[t] == "order"] for one in (own, routes[at]))
            assert before == after


def test_the_summary_offers_no_plan_that_saves_nothing(cli):
    reply = cli("run", TOWN, "--start", TOWN / "today.csv", "--generations", 20)
    assert "saves 20 " in reply.out
    assert "No plan that is as even as today's plan is cheaper." in reply.out
    assert "saves 0" not in reply.out
