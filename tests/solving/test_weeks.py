"""Several days in one search, from the tables to the exports."""

import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from deap import tools
from week_judge import evenly_spaced

from deap_mcgrp import InputError, InputWarning, Kit, Parameters, read, solve
from deap_mcgrp.formats.instances.instance_json import checksum
from deap_mcgrp.model.town.week import days_of, patterns_of

from support import CASES, SHARED, WEEK, read_rows, town_of, written

TWICE = CASES / "days" / "twice-a-week"
NAMES = "Mon,Tue,Wed,Thu"
TODAY = """route,id,day,locked
A,farm,Mon,
A,houses,Mon,{}
A,shops,Tue Thu,
A,market,tuesday,
A,market,4,
"""


def twice(**cells):
    """The small town, with other cells under frequency and days."""
    tables = {path.stem: path.read_text("utf-8") for path in TWICE.iterdir()}
    rows = [row.split(",") for row in tables["streets"].splitlines()]
    lines = (",".join([*row[:5], cells.get(row[0], ",".join(row[5:]))]) for row in rows)
    return town_of(**tables | {"streets": "\n".join(lines)})


def exported(cli, *words, formats="csv"):
    reply = cli("run", *words, "--generations", 6, "--out", "run")
    assert reply.status == 0, reply.err
    assert cli("export", "run", "--format", formats, "--out", "plan").status == 0
    return reply


def test_a_week_is_handed_out_by_day(cli):
    reply = exported(cli, TWICE, "--days", NAMES, formats="csv,sheets,xlsx,html")
    assert "cost 58 " in reply.out
    assert "Wed  no work" in reply.out
    calendar = {row["id"]: row["days"] for row in read_rows("plan/calendar.csv")}
    assert calendar.pop("houses") in ("Tue", "Thu")
    assert calendar == {"market": "Tue Thu", "shops": "Tue Thu", "farm": "Mon"}
    rows = read_rows("plan/routes.csv")
    assert list(rows[0])[-1] == "day"
    assert {(row["route"], row["day"]) for row in rows} == {("1", "1"), ("1", "2"), ("1", "4")}
    sheets = {path.name for path in Path("plan").glob("route-*")}
    assert sheets == {f"route-{day}-1.html" for day in ("Mon", "Tue", "Thu")}
    assert "All routes on Thu" in Path("plan/routes.html").read_text("utf-8")
    for result in "run", "plan/routes.csv", "plan/routes.xlsx":
        assert cli("check", TWICE, result, "--days", NAMES).status == 0


def test_the_days_may_be_given_to_read_or_to_solve():
    for instance, days in (read(TWICE, days=4), None), (read(TWICE), 4), (read(TWICE, days=5), 4):
        assert solve(instance, days=days, generations=6).plans[0].cost == 58


def test_without_days_the_columns_mean_nothing():
    town = read(twice(market="often,some days"), fleet=written("name,capacity\ntruck,9", "own.csv"))
    with pytest.warns(InputWarning, match="frequency and days are ignored without --days"):
        assert solve(town, generations=2).plans[0].cost == 34
    blank = twice(**dict.fromkeys(("market", "shops", "farm"), ","))
    assert checksum(town) == checksum(read(blank, fleet="own.csv"))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"market": "5,"}, ":3: .*frequency of 5 is above the 4 days"),
        ({"market": "0,"}, ":3: .*whole number from 1"),
        ({"market": "1.5,"}, ":3: .*whole number from 1"),
        ({"shops": "2,Tue Sat"}, ":4: .*'sat' is not one of the days"),
        ({"shops": "2,2 5"}, ":4: .*'5' is not one of the days"),
        ({"shops": "2,2 4; 1"}, ":4: .*pattern Mon has 1 day, but the frequency is 2"),
        ({"shops": "2,2 2"}, ":4: .*names a day twice"),
        ({"market": "4,", "houses": ",Tue", "farm": ",2"}, ":6: task farm does not fit on Tue"),
    ],
)
def test_bad_input_is_refused_with_its_row(cells, cause):
    with pytest.raises(InputError, match=f"streets.csv{cause}"):
        read(twice(**cells), days=NAMES)


@pytest.mark.parametrize(
    "cell", ["mon thu", "MONDAY, Thursday", "Mo/Th", "1 4", "1,4", "Mon. and Thurs.", "thu+mon"]
)
def test_ways_to_write_a_pattern(cell):
    for days in NAMES, "monday,tuesday,wednesday,thursday", "Mon-Thu", 4:
        assert patterns_of(days_of(days), "2.0", f"{cell}; 2-3") == ((1, 4), (2, 3))


def test_names_in_other_languages():
    assert patterns_of(days_of("Mo,Di,Mi"), None, "Dienstag; MI") == ((2,), (3,))


@pytest.mark.parametrize("days", [0, 32, 2.5, True, "", "Mon,monday", "1,3", "Mon,../x"])
def test_days_that_are_none(days):
    with pytest.raises(InputError, match="days must be a number from 1 to 31"):
        Parameters(days=days)


def test_evenly_spaced_patterns():
    for days, count in (one for one in product(range(1, 13), repeat=2) if one[1] <= one[0]):
        assert patterns_of(days_of(days), count, None) == (*evenly_spaced(days, count),)
    with pytest.raises(ValueError, match="limit of 2000"):
        patterns_of(days_of(31), 21, None)


