"""Windows, breaks, limits of a day and further loads, from a town's tables to its plans."""

import json
import re
from itertools import product

import pytest

from deap_mcgrp import Duty, InputError, InputWarning, Kit, NoPlanError, Terms, read, solve
from deap_mcgrp.formats.text.times_of_day import seconds_of_day

from support import CASES, DAY, cheapest, needs_shared, read_rows, shared_tool, town_of, written

COSTS = {"school-hours": 38, "night-shift": 38, "tip-hours": 46, "lunch": 60, "two-loads": 46}
YARD = "node,depot\nD,yes\n"
TRUCK = "name,count,capacity\ntruck,1,10\n"


def town(streets, fleet=TRUCK, nodes=YARD):
    return read(town_of(streets=streets, nodes=nodes, fleet=fleet))


def first_plan(instance, **parameters):
    return solve(instance, generations=5, **parameters).plans[0]


@pytest.mark.parametrize("name", COSTS)
def test_the_small_towns(cli, name):
    assert cheapest(cli, CASES / "days" / name)[0] == COSTS[name]


@needs_shared
@pytest.mark.parametrize("name", [name for name in COSTS if name != "night-shift"])
def test_the_independent_checker_agrees_with_every_plan(cli, name):
    folder = CASES / "days" / name
    assert cli("run", folder, "--balance-of=time", "--generations=5", "--out=run").status == 0
    for row in read_rows("run/front.csv"):
        out = f"plan-{row['plan']}"
        assert cli("export", "run", "--plan", row["plan"], "--format=csv", "--out", out).status == 0
        found = json.loads(shared_tool("check_day.py", folder, f"{out}/routes.csv"))
        assert found["cost"] == float(row["cost"])
        assert found["balance_of_time"] == float(row["balance"])


@pytest.mark.parametrize(("opens", "closes"), [*product((0, 30, 55, 75), (0, 12, 200))])
def test_a_route_s_time_is_the_least_of_every_departure_and_every_minute_for_lunch(opens, closes):
    def home(clock, lunch):
        """Ten minutes out, twenty of work, and ten back."""
        work, has_rested = 0, False
        while work < 40:
            if clock == lunch and not 10 < work < 30:
                clock, has_rested = clock + 15, True
            elif work == 10 and clock > opens + closes:
                return None
            else:
                clock, work = clock + 1, work + (work != 10 or clock >= opens)
        return clock, has_rested

    times = [
        found[0] - start
        for start, lunch in product(range(150), (None, *range(45, 51)))
        if (found := home(start, lunch)) and (found[1] or found[0] <= 50 or start >= 50)
    ]
    tables = (
        "id,from,to,cost,demand\nroad,D,A,10,0\n",
        "name,capacity,break,break_earliest,break_latest\ntruck,1,15,45,50\n",
        "node,depot,demand,service_time,earliest,latest\nD,yes,,,,\n"
        f"A,,1,20,{opens},{opens + closes}\n",
    )
    if times:
        assert first_plan(town(*tables)).routes[0].time == min(times)
    else:
        with pytest.raises((InputError, NoPlanError), match=r"late|the clock"):
            first_plan(town(*tables))


def test_the_timetable_of_a_day():
    (route,) = first_plan(read(town_of(**DAY))).routes
    departure, slots, home, _, break_start = route.timetable
    assert (route.cost, route.time, departure, home) == (37, 359, 440, 799)
    assert slots[:2] == ((450, 450, 502), (502, 540, 588))
    assert 600 <= break_start <= 660


def test_deadheading_takes_the_cheapest_way_and_of_those_the_quickest():
    streets = "id,from,to,cost,time\nslow,D,A,5,50\nquick,D,A,5,20\ntoll,D,A,6,1\n"
    instance = town(streets, nodes="node,depot,demand\nD,yes,\nA,,1\n")
    (route,) = first_plan(instance, balance_of="time").routes
    assert (route.cost, route.time) == (10, 40)


@pytest.mark.parametrize(
    ("limit", "value", "routes"),
    [("max_time", 45, 2), ("max_time", 60, 1), ("max_load", 3, 2), ("max_tasks", 1, 2)],
)
def test_a_limit_of_the_day_takes_another_vehicle(limit, value, routes):
    streets = "id,from,to,cost,demand,service_time\nr,D,A,10,0,\nn,A,B,5,2,10\ns,A,C,5,2,10\n"
    plan = first_plan(town(streets, f"name,capacity,{limit}\ntruck,10,{value}\n"))
    assert len(plan.routes) == routes


def test_an_order_that_breaks_a_window_is_no_better_one():
    plan = first_plan(read(CASES / "days" / "school-hours"), padding=False)
    assert (plan.cost, plan.padding) == (38, 0)


