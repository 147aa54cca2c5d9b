"""Towns whose ways are a matrix: a user's own, and those of the public formats."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from deap_mcgrp import InputError, read, solve

from support import (
    KIM,
    SHARED,
    SOLOMON,
    VRPLIB,
    cheapest,
    needs_shared,
    read_rows,
    shared_tool,
    town_of,
    written,
)

# The way from b home is dearer than by a, and is taken as it is.
MATRIX = "node (km),D,a,b\nD,0,1,7\na,1,0,2\nb,9,2,0\n"
TIMES = "node (min),b,a,D\nb,0,4,10\na,3,0,2\nD,8,2,0\n"
NODES = "node,depot,demand,latest\nD,yes,,\na,,1,0:05\nb,,1,\n"


def test_a_folder_with_matrices_is_a_town(cli):
    assert cheapest(cli, town_of(matrix=MATRIX, times=TIMES, nodes=NODES), "--capacity=2")[0] == 12
    open_all_day = town_of("open", matrix=MATRIX, nodes=NODES.replace("0:05", ""))
    assert cheapest(cli, open_all_day, "--capacity=2")[0] == 10


def test_its_plan_is_exported_and_checked_again(cli):
    town = town_of(matrix=MATRIX, times=TIMES, nodes=NODES)
    assert cli("run", town, "--capacity=2", "--generations=3", "--out=run").status == 0
    assert cli("export", "run", "--plan=1", "--out=out").status == 0
    assert cli("report", "run").status == 0
    assert read_rows("out/routes.csv")[-1]["end"] == "15"
    assert "best cost 12" in cli("check", town, "out/routes.csv", "--capacity=2").out


def test_frames_and_arrays_give_the_same_town():
    folder = town_of(matrix=MATRIX, times=TIMES, nodes=NODES)
    whole = read(folder, capacity=2)
    costs, times = (
        pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("matrix", "times")
    )
    framed = read(matrix=costs, times=times, nodes=pd.read_csv(folder / "nodes.csv"), capacity=2)
    assert (framed.matrix, framed.terms) == (whole.matrix, whole.terms)
    nodes = pd.DataFrame({"node": ["D", "a", "b"], "demand": [0, 1, 1]})
    bare = read(matrix=costs.to_numpy(), nodes=nodes, depot="D", capacity=2)
    assert solve(bare, generations=3).plans[0].cost == 10


def test_a_blank_is_no_way():
    town = town_of(matrix=MATRIX.replace("D,0,1,7", "D,0,1,"), nodes=NODES.replace("0:05", ""))
    assert [plan.cost for plan in solve(read(town, capacity=2), generations=3).plans] == [12]


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("matrix", "b,9,2,0\n", "b,9,2", "matrix.csv:4: 2 cells under 3 headings; is the file cut"),
        ("matrix", "b,9,2,0\n", "", "matrix.csv:1: these columns have no row: b"),
        ("matrix", "a,1,0,2", "a,1,0,-2", "matrix.csv:3: a way from a"),
        ("matrix", "a,1,0,2", "D,1,0,2", "matrix.csv:3: node 'D' has two rows"),
        ("times", "b", "c", "matrix.csv:4: node 'b' is not in .*times.csv"),
        ("times", "3,0,2", ",0,2", "times.csv: the way from a to b has no time"),
        ("nodes", "b,", "c,", "nodes.csv:4: .*c"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_line(table, old, new, message):
    tables = {"matrix": MATRIX, "times": TIMES, "nodes": NODES}
    with pytest.raises(InputError, match=message):
        read(town_of(**tables | {table: tables[table].replace(old, new)}), capacity=2)


def test_an_array_must_be_square():
    with pytest.raises(InputError, match="must be square"):
        read(matrix=np.ones((2, 3)), depot=0, capacity=1)


@pytest.mark.parametrize("text", [VRPLIB, SOLOMON])
def test_a_vrplib_solution_goes_out_and_comes_back(cli, text):
    path = written(text, "three.txt")
    assert cli("run", path, "--objectives=cost", "--generations=3", "--out=run").status == 0
    assert cli("export", "run", "--format=vrplib", "--out=out").status == 0
    (solution,) = Path("out").glob("*.sol")
    lines = solution.read_text().splitlines()
    assert (sorted(line[10:] for line in lines[:2]), lines[2]) == (["2 1", "3"], "Cost 14.8")
    assert cli("check", path, solution).status == 0
    start = written(solution.read_text(), "best.txt")
    assert cli("run", path, "--start", start, "--generations=0").status == 0
    for wrong in "Route #1: 1 2\nRoute #2: 3\n", "Route #1: 2 1\nRoute #2: 3\nCost 14\n":
        assert cli("check", path, written(wrong, "wrong.sol")).status == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DEPOT_SECTION", "RELEASE_TIME_SECTION", ":23: RELEASE_TIME_SECTION cannot be planned"),
        ("VRPTW", "VRPB", ":2: TYPE VRPB cannot be planned"),
        ("EUC_2D", "GEO", ":7: EDGE_WEIGHT_TYPE GEO cannot be planned"),
        ("2 9 12", "2 12 9", ":20: the window is upside down"),
        ("4 6\n", "", ":13: DEMAND_SECTION has 3 rows, not 4"),
    ],
)
def test_what_vrplib_says_and_we_cannot_is_refused_by_name(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(written(VRPLIB.replace(old, new), "three.vrp"))


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 1 0 3 2 3 0"),
        ("LOWER_ROW", "1 2 3"),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0"),
    ],
)
def test_listed_edge_weights(layout, weights):
    head = f"TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    assert read(written(head + weights)).matrix.costs.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_kim_s_day_has_a_tip_windows_and_lunch():
    (route,) = solve(read(written(KIM)), generations=3, vehicles=1).plans[0].routes
    assert (route.cost, len(route.stops)) == (6 * 4400, 2)
    assert 11 * 3600 <= route.timetable.break_start <= 12 * 3600


@needs_shared
@pytest.mark.parametrize(
    "file", ["windows/TWA20B_t.dat", "windows/TWe1_t.dat", "vrplib/RC204.vrp", "waste/102_stop.txt"]
)
def test_a_public_file_is_read_as_the_independent_tools_read_it(cli, file):
    path = SHARED / "benchmarks" / file
    assert cli("run", path, "--objectives=cost", "--generations=10", "--out=run").status == 0
    assert cli("export", "run", "--format=csv", "--out=out").status == 0
    shared_tool("as_town.py", path, "town")
    judged = json.loads(shared_tool("check_day.py", "town", "out/routes.csv"))
    assert judged["cost"] == pytest.approx(float(read_rows("run/front.csv")[0]["cost"]))
