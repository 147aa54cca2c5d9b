"""Optional tasks, and tasks of more than a truckload."""

import re
from pathlib import Path

import pytest

from deap_mcgrp import read, solve

from support import CASES, VRPLIB, cheapest, read_rows, town_of, written

SHORT = CASES / "days" / "short-of-trucks"
HEAVY = CASES / "days" / "heavy-street.csv", "--depot", "D", "--capacity", 10


def exported(cli, *words, formats="csv"):
    reply = cli("run", *words, "--generations", 4, "--out", "run")
    assert reply.status == 0, reply.err
    assert cli("export", "run", "--format", formats, "--out", "plan").status == 0
    return reply


def test_a_truck_too_few(cli):
    reply = exported(cli, SHORT)
    assert "LEAVES OUT 1 of 3 tasks" in reply.out
    assert [(row["cost"], row["unserved"]) for row in read_rows("run/front.csv")] == [("30", "1")]
    assert [(row["id"], row["penalty"]) for row in read_rows("plan/unserved.csv")] == [
        ("side-street", "10")
    ]
    assert cli("check", SHORT, "plan/routes.csv").status == 0


def test_each_reason():
    town = town_of(
        streets="id,from,to,cost,demand,penalty,vehicles\nmust,D,A,1,5,,\ncheap,D,B,3,1,2,\n"
        "bulky,D,C,1,5,99,\nfar,D,E,10,1,99,\nhuge,D,F,1,50,99,\n",
        nodes="node,depot\nD,yes\n",
        fleet="name,count,capacity,max_route_cost\ntruck,1,8,21\n",
    )
    (plan,) = solve(read(town), objectives="cost", generations=4).plans
    reasons = {one.task.id: one.reason for one in plan.unserved}
    assert reasons == {
        "cheap": "too dear",
        "bulky": "no room",
        "far": "no time",
        "huge": "no vehicle",
    }
    assert plan.cost == 2 + 2 + 3 * 99


def test_no_plan_points_to_the_penalty(cli):
    tables = {path.stem: path.read_text("utf-8") for path in SHORT.iterdir()}
    town = town_of(**tables | {"streets": re.sub(r",(50|10)$", ",", tables["streets"], flags=re.M)})
    reply = cli("run", town)
    assert (reply.status, "--penalty" in reply.err) == (2, True)
    assert cheapest(cli, town, "--penalty", 100)[0] == 10 + 4 + 2 + 100


@pytest.mark.parametrize(
    ("limit", "lack"), [("max_tasks", "max_tasks of 3"), ("capacity:bins", "capacity:bins of 3")]
)
def test_too_much_work_for_any_limit_of_the_fleet_is_refused_at_once(cli, limit, lack):
    streets = "from,to,cost,demand,demand:bins\nD,A,1,1,1\nA,B,1,1,1\nB,D,1,1,1\n"
    town = town_of(streets=streets, fleet=f"name,count,capacity,{limit}\ntruck,2,9,1\n")
    reply = cli("run", town, "--depot", "D")
    assert reply.status == 2
    assert f"{lack}, and the fleet has 2. --penalty" in reply.err


def test_a_lock_on_one_pass_stays_on_that_one(cli):
    town = town_of(streets="id,from,to,cost,demand\nlane,D,A,1,12\n")
    today = written("route,id,locked\n1,lane,yes\n2,lane,\n", "today.csv")
    exported(cli, town, "--depot", "D", "--capacity", 9, "--split-heavy", "--start", today)
    served = [row for row in read_rows("plan/routes.csv") if row["pass"]]
    assert [(row["route"], row["locked"]) for row in served] == [("1", "yes"), ("2", "")]
    assert "hgs" not in cli("export", "run", "--out", "all").err


def test_a_plan_may_have_no_route(cli):
    exported(cli, *HEAVY, "--split-heavy", "--penalty", 1, formats="csv,html,sheets")
    assert [(row["routes"], row["cost"]) for row in read_rows("run/front.csv")] == [("0", "1")]
    assert read_rows("plan/unserved.csv")[0]["demand"] == "12"


def test_a_kerb_that_is_left_out_is_not_read_back_as_served(cli):
    town = town_of(
        streets="id,from,to,cost,demand,oneway,penalty,name\nup,D,A,1,4,yes,,Mill Lane\n"
        "down,A,D,1,4,yes,9,Mill Lane\n",
        nodes="node,depot,lat,lon\nD,yes,50,8\nA,,50.001,8\n",
        fleet="name,count,capacity\ntruck,1,5\n",
    )
    exported(cli, town, formats="csv,geojson")
    reply = cli("check", town, "plan/routes.csv")
    assert (reply.status, "best cost 11," in reply.out) == (0, True)


def test_more_than_a_truckload(cli):
    reply = cli("run", *HEAVY)
    assert (reply.status, "--split-heavy" in reply.err) == (2, True)
    exported(cli, *HEAVY, "--split-heavy", formats="csv,sheets")
    assert read_rows("run/front.csv")[0]["cost"] == "20"
    served = [row["demand"] for row in read_rows("plan/routes.csv") if row["action"] == "serve"]
    assert served == ["6", "6"]
    for number in 1, 2:
        assert f"pass {number} of 2" in Path(f"plan/route-{number}.html").read_text("utf-8")
    flags = *HEAVY, "--split-heavy", "--start", "plan", "--max-changes", 0
    assert cli("run", *flags, "--generations", 2, "--out", "again").status == 0


@pytest.mark.parametrize(
    ("kind", "section", "cost"),
    [
        ("PCVRPTW", "PRIZE_SECTION\n1 0\n2 50\n3 50\n4 1\n", 12 + 1),
        ("SDVRPTW", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 4\n2 3\n", None),
    ],
)
def test_vrplib_s_prizes_and_sites(kind, section, cost):
    text = VRPLIB.replace("VRPTW", kind).replace("DEPOT_SECTION", f"{section}DEPOT_SECTION")
    plan = solve(read(written(text, "three.vrp")), generations=4).plans[0]
    groups = {frozenset(visit.start for visit in route.visits) for route in plan.routes}
    assert groups == ({frozenset({2, 3})} if cost else {frozenset({2, 4}), frozenset({3})})
    assert cost in (None, plan.cost)
