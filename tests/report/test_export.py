import json
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.model.plans.choice import knee
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route

from support import NEARP, NODES, STREETS, VILLAGE, random_instance, read_rows, written

GPX = "{http://www.topografix.com/GPX/1/1}"


@pytest.fixture
def town():
    """A run of the square, moved away from where it was made and from its tables."""
    streets, nodes = written(STREETS, "streets.csv"), written(NODES, "nodes.csv")
    solve(read(streets, depot="Yard", capacity=4, nodes=nodes), generations=3).save("made")
    streets.unlink()
    nodes.unlink()
    return Path("made").rename("moved")


@pytest.mark.parametrize("seed", range(6))
def test_the_route_sheet_drives_real_streets_and_adds_up(cli, seed):
    instance = random_instance(seed, 15)
    instance = replace(instance, tasks=[task._replace(service_cost=3) for task in instance.tasks])
    result = solve(instance, generations=1, service_cost=True)
    result.save("run")
    assert cli("export", "run", "--plan", "evenest", "--out", "out").status == 0
    arcs = {(link.id, str(start), str(end)): link.cost for start, end, link in instance.arcs()}
    sheet = groupby(read_rows("out/routes.csv"), lambda row: row["route"])
    for (_, rows), route in zip(sheet, result.plans[-1].routes, strict=True):
        rows, depot = list(rows), str(instance.depot)
        assert [depot, *(row["to"] for row in rows)] == [*(row["from"] for row in rows), depot]
        served = [row["id"] for row in rows if row["action"] == "serve"]
        assert served == [visit.task.id for visit in route.visits]
        driving = sum(arcs[r["id"], r["from"], r["to"]] for r in rows if r["id"].startswith("L"))
        assert driving + 3 * len(served) == route.cost == int(rows[-1]["cumulative_cost"])
        assert route.load == int(rows[-1]["cumulative_load"])
    assert cli("check", "run/instance.json", "out/solution.txt", "--service-cost").status == 0


def test_names_stay_text_in_every_format(cli, town):
    assert cli("export", town).status == 0
    out = town / "plan-1"
    cells = {cell for row in read_rows(out / "routes.csv") for cell in row.values()}
    assert {"'=1+1", "'@Pier", "'=HYPERLINK(1)", "<b>", "Rue d'Été & Co"} <= cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    tracks = [ElementTree.parse(path) for path in out.glob("*.gpx")]
    assert "Rue d'Été & Co" in [track.findtext(f"{GPX}trk/{GPX}desc") for track in tracks]
    assert "<img" not in (out / "report.html").read_text("utf-8")
    assert cli("check", town / "instance.json", out / "solution.txt").status == 0


def test_lines_follow_the_shapes_both_ways(cli):
    streets = written('from,to,cost,demand,geometry\na,b,1,1,"LINESTRING (8 50, 9 51, 8 52)"\n')
    solve(read(streets, depot="b", capacity=1), generations=1).save("run")
    cli("export", "run", "--out", ".")
    there_and_back = [[8, 52], [9, 51], [8, 50], [9, 51], [8, 52]]
    route = json.loads(Path("routes.geojson").read_text())["features"][0]
    assert route["geometry"] == {"type": "LineString", "coordinates": there_and_back}
    points = ElementTree.parse("route-1.gpx").iter(f"{GPX}trkpt")
    assert [[float(p.get("lon")), float(p.get("lat"))] for p in points] == there_and_back


def test_a_route_that_never_leaves_the_depot(cli):
    nodes = written("node,lat,lon,demand\na,50,8,1\n", "nodes.csv")
    instance = read(written("from,to,cost\na,b,1\n"), depot="a", capacity=1, nodes=nodes)
    solve(instance, generations=1).save("run")
    assert cli("export", "run", "--out", ".").status == 0
    route = json.loads(Path("routes.geojson").read_text())["features"][0]
    assert route["geometry"] == {"type": "LineString", "coordinates": [[8, 50], [8, 50]]}


def test_picking_a_plan(cli):
    result = solve(read(VILLAGE), generations=6)
    result.save("run")
    front = result.front
    even = front[(front.longest - front.shortest) <= 0.05 * front.cost / front.routes]
    for flags, number in [
        ([], 1),
        (["--plan", 3], 3),
        (["--plan", "Evenest"], len(front)),
        (["--max-imbalance", "5%"], even.plan.iloc[0]),
        (["--max-imbalance", 0.05], even.plan.iloc[0]),
    ]:
        assert cli("export", "run", "--format", "hgs", *flags).out.startswith(f"Plan {number} of")


def test_the_knee():
    points = [(100, 60), (104, 50), (110, 20), (130, 10), (160, 0)]
    plans = [Plan((Route((), (c + b) // 2, 0), Route((), (c - b) // 2, 0))) for c, b in points]
    assert [(plan.cost, plan.balance) for plan in plans] == points
    assert [knee(plans[:count]) for count in (1, 2, 5)] == [0, 0, 2]


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("run --plan 3", 2, "there is no plan '3'; choose 1 to 2"),
        ("run --max-imbalance 1%", 1, "the least imbalance is 4.08%"),
        ("run --max-imbalance 20", 2, "write 20%"),
        ("run --format gpx", 2, "node 1 has no coordinates"),
        ("run", 0, "no gpx is written"),
        (".", 2, "not a run folder"),
    ],
)
def test_what_cannot_be_exported(cli, flags, status, message):
    solve(read(written(NEARP)), generations=3).save("run")
    reply = cli("export", *flags.split())
    assert (reply.status, message in reply.err) == (status, True)


def test_a_damaged_plan_reaches_no_driver(cli, town):
    plans = town / "plans.json"
    plans.write_text(plans.read_text("utf-8").replace('"north"', '"south"'), "utf-8")
    for command in ("export", "report"):
        reply = cli(command, town)
        assert (reply.status, "plans.json: damaged" in reply.err) == (2, True)


def test_only_the_plans_that_are_written_need_be_sound(cli):
    solve(read(written(NEARP)), generations=3).save("run")
    content = json.loads((path := Path("run/plans.json")).read_text())
    content["plans"][1]["routes"][0]["load"] += 1
    path.write_text(json.dumps(content))
    assert cli("export", "run", "--format", "csv").status == 0
    for flags in ("--format", "csv", "--plan", 2), ("--format", "html"):
        reply = cli("export", "run", *flags)
        assert (reply.status, "damaged: plan 2: route 1's load" in reply.err) == (2, True)


def test_an_earlier_plan_s_track_is_removed_but_not_the_user_s(cli, town):
    cli("export", town, "--out", ".")
    Path("route-1.gpx").rename("route-3.gpx")
    written("<gpx/>", "route-4.gpx")
    cli("export", town, "--out", ".")
    assert sorted(path.stem[-1] for path in Path().glob("*.gpx")) == ["1", "2", "4"]


def test_another_plan_s_files_are_pointed_out(cli, town):
    cli("export", town, "--out", ".", "--format", "csv")
    assert cli("export", town, "--out", ".", "--format", "hgs").err == ""
    reply = cli("export", town, "--out", ".", "--format", "gpx", "--plan", "evenest")
    assert "routes.csv, solution.txt in it are not of this plan" in reply.err
