"""A start is read rightly after the town has changed, or after a planner has edited an export."""

import json
import shutil
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.matching.by_shape import overlaps
from deap_mcgrp.model.matching.outline import Outline
from deap_mcgrp.solving.start_sources import read_source
from deap_mcgrp.solving.starting import read_given

from changing_town import DEPOT, as_layer, as_map, misplaced, versions
from support import CASES, written

pytestmark = pytest.mark.filterwarnings("ignore::deap_mcgrp.InputWarning")
SHIFTED = CASES / "files" / "shifted-ids"


def given_by(source, network):
    return read_given(read_source(source), network)


def exported(cli, town, formats="csv,geojson"):
    result = solve(town, generations=0, population=4)
    result.save("run")
    assert cli("export", "run", "--format", formats, "--out", "export").status == 0
    return result.plans[0]


def before_and_after(cli, ways, write, *flags):
    for name, own in zip(("before", "after"), ways, strict=True):
        assert cli("convert", write(own, name), "--out", name, "--depot", DEPOT, *flags).status == 0
    before, after = (read(name, capacity=900) for name in ("before", "after"))
    plan = exported(cli, before)
    shutil.copy("export/routes.csv", "alone.csv")
    return before, plan, after


@pytest.mark.parametrize("is_regular", [False, True])
@pytest.mark.parametrize(
    ("write", "flags"),
    [
        (as_map, ()),
        (as_map, ("--both-sides", "--service-speed", 5)),
        (as_layer, ()),
        (partial(as_layer, has_ids=True), ("--both-sides",)),
    ],
)
def test_each_street_stays_with_its_crew(cli, write, flags, is_regular):
    before, plan, after = before_and_after(cli, versions(3, 4, is_regular), write, *flags)
    for source in "run", "export", "alone.csv":
        given = given_by(source, Network(after))
        assert misplaced(before, plan, after, given.start) == ([], [])
        assert {"gone", "new", "cut since"} <= {one.partition(",")[0] for one in given.findings}


def test_streets_that_all_look_alike_take_coordinates_to_tell(cli):
    ways = versions(0, is_regular=True, is_named=False)
    before, plan, after = before_and_after(cli, ways, as_layer)
    with pytest.raises(InputError, match=r"alone.csv:\d+: .* cannot be found safely"):
        given_by("alone.csv", Network(after))
    older = json.loads(Path("export/routes.geojson").read_text())
    for feature in older["features"]:
        feature["properties"].pop("spans", None)
    written(json.dumps(older), "export/routes.geojson")
    assert misplaced(before, plan, after, given_by("export", Network(after)).start) == ([], [])


def test_points_are_found_on_their_own_kerbs(cli):
    ways = versions(2, 4, is_regular=True)
    rows = [
        f"{0.002 + side * 0.0001},{x / 4000},{x // 1}\n"
        for x in (8.6, 9.5, 11.3)
        for side in (-1, 1)
    ]
    towns = []
    for name, own, listed in zip(("before", "after"), ways, (rows, rows[:0:-1]), strict=True):
        points = written("lat,lon,demand\n" + "".join(listed), "bins.csv")
        flags = "--points", points, "--both-sides", "--serve", "none", "--depot", DEPOT
        assert cli("convert", as_layer(own, name), "--out", name, *flags).status == 0
        towns.append(read(name, capacity=11))
    plan = exported(cli, towns[0])
    crews = {one.task.id: n for n, route in enumerate(plan.routes, 1) for one in route.visits}
    shutil.copy("export/routes.csv", "alone.csv")
    for source in "run", "export", "alone.csv":
        routes = given_by(source, Network(towns[1])).start.routes
        found = {task: route.number for route in routes for task in route.tasks}
        assert found == {f"P{n}": crews[f"P{7 - n}"] for n in range(1, 6)}


def test_a_closed_street_shifts_the_ids_but_not_the_crews(cli):
    cli("convert", SHIFTED / "after.osm", "--depot", "0,0", "--out", "town")
    words = "town", "--capacity", 560
    reply = cli(
        "run", *words, "--start", SHIFTED / "routes.csv", "--generations", 3, "--out", "run"
    )
    assert "gone, or no longer served: East Row (S5)" in reply.out
    assert "repaired" not in reply.out
    assert json.loads(Path("run/start.json").read_text())["plan"]["cost"] == 1556.8
    assert cli("check", *words, SHIFTED / "routes.csv").status == 1
    pd.read_csv(SHIFTED / "routes.csv").drop(columns=["from", "to"]).to_csv("ids.csv", index=False)
    reply = cli("run", *words, "--start", "ids.csv")
    assert (reply.status, "ids.csv:3: S8 is West Row now, not West Walk" in reply.err) == (2, True)


