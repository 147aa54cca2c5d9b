"""Tips, refills, depots and kinds of vehicle, as tables and benchmark files give them."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from deap_mcgrp import InputError, InputWarning, read, solve

from support import CASES, DISTRICT, ROUND, SHARED, cheapest, needs_shared, read_rows, written

ONE_TRUCK = "--capacity", 1, "--vehicles", 1


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        (("tip", *ONE_TRUCK), 32),
        (("refill", *ONE_TRUCK), 28),
        (("two-trucks",), 68),
        (("open-route",), 18),
    ],
)
def test_cases(cli, words, cost):
    assert cheapest(cli, CASES / words[0], *words[1:])[0] == cost


def test_even_counts(cli):
    rules = "--vehicles", 2, "--use-all-vehicles", "--balance-of", "tasks"
    town = CASES / "even-counts.csv", "--depot", "D", "--capacity", 9
    assert cli("run", *town, *rules, "--generations", 4, "--out", "run").status == 0
    assert [(row["cost"], row["balance"]) for row in read_rows("run/front.csv")] == [("12", "0")]


def town(nodes=None, fleet=None):
    Path("town").mkdir()
    shutil.copy(CASES / "two-trucks/streets.csv", "town")
    for name, text in ("nodes", nodes), ("fleet", fleet):
        if text:
            written(text, f"town/{name}.csv")
    return "town"


def test_blanks_fall_back_on_the_flags(cli):
    folder = town(fleet="name,count,capacity,start,max_route_cost\nown,1,6,A,4\nblank,,,,\n")
    flags = "--depot", "E", "--capacity", 3
    assert cheapest(cli, folder, *flags, "--max-route-cost", 2)[0] == 4 + 2 + 2
    assert "3 would be left" in cli("run", folder, *flags, "--vehicles", 2).err


def test_a_fixed_cost_counts_in_the_cost_but_not_in_the_day():
    fleet = pd.DataFrame({"name": ["a", "b"], "start": ["A", "E"], "fixed_cost": [100, 0.5]})
    plan = solve(read(town(), capacity=6, fleet=fleet), generations=4, max_route_cost=4).plans[0]
    assert (plan.cost, plan.balance, plan.longest) == (108.5, 0, 4)


def test_each_marked_depot_gets_vehicles_of_its_own(cli):
    folder = town("node,depot,name\nA,yes,North\nE,yes,\n")
    assert cli("run", folder, "--capacity", 6, "--generations", 4, "--out", "run").status == 0
    assert cli("check", folder, "run").status == 0
    (plan, *_) = json.loads(Path("run/plans.json").read_text())["plans"]
    assert (plan["cost"], {route["vehicle"] for route in plan["routes"]}) == (8, {"North", "E"})
    assert not read(folder, capacity=6, depot="north").fleet


def test_a_fleet_as_people_save_it():
    rows = (
        "Vehicle;Number;Capacity (t);Depot;End\nvan;2;6,5;Yard;Anywhere\nold;0;9;A;\nTotal;2;;;\n"
    )
    with pytest.warns(InputWarning):
        instance = read(town("node,name\nD,Yard\n", rows))
    assert instance.fleet == (("van", 2, 6.5, "D", "anywhere", None, 0),)


@pytest.mark.parametrize(
    ("nodes", "fleet", "cause"),
    [
        (None, "name,start\na,D\n", "fleet.csv:2: a has no capacity"),
        (None, "name,capacity\na,9\n", "fleet.csv:2: a has no start"),
        (None, "name,capacity,start\na,9,X\n", "fleet.csv:2: the start: node 'X' is on no"),
        (None, "capacity,start\n9,anywhere\n", "fleet.csv:2: .*must start at a node"),
        (None, "name,capacity,start\na,9,D\na,5,D\n", "fleet.csv:3: the name a is used twice"),
        (None, "count,capacity,start\n1.5,9,D\n", "fleet.csv:2: count must be a whole"),
        (None, "count,capacity,start\n1,-9,D\n", "fleet.csv:2: capacity"),
        (None, "count,capacity,start\n0,9,D\n", "fleet.csv: there is no vehicle"),
        ("node,tip\nX,yes\n", "capacity,start\n9,D\n", "nodes.csv:2: node 'X' is on no street"),
        ("node,tip,refill\nA,1,\nE,,1\n", "capacity,start\n9,D\n", "nodes.csv:3: .*not both"),
    ],
)
def test_a_fault_is_named_at_its_line(nodes, fleet, cause):
    with pytest.raises(InputError, match=cause):
        read(town(nodes, fleet))


def test_a_fleet_beside_the_streets_is_never_left_out_in_silence():
    with pytest.warns(InputWarning, match="fleet.csv: this table is NOT USED"):
        read(CASES / "two-trucks/streets.csv", depot="D", capacity=9)


def test_a_round_with_turns(cli):
    assert cheapest(cli, written(ROUND, "round.txt"))[0] == 100 + 10.42 + 7 + 300 + 8


def test_a_district_s_shift_holds_unless_a_flag_replaces_it(cli):
    path = written(DISTRICT, "district.txt")
    assert cheapest(cli, path)[0] == 100 + 300 + 50 + 300 + 5
    assert cheapest(cli, path, "--max-route-cost", 500)[0] == (100 + 300 + 15) + (15 + 50 + 300 + 5)
    short = written(DISTRICT.replace(": 1000", ": 500"), "short.txt")
    assert cheapest(cli, short, "--max-route-cost", 800)[0] == 755
    assert cli("run", short, "--vehicles", 1, "--generations", 2).status == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ROUND.replace("10\t10", "10\t8"), "case.dat:14: task E1 has demand:weight 9, over the"),
        (ROUND.replace("\t41.682", ""), "case.dat:12: expected four turn costs"),
        (ROUND.replace("SITES\t-30", "SITES\t5"), "case.dat:11: the tip at node 5 is on no street"),
        (ROUND.replace("COST\t300", "COST\t1\t2"), "1 sites, and 'DUMPING_COST' 2 costs"),
        (ROUND.rpartition("-30")[0], "cut off"),
        (DISTRICT.partition("DUMPING_SITES")[0], "'DUMPING_SITES' line is missing"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_in_a_benchmark_file_is_named(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(written(text))


@needs_shared
@pytest.mark.parametrize("name", ["Act-IF-TP-a", "Cen-IF-TP-b-18"])
def test_the_independent_checker_prices_a_real_round_as_we_do(cli, name):
    path = SHARED / f"benchmarks/tips/{name}.txt"
    assert cli("run", path, "--vehicles", 1, "--generations", 2, "--out", "run").status == 0
    assert cli("export", "run", "--format", "csv", "--out", ".").status == 0
    checker = [sys.executable, SHARED / "tools/check_tips.py", path, "routes.csv"]
    cost = json.loads(subprocess.check_output(checker))["cost"]
    assert cost == float(read_rows("run/front.csv")[0]["cost"])


@needs_shared
def test_check_prices_a_published_plan_as_published(cli):
    folder = SHARED / "benchmarks/tips"
    reply = cli("check", folder / "Act-IF-TP-a.txt", folder / "Act-IF-TP-a.routes.csv")
    assert "best cost 24300.796" in reply.out


def timed_town(fleet):
    streets = "from,to,cost (min),demand (kg),service_cost (s)\nD,A,10,600,90\nA,T,5,0,\n"
    folder = town("node,depot,tip,stop_cost (h)\nD,x,,\nT,,x,0.25\n", fleet)
    written(streets, "town/streets.csv")
    return read(folder)


@pytest.mark.parametrize(
    "shift", ["shift (s)\n1.2,6000", "shift (h:mm)\n1.2,1:40", "shift\n1.2,01:40:00"]
)
def test_amounts_are_converted_into_the_streets_units(shift):
    instance = timed_town(f"capacity (t),{shift}\n")
    assert (instance.fleet[0].capacity, instance.fleet[0].max_route_cost) == (1200, 100)
    assert (instance.tasks[0].service_cost, instance.tips[0].cost) == (1.5, 15)


def test_a_limit_that_cannot_be_converted_is_refused():
    with pytest.raises(InputError, match="max_route_cost is in km, but the costs are in min"):
        timed_town("capacity,shift (km)\n900,40\n")


def test_a_unit_that_the_streets_do_not_have_gets_a_warning():
    with pytest.warns(InputWarning, match="capacity is in t, but the demands state no unit"):
        read(town("node,depot\nD,x\n", "capacity (t)\n12\n"))