def test_a_kit_keeps_the_clock():
    kit = Kit(read(CASES / "days" / "school-hours"))
    assert kit.plan(kit.anneal(kit.random_tour())).cost == 38
    with pytest.raises(InputError, match="use split"):
        kit.decode(kit.random_tour())


@pytest.mark.parametrize("name", ["school-hours", "two-loads"])
def test_the_thesis_refuses_what_it_cannot_keep(cli, name):
    reply = cli("run", CASES / "days" / name, "--algorithm=thesis")
    assert (reply.status, "thesis" in reply.err) == (2, True)


def test_a_failed_search_names_who_was_late():
    streets = "id,from,to,cost (min),demand,latest\nr,D,A,10,0,\nn,A,B,5,1,0:12\ns,A,C,6,1,0:12\n"
    with pytest.raises(NoPlanError, match=r"\bs\b.{0,30} 8 min"):
        first_plan(town(streets))


def test_check_finds_a_late_task_and_a_load_too_many(cli):
    rows = "route,id\n1,market\n1,school\n1,high-street\n"
    reply = cli("check", CASES / "days" / "school-hours", written(rows, "late.csv"))
    assert (reply.status, "high-street" in reply.out + reply.err) == (1, True)
    rows = "route,id\n1,glass\n1,cardboard\n1,paper\n"
    reply = cli("check", CASES / "days" / "two-loads", written(rows, "full.csv"))
    assert (reply.status, "volume" in reply.out + reply.err) == (1, True)


@pytest.mark.parametrize(
    "cell", ["19:30", "19:30:00", "7:30 pm", "7.30PM", "7:30 p.m.", "19h30", "1899-12-30 19:30:00"]
)
def test_times_of_day_as_people_write_them(cell):
    assert seconds_of_day(cell) == 19.5 * 3600


def test_a_spreadsheet_s_shares_of_a_day_are_times():
    with pytest.warns(InputWarning, match="shares of a day"):
        instance = town("id,from,to,cost (min),demand,earliest\nn,D,A,5,1,0.3125\n")
    assert instance.terms["n"].earliest == 450


def test_a_night_shift_passes_midnight():
    instance = read(CASES / "days" / "night-shift")
    assert instance.duties["truck"] == Duty(earliest=22 * 60, latest=30 * 60)
    assert instance.terms["school"] == Terms(earliest=1410, latest=1470, service_time=10)


def test_a_depot_s_hours_are_those_of_its_vehicles():
    nodes = "node,depot,earliest,latest\nD,yes,6:00,14:00\n"
    instance = town("id,from,to,cost (min),demand\nn,D,A,5,1\n", nodes=nodes)
    assert instance.duties["truck"] == Duty(earliest=360, latest=840)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("streets", ",,7:30", ",8:00,7:30", "streets.csv:3: the window is upside down"),
        ("streets", ",,7:30", ",,6:05", "streets.csv:3: .*cannot be reached in time.*5 min"),
        ("streets", "9:00,", "17:00,", "streets.csv:4: .*too late for the tips"),
        ("streets", "9:00,", "nine,", "streets.csv:4: .*earliest"),
        ("streets", "5,2,100", "5,9,100", "streets.csv:5: .*demand:volume 9, over the capacity"),
        ("streets", "5,2,100", "5,2,500", "streets.csv:5: .*over the max_time"),
        ("streets", "2,4,2,50", ",4,2,50", "streets.csv:3: .*time"),
        ("fleet", "10:00,11:00", "10:00,", "fleet.csv:2: a break needs break_latest"),
        ("fleet", "10:00,11:00", "11:00,10:00", "fleet.csv:2: the window is upside down"),
    ],
)
def test_what_cannot_be_is_refused_with_its_row(cli, table, old, new, message):
    reply = cli("run", town_of(**DAY | {table: DAY[table].replace(old, new)}))
    assert reply.status == 2
    assert re.search(message, reply.err), reply.err


def test_a_time_of_day_needs_the_town_s_unit():
    with pytest.raises(InputError, match=r"streets.csv:2: .*needs the town's unit of time"):
        town("id,from,to,cost,demand,latest\nn,D,A,5,1,7:30\n")


def test_a_load_without_a_capacity_is_told():
    with pytest.warns(InputWarning, match="volume"):
        first_plan(town("id,from,to,cost,demand,demand:volume\nn,D,A,5,1,2\n"))


def test_a_load_is_converted_to_its_first_unit():
    streets = "id,from,to,cost,demand,demand:weight (kg)\nn,D,A,5,1,900\n"
    instance = town(streets, "name,capacity,Capacity: Weight (t)\ntruck,1,1.5\n")
    assert instance.duties["truck"].capacities == {"weight": 1500}
