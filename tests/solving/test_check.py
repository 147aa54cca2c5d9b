from pathlib import Path

import pytest

from support import NEARP, SOLUTION, written


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("35", "35", 0, "1 plan is correct; best cost 35, best balance 15"),
        ("(D 0,1,1)", "(D 0,9,9)", 0, "correct"),
        ("35", "34", 1, "the cost is given as 34, but is 35"),
        ("9 25", "8 25", 1, "route 2's load is given as 8, but is 9"),
        ("3,3,4", "3,4,3", 1, "route 2: one-way task A1 is served the wrong way"),
        ("2,1,2", "2,1,3", 1, "task E1 runs from 1 to 2, not from 1 to 3"),
        ("2,1,2", "7,1,2", 1, "the instance has no task #7"),
        ("2,1,2", "1,3,3", 1, "not served: E1"),
        ("2,1,2", "1,3,3", 1, "served more than once: N3"),
        ("1,3,3", "2,1,2", 1, "route 2 carries 11, over the capacity of 10"),
        ("\n2\n", "\n3\n", 2, "announces 3 routes, but lists 2"),
        ("3,3,4) (D 0,1,1)", "3,3", 2, "solution.txt:6: expected"),
        ("35", "1,235", 2, "solution.txt:1: '1,235' could mean 1235 or 1.235"),
        ("35", "1.235", 1, "the cost is given as 1.235"),
        ("120", "soon", 2, "solution.txt:3: expected a number, not 'soon'"),
        (SOLUTION, "hello", 2, "not a solution"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_solution_files(cli, old, new, status, message):
    reply = cli("check", written(NEARP), written(SOLUTION.replace(old, new), "solution.txt"))
    assert reply.status == status
    assert message in reply.out + reply.err


@pytest.mark.parametrize(
    "saved",
    [
        SOLUTION.encode("utf-8-sig"),
        SOLUTION.encode("utf-16"),
        ("Tournée du lundi\n\n" + SOLUTION).encode("cp1252"),
        SOLUTION.replace("\n", "\r"),
        SOLUTION.replace("\n", ",,\r\n\r\n"),
        SOLUTION.replace(" ", "\t").lower(),
        SOLUTION.replace(" ", ";").replace("35", "35,0").replace("120", "1,205"),
    ],
    ids=range(7),
)
def test_a_solution_as_people_save_it(cli, saved):
    assert cli("check", written(NEARP), written(saved, "solution.txt")).status == 0


def test_the_fleet_is_checked(cli):
    reply = cli("check", written(NEARP), written(SOLUTION, "solution.txt"), "--vehicles", 1)
    assert (reply.status, "2 routes for 1 vehicles" in reply.out) == (1, True)


def test_a_run_is_checked_against_its_own_fleet(cli):
    path = written(NEARP.replace("#Vehicles:\t2", "#Vehicles:\t1"))
    cli("run", path, "--vehicles", 2, "--generations", 1, "--out", "out")
    assert cli("check", path, "out").status == 0


@pytest.mark.parametrize(
    ("file", "old", "new", "status", "message"),
    [
        ("front.csv", "1,35,", "1,36,", 1, "front.csv:2: cost is given as 36, but is 35"),
        ("front.csv", "\n2,", "\n\n2,2\n2,", 1, "3 rows for 2 plans"),
        ("plans.json", '"balance": 15', '"balance": 5', 1, "plan 1: the balance is given as 5"),
        ("plans.json", '"id": "A1"', '"id": "A9"', 1, "no task A9"),
        ("plans.json", '"balance": 15', '"balance": null', 2, "a balance is no number"),
        ("plans.json", '"routes"', '"roots"', 2, "damaged: 'routes' is missing"),
        ("plans.json", "]}]}]}", "", 2, "damaged"),
        ("plans.json", '"format": 1', '"format": 9', 2, "format 9 is newer"),
    ],
)
def test_run_folders(cli, file, old, new, status, message):
    cli("run", written(NEARP), "--generations", 3, "--out", "out")
    path = Path("out", file)
    path.write_text(path.read_text().replace(old, new))
    reply = cli("check", "case.dat", "out")
    assert reply.status == status
    assert message in reply.out + reply.err