def test_check_names_a_wrong_day(cli):
    table = written(TODAY.format("").replace("market,4", "market,Wed"), "routes.csv")
    reply = cli("check", TWICE, table, "--days", NAMES)
    assert reply.status == 1
    assert (
        "market is served on the days Tue Wed, but its patterns are Mon Wed, Tue Thu" in reply.out
    )
    reply = cli("check", TWICE, written(f"{TODAY.format('')}B,houses,Tue,", table), "--days", NAMES)
    assert "2 routes on Tue for 1 vehicles" in reply.out


def test_a_new_day_is_a_change(cli):
    exported(cli, TWICE, "--days", NAMES, "--start", written(TODAY.format(""), "today.csv"))
    (change,) = read_rows("plan/changes.csv")
    assert (change["id"], change["from_route"], change["to_route"]) == ("houses", "A", "A")
    assert (change["from_day"], change["to_day"]) in (("Mon", "Tue"), ("Mon", "Thu"))
    assert cli("check", TWICE, "run").status == 0


def test_a_lock_holds_the_day(cli):
    exported(cli, TWICE, "--days", NAMES, "--start", written(TODAY.format("yes"), "today.csv"))
    cheapest = read_rows("run/front.csv")[0]
    assert (cheapest["cost"], cheapest["changes"]) == ("78", "0")
    again = solve(read(TWICE, days=NAMES), start="plan", generations=4).plans[0]
    assert (again.cost, again.calendar["houses"]) == (78, [1])
    with pytest.raises(InputError, match="csv:2: farm is locked to the days Tue"):
        solve(read(TWICE, days=NAMES), start=written("route,id,day,locked\n1,farm,2,yes", "x.csv"))


@pytest.mark.parametrize(
    "table",
    [
        "id,days\nfarm,Mon\nhouses,Mon\nshops,Tue Thu\nmarket,Tue Thu",
        "route,id\nThu,shops\nThu,market\nnorth,farm\nnorth,houses\nsouth,market\nsouth,shops",
    ],
)
def test_a_calendar_or_routes_without_days_will_do_for_a_start(table):
    result = solve(read(TWICE, days=NAMES), start=written(table, "today.csv"), generations=4)
    assert (result.start.cost, result.start.changes, result.plans[0].cost) == (78, 0, 58)


def test_own_operators_and_the_kit_keep_the_patterns():
    town = read(TWICE, days=4)
    assert solve(town, mate=tools.cxOrdered, generations=6).plans[0].cost == 58
    kit = Kit(town)
    assert [task.id for task in kit.tasks].count("market") == 2
    assert kit.plan(kit.anneal(kit.random_tour())).calendar["shops"] == [2, 4]
    with pytest.raises(InputError, match="thesis cannot honour"):
        kit.decode(range(kit.size))
    with pytest.raises(InputError, match="thesis cannot honour days"):
        Parameters(algorithm="thesis", days=4)


@pytest.mark.skipif(
    not (SHARED / "benchmarks/weeks").is_dir(), reason="the public files are absent"
)
def test_a_public_week_agrees_with_the_checker(cli):
    path = SHARED / "benchmarks/weeks/Milano_020_4_0.geojson"
    exported(cli, path, "--objectives", "cost")
    subprocess.run([sys.executable, SHARED / "tools/as_town.py", path, "town"], check=True)
    words = sys.executable, SHARED / "tools/check_day.py", "town", "plan/routes.csv", "4"
    cost = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)["cost"]
    assert 562 <= cost == float(read_rows("run/front.csv")[0]["cost"]) < 600


def test_a_week_in_the_layout_of_the_public_ones():
    plan = solve(read(written(WEEK, "two.geojson")), generations=3, objectives="cost").plans[0]
    assert plan.calendar["N1"] == [1, 2]
    assert sorted((route.cost, route.time) for route in plan.routes) == [(7, 19), (8, 14)]
    with pytest.raises(InputError, match="'maxDuration' is missing"):
        read(written(WEEK.replace("maxDuration", "other"), "two.geojson"))
    with pytest.raises(InputError, match="service_time must be a number"):
        read(written(WEEK.replace('"service": 6.0', '"service": {}'), "two.geojson"))


def test_the_days_add_up_to_the_cost_with_fixed_costs(cli):
    streets = "id,from,to,cost,demand,frequency\nlane,D,A,3,1,2\n"
    fleet = "name,count,capacity,fixed_cost\ntruck,1,9,100\n"
    reply = exported(cli, town_of(streets=streets, fleet=fleet), "--depot", "D", "--days", 2)
    assert reply.out.count("1 route, 1 task, cost 106") == 2
    assert read_rows("run/front.csv")[0]["cost"] == "212"


def test_a_long_week_of_daily_work_has_a_plan_from_the_start():
    rows = "".join(f"{n},{n + 1},1,2,daily\n" for n in range(100))
    town = read(written(f"from,to,cost,demand,frequency\n{rows}", "x.csv"), depot=0, capacity=60)
    (plan,) = solve(town, days=20, generations=0, population=2, objectives="cost").plans
    assert all(days == list(range(1, 21)) for days in plan.calendar.values())


def test_a_fleet_may_be_larger_than_any_float():
    text = WEEK.replace('"numVehicles": 1', f'"numVehicles": {10**400}')
    assert solve(read(written(text, "two.geojson")), generations=3).plans
