"""A start's routes keep their numbers, names and locks, from the table to the run folder."""

import json
import shutil
from pathlib import Path

import pytest

from deap_mcgrp import InputError, InputWarning, read, solve
from deap_mcgrp.formats.results.start_json import read_start
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.start import StartRoute
from deap_mcgrp.solving.finished_run import open_run
from deap_mcgrp.solving.start_sources import read_source
from deap_mcgrp.solving.starting import read_given

from support import CASES, written

TOWN = CASES / "locked"


def start(rows):
    return read_given(read_source(written(rows, "today.csv")), Network(read(TOWN))).start


@pytest.mark.parametrize(
    ("cells", "routes"),
    [
        (["7,", "3,", "7.0,"], [(7, "", 2), (3, "", 1)]),
        (["Red,", "1,", "RED,", "0,"], [(2, "Red", 2), (1, "", 1), (3, "0", 1)]),
        (["1,Red", "1,", "2,Blue", "2,Blue", "2,Red"], [(1, "Red", 2), (2, "Blue", 3)]),
        (["1,Red", "1,Red", "9,Red"], [(1, "Red", 2), (9, "", 1)]),
        (["1,Red", "1,Red", "2,Blue", "2,Blue", "red,Blue"], [(1, "Red", 3), (2, "Blue", 2)]),
        (["1,1", "5,2", "5,2"], [(1, "", 1), (5, "", 2)]),
        (["1,101", "2,102"], [(1, "101", 1), (2, "102", 1)]),
    ],
)
def test_numbers_and_names(cells, routes):
    tasks = (task.id for task in read(TOWN).tasks)
    rows = "".join(f"{cell},{task}\n" for cell, task in zip(cells, tasks, strict=False))
    found = start(f"route,route_name,id\n{rows}").routes
    assert [(route.number, route.name, len(route.tasks)) for route in found] == routes


def test_a_remark_under_the_table_leaves_its_order_alone():
    with pytest.warns(InputWarning, match="today.csv:4: rows without a step or a task"):
        (route,) = start("route,step,id\n1,2,east-1\n1,1,east-2\nChecked by Jo,,\n").routes
    assert route.tasks == ("east-2", "east-1")


def test_locks():
    rows = "1,3,east-1,,Order\n1,1,east-2,E2,order\n1,2,east-3,,TRUE\n1,4,west-1,,no\n"
    (route,) = start(f"route,step,id,from,locked\n{rows}1,5,west-2,,x\n1,6,west-3,,\n").routes
    assert route.locked == ("east-2", "east-3", "east-1", "west-2")
    assert route.in_order == (("east-2", "E2"), ("east-1", None))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,east-1,\n1,east-2,maybe\n", "today.csv:3: locked must be yes, order, no or blank"),
        ("1,east-1,\n2,east-1,yes\n", "today.csv:3: east-1 is locked to route 2, but line 2"),
    ],
)
def test_locks_that_make_no_sense(rows, cause):
    with pytest.raises(InputError, match=cause):
        start(f"route,id,locked\n{rows}")


def test_a_list_whose_order_is_locked_is_not_reordered():
    rows = "".join(f"1,{task},order\n" for task in ("east-1", "west-1", "east-2"))
    rows += "".join(f"2,{task},\n" for task in ("west-2", "east-3", "west-3"))
    plan = solve(
        read(TOWN), start=written(f"route,id,locked\n{rows}", "a.csv"), generations=0
    ).start
    assert [visit.task.id for visit in plan.routes[0].visits] == ["east-1", "west-1", "east-2"]


def test_rows_of_sums_are_no_tasks(cli):
    assert "best cost 92," in cli("check", TOWN, TOWN / "today-total.csv").out
    rows = "route,id,demand\nRed,east-1,1\nRed Total,,1\nBlue,west-1,1\n,,1\nGrand Total,,2\n"
    assert [route.tasks for route in start(rows).routes] == [("east-1",), ("west-1",)]


def test_a_run_folder_gives_its_start_back(cli):
    result = solve(read(TOWN), start=TOWN / "today-free.csv", generations=2)
    result.save("run")
    run = open_run(Path("run"))
    assert run.rules.start == start((TOWN / "today-free.csv").read_text())
    assert sorted(run.checked(0).labels) == sorted(result.plans[0].labels) == ["Blue", "Red"]
    assert (run.checked(0).changes, run.today.plan.changes) == (2, 0)
    assert cli("check", TOWN, "run").status == 0


def test_max_changes_needs_a_start_to_check_against(cli):
    reply = cli("check", TOWN, TOWN / "today-free.csv", "--max-changes", 1)
    assert (reply.status, "give them with --start" in reply.err) == (2, True)


def test_stored_starts_of_every_format_open(cli):
    shutil.copytree(CASES.parent / "start-1" / "run", "run")
    run = open_run(Path("run"))
    assert (run.rules.start, run.today.plan.cost, run.checked(0).labels) == (None, 92, ["1", "2"])
    assert cli("check", TOWN, "run").status == cli("export", "run").status == 0
    east = ("east-1", "east-2")
    assert read_start(CASES.parent / "start-2" / "start.json").routes == (
        StartRoute(7, "", (*east, "west-1"), east, (("east-1", "E"), ("east-2", None)), "truck"),
        StartRoute(3, "Blue", ("west-2", "west-3", "east-3"), ("west-2",), (), "truck"),
    )


@pytest.mark.parametrize("damage", [{"number": 3}, {"locked": ["x"]}, {"tasks": None}])
def test_a_damaged_start_is_refused(damage):
    stored = json.loads((CASES.parent / "start-2" / "start.json").read_text())
    stored["routes"][0] |= damage
    with pytest.raises(InputError, match=r"start\.json: damaged"):
        read_start(written(json.dumps(stored), "start.json"))