def test_joined_streets_go_where_a_lock_or_most_of_them_are():
    streets = "id,from,to,cost,demand,name\nS1,1,3,10,10,High\nS2,3,4,2,2,Low\n"
    network = Network(read(written(streets, "town.csv"), depot=1, capacity=99))

    def crews(*locks):
        rows = "1,S1,High,1,2,3,{}\n2,S2,High,2,3,7,{}\n1,S3,Low,3,4,2,\n".format(*locks)
        table = written(f"route,id,name,from,to,demand,locked\n{rows}", "today.csv")
        return [(route.tasks, route.locked) for route in given_by(table, network).start.routes]

    assert crews("", "") == [(("S2",), ()), (("S1",), ())]
    assert crews("yes", "") == [(("S1", "S2"), ("S1",))]
    with pytest.raises(InputError, match="but they are one street now, S1; unlock one"):
        crews("yes", "yes")


def test_a_street_is_found_when_redrawn_but_not_in_the_one_beside_it():
    def line(name, y, *xs):
        return Outline(name, "", tuple((x, y) for x in xs), is_directed=True)

    old = [line("east", 0, 0, 100), line("west", 6, 100, 0)]
    new = [line("east", 4, 0, 100), line("west", 10, 100, 0), line("slip road", -7, 0, 100)]
    assert [one[:3] for one in overlaps(old, new, False)] == [(0, 0, False), (1, 1, False)]


@pytest.mark.parametrize("is_sorted", [False, True])
def test_rows_that_a_planner_has_moved_are_fitted_into_their_new_route(cli, is_sorted):
    streets = "".join(f"{s}{n},{s}{n},{s}{n + 1},1,1\n" for s in "ew" for n in range(4))
    Path("town").mkdir()
    written(f"id,from,to,cost,demand\nE,D,e0,5,\nW,D,w0,5,\n{streets}", "town/streets.csv")
    written("node,depot,tip\nD,x,x\n", "town/nodes.csv")
    written("name,count,capacity\nlarge,1,8\nsmall,1,4\n", "town/fleet.csv")
    rows = "".join(
        f"{kind},{s}{n}\n" for kind, s in (("large", "e"), ("small", "w")) for n in range(4)
    )
    solve(read("town"), start=written(f"route,id\n{rows}", "a.csv"), generations=0).save("run")
    assert cli("export", "run", "--plan", "today", "--format", "csv", "--out", ".").status == 0
    table = pd.read_csv("routes.csv")
    table.loc[table.id.isin(["w2", "w3"]) & (table.action == "serve"), "route"] = 1
    table = table.sort_values(["route", "id"]) if is_sorted else table
    total = pd.DataFrame([{"route": "Total", "cost": table.cost.sum() + 0.0}])
    pd.concat([table, total]).to_csv("edited.csv", index=False, sep=";", decimal=",")
    reply = cli("check", "town", "edited.csv")
    assert (reply.status, "best cost 50," in reply.out) == (0, True), reply.out
    large, small = given_by("edited.csv", Network(read("town"))).start.routes
    assert (large.name, small.name, small.tasks) == ("large", "small", ("w0", "w1"))
    assert [task for task in large.tasks if task < "w"] == ["e0", "e1", "e2", "e3"]


def test_a_run_folder_hands_on_its_names_and_locks():
    town = read(CASES / "locked")
    solve(town, start=CASES / "locked" / "today.csv", generations=2).save("run")
    red, blue = given_by("run", Network(town)).start.routes
    assert (red.name, blue.name, sorted(red.locked)) == ("Red", "Blue", ["east-1", "west-1"])
    with pytest.raises(InputError, match="neither a run folder nor an export"):
        given_by(CASES / "locked", Network(town))


def test_the_share_of_changes_is_counted_from_the_routes_as_given(cli):
    town = written("id,from,to,cost,demand\na,1,2,1,1\nb,1,3,1,1\n", "streets.csv")
    start = written("route,id\nRed,a\nRed,b\n", "today.csv")
    reply = cli("run", town, "--depot", 1, "--capacity", 1, "--start", start, "--generations", 0)
    assert "as repaired, and 50% of the tasks change routes" in reply.out


def test_a_workbook_is_a_start(cli):
    import openpyxl

    town = read(CASES / "locked")
    exported(cli, town, "csv,xlsx")
    network = Network(town)
    start = given_by("export", network).start
    book = openpyxl.load_workbook("export/routes.xlsx")
    row = next(row for row in book["Table"].iter_rows() if row[2].value == "serve")
    row[0].value, moved = 2, row[3].value
    book.save("export/routes.xlsx")
    assert start.homes[moved] == [0]
    assert given_by("export/routes.xlsx", network).start.homes == start.homes | {moved: [1]}
    with pytest.raises(InputError, match=r"routes\.csv and routes\.xlsx in it differ"):
        given_by("export", network)
    del book["Table"]  # as it was released
    book.save("older.xlsx")
    assert given_by("older.xlsx", network).start == start
