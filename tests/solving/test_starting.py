"""Today's routes: `check` prices a table of them, and `run --start` searches from it."""

import json
import random
import re
from dataclasses import replace
from itertools import permutations
from operator import le
from pathlib import Path

import pandas as pd
import pytest

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.formats.instances import nearp
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, Visit
from deap_mcgrp.model.plans.today import moved_tasks

from support import CASES, VILLAGE, read_rows, written

# A ring. In the order a, c, b, d it takes 8 to serve, and 4 at best.
RING = "id,from,to,cost,demand\nd,R,D,1,1\nb,P,Q,1,1\na,D,P,1,1\nc,Q,R,1,1\n"


def check(cli, rows, capacity=9):
    town = written(RING, "ring.csv"), written(rows, "today.csv")
    return cli("check", *town, "--depot", "D", "--capacity", capacity)


def listed(plan, **columns):
    rows = [(n, visit.task.id) for n, route in enumerate(plan.routes) for visit in route.visits]
    return pd.DataFrame(rows, columns=["route", "id"]).assign(**columns)


@pytest.mark.parametrize(
    ("rows", "cost", "note"),
    [
        ("route,id\n1,a\n1,b\n1,c\n1,d\n", 4, "taken to be the shortest"),
        ("Round;Street\nNorth;a\n;b\n;c\n;d\n", 4, "routes 1"),
        ("route,step,id\n1,4,d\n1,1,a\n1,3,b\n1,2,c\n", 8, "routes 1"),
        ("route,id\n1,a\n1,c\n1,b\n1,d\n", 4, "as listed it would cost 8"),
        ("route,id\n1,a\n1,b\n1,d\n1,c\n", 4, "as listed it would cost 8"),
        ("route,from,to,step\n1,P,D,1\n1,P,Q,2\n1,Q,R,3\n1,R,D,4\n", 6, "overlap 0"),
        ("truck,id\nx,a\ny,c\nx,b\ny,d\n", 8, "overlap 2"),
    ],
)
def test_check_prices_a_list(cli, rows, cost, note):
    reply = check(cli, rows)
    assert (reply.status, f"best cost {cost}," in reply.out, note in reply.out) == (0, True, True)


def test_a_street_s_pieces_are_priced_in_the_order_of_driving(cli):
    streets = "name,from,to,cost,demand\nHigh,P,Q,1,1\nHigh,Q,R,1,1\nHigh,D,P,1,1\nLow,R,D,1,1\n"
    for rows in "1,1,High\n1,2,Low\n", "1,1,Low\n1,2,High\n":
        files = written(streets, "ring.csv"), written(f"route,step,street\n{rows}", "today.csv")
        assert "best cost 4," in cli("check", *files, "--depot", "D", "--capacity", 9).out


def test_an_overload_does_not_change_the_best_order(cli):
    tasks = "".join(f"1,{task.id}\n" for task in read(VILLAGE).tasks)
    today = written(f"route,id\n{tasks}", "today.csv")
    roomy = written(nearp.render(replace(read(VILLAGE), capacity=10**6)), "roomy.dat")
    over, within = cli("check", VILLAGE, today).out, cli("check", roomy, today).out
    assert "over the capacity" in over
    costs = [int(re.search(r"cost (\d+), balance", out)[1]) for out in (over, within)]
    assert costs[0] == pytest.approx(costs[1], rel=0.01)


def test_check_prices_a_list_with_faults_and_names_each(cli):
    reply = check(cli, "route,id\n1,a\n1,b\n1,c\n1,b\n2,a\n2,gone\n", capacity=2)
    assert reply.status == 1
    for fault in (
        "line 5: route 1 lists b twice",
        "line 7: not in the instance: gone",
        "not served: d",
        "served more than once: a",
        "route 1 carries 3, over the capacity of 2",
        "cost 6, balance 2, routes 2",
    ):
        assert fault in reply.out


def test_a_list_gets_the_best_stops_unless_it_has_its_own(cli):
    flags = "--capacity", 1
    assert (
        "cost 32,"
        in cli("check", CASES / "tip", written("route,id\n1,S2\n1,S3\n", "a.csv"), *flags).out
    )
    own = written("route,id\n1,Tip\n1,S2\n1,S3\n", "b.csv")
    assert "carries 2 on its trip 2" in cli("check", CASES / "tip", own, *flags).out


def test_a_list_needs_its_vehicles_where_they_differ(cli):
    town, rows = CASES / "two-trucks", "{},id\nlarge,S2\nlarge,S3\nlarge,S5\nsmall,S6\n"
    assert "best cost 68," in cli("check", town, written(rows.format("vehicle"), "a.csv")).out
    plates = "route,truck,id\nlarge,AB 1,S2\nlarge,,S3\nlarge,,S5\nsmall,CD 2,S6\n"
    assert "best cost 68," in cli("check", town, written(plates, "c.csv")).out
    reply = cli("run", town, "--start", written("route,id\n1,S2\n", "b.csv"))
    assert (reply.status, "must name one of large, small" in reply.err) == (2, True)


