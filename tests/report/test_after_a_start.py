"""What `export` writes after `--start`."""

import json
from pathlib import Path

from support import CASES, read_rows, written

TOWN = CASES / "locked"
TODAY = """\
route,route_name,step,id,locked
7,,1,east-2,order
7,,2,west-1,
7,,3,east-1,order
3,Blue,1,west-2,yes
3,Blue,2,east-3,
3,Blue,3,west-3,
"""


def run(cli, today, out="run"):
    reply = cli("run", TOWN, "--start", today, "--generations", 3, "--out", out)
    assert reply.status == 0, reply.err


def served(path, *columns):
    rows = (row for row in read_rows(path) if row["action"] == "serve")
    return [tuple(map(row.get, columns)) for row in rows]


def test_every_export_lists_the_changes(cli):
    run(cli, written(TODAY, "today.csv"))
    assert cli("export", "run", "--format", "html", "--out", "a").status == 0
    moves = [(row["id"], row["from_route"], row["to_route"]) for row in read_rows("a/changes.csv")]
    assert moves == [("east-3", "Blue", "7"), ("west-1", "7", "Blue")]
    assert cli("run", TOWN, "--generations", 1, "--out", "plain").status == 0
    reply = cli("export", "plain", "--format", "csv", "--out", "a")
    assert "changes.csv in it are not of this plan" in reply.err
    assert list(read_rows("a/routes.csv")[0])[-1] == "vehicle"


def test_today_s_routes_are_handed_out_as_they_are(cli):
    run(cli, written(TODAY, "today.csv"))
    assert "Today's plan: cost 132" in cli("export", "run", "--plan", "today").out
    columns = "route", "route_name", "id", "locked"
    assert served("run/plan-today/routes.csv", *columns) == [
        ("3", "Blue", "west-2", "yes"),
        ("3", "Blue", "east-3", ""),
        ("3", "Blue", "west-3", ""),
        ("7", "7", "east-2", "order"),
        ("7", "7", "west-1", ""),
        ("7", "7", "east-1", "order"),
    ]
    assert read_rows("run/plan-today/changes.csv") == []
    run(cli, "run/plan-today/routes.csv", "again")
    assert cli("export", "again", "--plan", "today").status == 0
    tables = (Path(folder, "plan-today/routes.csv").read_text() for folder in ("run", "again"))
    assert len(set(tables)) == 1


def test_a_run_without_a_start_has_no_plan_of_today(cli):
    assert cli("run", TOWN, "--generations", 1, "--out", "run").status == 0
    reply = cli("export", "run", "--plan", "today")
    assert (reply.status, "it had no --start" in reply.err) == (2, True)


def test_geojson_has_the_routes_numbers_and_names(cli):
    streets = "id,from,to,cost,demand\na,D,A,1,1\nb,D,B,1,1\n"
    flags = "--nodes", written("node,x,y,depot\nD,0,0,x\nA,1,0,\nB,0,1,\n", "nodes.csv")
    flags += "--start", written("route,route_name,id\n9,Red,a\n4,,b\n", "today.csv")
    cli(
        "run",
        written(streets, "town.csv"),
        *flags,
        "--capacity",
        1,
        "--generations",
        1,
        "--out",
        "run",
    )
    assert cli("export", "run", "--format", "geojson", "--out", ".").status == 0
    lines = [
        one["properties"] for one in json.loads(Path("routes.geojson").read_text())["features"]
    ]
    found = {line["tasks"][0]: (line["route"], line["route_name"]) for line in lines[:2]}
    assert found == {"a": (9, "Red"), "b": (4, "4")}