@pytest.mark.parametrize(
    "rules", [{}, {"compact": True}, {"balance": "deviation"}, {"balance_of": "load"}]
)
def test_the_front_is_at_least_as_good_as_an_exported_plan(cli, rules):
    town = replace(generate(40, 2, 5), tips=[(3, 100)], max_route_cost=5000)
    long = solve(town, generations=8, **rules)
    long.save("run")
    assert cli("export", "run", "--plan", "knee", "--format", "csv", "--out", ".").status == 0
    result = solve(town, start="routes.csv", generations=0, seed=9, **rules)
    is_compact = "compact" in rules
    today = result.start.objectives(is_compact)
    assert today in [plan.objectives(is_compact) for plan in long.plans]
    assert any(all(map(le, plan.objectives(is_compact), today)) for plan in result.plans)


def test_streets_that_came_or_went_change_nothing_else(cli):
    village = read(VILLAGE)
    roomy = replace(village, capacity=2 * village.capacity)
    plan = solve(village, generations=5).plans[0]
    table = listed(plan, step=range(len(village.tasks)))
    table.loc[[3, 17], "id"] = "gone", "NrE1"
    table.to_csv("today.csv", index=False)
    repaired = solve(roomy, start="today.csv", generations=0).start
    assert moved_tasks(plan, repaired) <= 2
    reply = cli("run", VILLAGE, "--start", "today.csv", "--generations", 2, "--out", "run")
    assert "not in the instance: gone" in reply.out
    assert "not to be served: NrE1" in reply.out
    assert "repaired: 2 tasks added" in reply.out
    assert re.search(r"today's plan as repaired, and \d+% of the tasks change", reply.out)
    assert "on today's plan as repaired" in cli("export", "run").out


@pytest.mark.parametrize(
    "rules", [{}, {"vehicles": 5}, {"max_route_cost": 1500}, {"padding": False}]
)
def test_any_list_is_repaired_to_keep_every_rule(cli, rules):
    village, rng = read(VILLAGE), random.Random(1)
    table = pd.DataFrame({"route": rng.randrange(7) // 3, "id": task.id} for task in village.tasks)
    solve(village, start=table, generations=0, **rules).save("run")
    stored = json.loads(Path("run/start.json").read_text())
    assert (stored["is_repaired"], stored["is_feasible"]) == (True, True)
    assert cli("check", VILLAGE, "run").status == 0


def test_a_start_survives_a_checkpoint(cli, monkeypatch):
    listed(solve(read(VILLAGE), generations=0).plans[0]).to_csv("today.csv", index=False)
    words = "run", VILLAGE, "--start", "today.csv", "--compact", "--generations", 6, "--out"
    assert cli(*words, "whole").status == 0
    with monkeypatch.context() as patch:
        patch.setattr(
            Budget,
            "must_hurry",
            lambda own: setattr(own, "interrupted", own.generation == 4) or own.interrupted,
        )
        assert cli(*words, "cut").status == 130
    Path("today.csv").unlink()
    assert "today " in cli("run", "--resume", "cut").out
    assert read_rows("cut/front.csv") == read_rows("whole/front.csv")


def test_what_cannot_be_a_start():
    village = read(VILLAGE)
    with pytest.raises(InputError, match="thesis cannot start from given routes"):
        solve(village, start="today.csv", algorithm="thesis")
    with pytest.raises(InputError, match="names no task of this instance"):
        solve(village, start=written("route,id\n1,x\n", "today.csv"))
    with pytest.raises(InputError, match="needs an id column"):
        solve(village, start=written("route,colour\n1,x\n", "today.csv"))


@pytest.mark.parametrize("seed", range(5))
def test_moved_tasks_under_the_best_matching_of_routes(seed):
    rng, tasks = random.Random(seed), generate(12).tasks
    before, after = ([rng.randrange(4) for _ in tasks] for _ in range(2))

    def plan(numbers):
        visits = [
            [Visit(t, 0, 0) for t, n in zip(tasks, numbers, strict=True) if n == own]
            for own in range(4)
        ]
        return Plan(tuple(Route(tuple(own), 0, 0) for own in visits))

    fewest = min(
        sum(match[one] != other for one, other in zip(before, after, strict=True))
        for match in permutations(range(4))
    )
    assert moved_tasks(plan(before), plan(after)) == fewest


def day_with_a_tip():
    Path("town").mkdir()
    streets = "id,from,to,cost,demand,oneway,name\n1,Y,A,20,0,,\n2,A,B,5,1,,Elm\n3,B,C,6,1,,Oak\n"
    written(streets + "4,C,D,8,1,yes,Ash\n5,D,A,10,1,,Fir\n6,C,T,14,0,,\n", "town/streets.csv")
    written("node,depot,tip,stop_cost\nY,x,,\nT,,x,30\n", "town/nodes.csv")
    return "town"


def test_the_best_order_of_a_day_is_the_cheapest_of_all_orders(cli):
    town = day_with_a_tip()

    def said(header, rows):
        return cli("check", town, written(header + "".join(rows), "list.csv"), "--capacity", 2).out

    def cost(*table):
        return int(re.search(r"best cost (\d+)", said(*table))[1])

    orders = [[f"1,{n},{at}\n" for at, n in enumerate(own)] for own in permutations("2345")]
    least = min(cost("route,id,step\n", rows) for rows in orders)
    assert cost("route,id\n", [f"1,{name}\n" for name in ("ash", "Elm", "Fir", "Oak")]) == least
    for order in "5432", "4523":
        assert f" {least}" in said("route,id\n", [f"1,{n}\n" for n in order])
