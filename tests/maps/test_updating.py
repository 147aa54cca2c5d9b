"""`convert --update`: a changed map keeps the ids, the typed values and the fleet."""

import json
import re
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from deap_mcgrp import read

from changing_town import DEPOT, as_layer, as_map, segments, versions
from support import CASES, read_rows, written

pytestmark = pytest.mark.filterwarnings("ignore::deap_mcgrp.InputWarning")

MAP = CASES / "files/shifted-ids/before.osm"
A, B, C, D, E, F = (0, 0), (0.001, 0), (0.002, 0), (0.003, 0), (0.001, 0.001), (0.002, 0.001)


def way(key, name, *line, **tags):
    return key, {"highway": "residential", "name": name, **tags}, list(line)


HIGH, MILL, PIER = way(1, "High", A, B, C, D), way(2, "Mill", B, E), way(3, "Pier", C, F)


@pytest.fixture
def convert(cli):
    def call(ways, out, *flags, write=as_layer, status=0):
        reply = cli("convert", write(ways, out), "--out", out, *flags)
        assert reply.status == status, reply.err
        return reply

    return call


def edit(path, change, **saving):
    table = pd.read_csv(path, dtype={"id": str})
    changed = change(table)
    (table if changed is None else changed).to_csv(path, index=False, **saving)


def by_id(path):
    return {row["id"]: row for row in read_rows(path)}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("write", "flags"),
    [(as_map, ()), (as_layer, ("--both-sides",)), (partial(as_layer, has_ids=True), ())],
)
def test_streets_that_are_still_there_keep_their_ids_and_nodes(convert, write, flags):
    before, after = versions(1, is_regular=True, is_named=False)
    convert(before, "old", "--depot", DEPOT, *flags, write=write)
    stored = contents("old")
    convert(after, "new", "--update", "old", *flags, write=write)
    convert(after, "fresh", "--depot", DEPOT, *flags, write=write)
    old, new, fresh = (read(name, capacity=999) for name in ("old", "new", "fresh"))
    places = [
        {task.id: set(segments(one, task)) for task in one.tasks} for one in (old, new, fresh)
    ]
    assert set().union(*places[1].values()) == set().union(*places[2].values())
    tasks = {task.id: task for task in new.tasks}
    for task in old.tasks:
        heirs = [key for key, own in places[1].items() if own & places[0][task.id]]
        assert sorted(heirs) in ([], [task.id], [f"{task.id}.1", f"{task.id}.2"])
        assert tasks.get(task.id, task) == task
    assert (new.depot, contents("old")) == (old.depot, stored)


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize("saving", [{}, {"sep": ";", "decimal": ","}])
def test_typed_values_and_the_fleet_are_kept(convert, has_record, saving):
    convert([HIGH, MILL], "old", "--depot", "0,0")
    if not has_record:
        Path("old/converted.json").unlink()

    def type_in(table):
        table["crew"] = ["-1", "Ann", "=Bo"]
        table.loc[table.id == "S2", "demand"] = 50.5
        table.loc[table.id == "S3", ["required", "name"]] = "no", "Mill Lane"

    edit("old/streets.csv", type_in, **saving)
    edit("old/nodes.csv", lambda table: table.assign(tip=["", "", "", "x"], gate="4711"), **saving)
    written("name,count,capacity,start\nvan,2,500,1\n", "old/fleet.csv")
    written("from,via,to,cost\n4,2,5,17\n", "old/turns.csv")
    reply = convert([PIER, MILL, HIGH], "new", "--update", "old")
    assert "1 new: Pier (S4)" in reply.out
    columns = "name", "demand", "required", "crew"
    assert {key: tuple(map(row.get, columns)) for key, row in by_id("new/streets.csv").items()} == {
        "S1": ("High", "111.195", "yes", "-1"),
        "S2.1": ("High", "25.25", "yes", "Ann"),
        "S2.2": ("High", "25.25", "yes", "Ann"),
        "S3": ("Mill Lane", "111.195", "no", "'=Bo"),
        "S4": ("Pier", "111.195", "yes", ""),
    }
    old, new = read("old"), read("new")
    assert (new.fleet, new.tips, new.depot) == (old.fleet, old.tips, old.depot)
    ((nodes, cost, _),) = new.turns
    assert ([new.coordinates[node] for node in nodes], cost) == ([C, B, E], 17)


@pytest.mark.parametrize("spelling", ["{}.0", "{:,}"])
def test_node_numbers_may_be_spelt_anew(cli, spelling):
    source = written(
        re.sub(r'(node id|ref)="', r"\g<0>7000000", MAP.read_text("utf-8")), "town.osm"
    )
    assert cli("convert", source, "--out", "old").status == 0
    edit("old/nodes.csv", lambda table: table.assign(demand=5))
    before = read("old", capacity=999)
    for name, columns in ("streets", ["from", "to"]), ("nodes", ["node"]):
        table = pd.read_csv(path := f"old/{name}.csv")
        table[columns] = table[columns].map(spelling.format)
        table.to_csv(path, index=False)
    assert cli("convert", source, "--update", "old", "--out", "new").status == 0
    assert replace(read("new", capacity=999), name="old") == before


def test_the_map_changes_what_the_planner_has_not(convert):
    convert([HIGH, MILL], "old", "--depot", "0,0")
    edit("old/streets.csv", lambda table: table.assign(name=["Top", "High", "Mill"]))
    ring = way(2, "Mill", B, (0.001, 0.00102), F, C, oneway="yes")
    convert([way(1, "Main", A, B, C, D), ring], "new", "--update", "old")
    streets = by_id("new/streets.csv")
    assert [streets[key]["name"] for key in ("S1", "S2.1", "S3")] == ["Top", "Main", "Mill"]
    assert streets["S3"]["oneway"] == "yes"
    listed = {(row["change"], row["id"], row["column"]) for row in read_rows("new/updates.csv")}
    assert listed >= {
        ("kept as yours, though the map differs", "S1", "name"),
        ("changed by the map", "S3", "oneway"),
        ("redrawn", "S3", "id"),
    }


def test_rows_that_were_added_deleted_or_turned_stay_so_through_two_updates(convert):
    ring = way(4, "Ring", E, F)
    convert([HIGH, MILL, PIER, ring, way(5, "Spur", A, (0, 0.001))], "old", "--depot", "0,0")

    def change(table):
        at = table.name == "Ring"
        table.loc[at, ["from", "to", "oneway"]] = [*table.loc[at, ["to", "from"]].iloc[0], "yes"]
        own = pd.DataFrame([{"id": "yard", "from": 1, "to": 99, "cost": 5, "demand": 2}])
        return pd.concat([table[table.name != "Spur"], own])

    edit("old/streets.csv", change)
    ways = [way(5, "Spur", (0, 0.001), A), way(4, "Ring", F, E), PIER, MILL, HIGH]
    assert "1 left out, as you had deleted it" in convert(ways, "new", "--update", "old").out
    convert(ways[::-1], "newer", "--update", "new")
    old, *others = (read(name, capacity=999) for name in ("old", "new", "newer"))
    assert all(sorted(one.tasks) == sorted(old.tasks) for one in others)


def test_the_id_of_a_street_that_is_gone_is_never_given_again(convert):
    convert([HIGH, MILL], "old", "--depot", "0,0", write=as_map)
    assert "1 gone: Mill (S2)" in convert([HIGH], "new", "--update", "old", write=as_map).out
    convert([HIGH, PIER], "newer", "--update", "new", write=as_map)
    assert by_id("newer/streets.csv").keys() == {"S1", "S3.1", "S3.2", "S4"}


def test_streets_that_were_joined_add_up_their_work(convert):
    convert([HIGH, MILL], "old", "--depot", "0,0")
    edit("old/streets.csv", lambda table: table.assign(demand=[3, 4, 5], crew=["a", "b", "c"]))
    reply = convert([way(1, "High", A, D)], "new", "--update", "old")
    (row,) = read_rows("new/streets.csv")
    assert (row["id"], float(row["demand"]), row["crew"]) == ("S2", 7, "b")
    assert "1 value that you typed could NOT BE KEPT" in reply.err


def test_points_keep_their_ids_and_typed_values(convert):
    bins = ["0.0001,0.0005,1\n", "-0.0001,0.0015,2\n", "0.0001,0.0025,3\n"]
    flags = "--both-sides", "--points", written("lat,lon,demand\n" + "".join(bins[:2]), "bins.csv")
    convert([HIGH], "old", "--depot", "0,0", *flags)
    edit("old/nodes.csv", lambda table: table.assign(demand=table.demand.replace(2, 20)))
    assert "it has points of --points" in convert([HIGH], "x", "--update", "old", status=2).err
    written("lat,lon,demand\n" + "".join(bins[:0:-1]), "bins.csv")
    convert([MILL, HIGH], "new", "--update", "old", *flags)
    points = {task.id: task.demand for task in read("new", capacity=999).tasks if not task.cost}
    assert points == {"P2": 20, "P3": 3}


def test_a_named_point_is_itself_when_a_closure_moves_it_far(convert):
    lane = way(4, "Lane", B, (0.001, 0.005))
    flags = "--points", written("name,lat,lon,demand\nSchool,0.005,0.001,1\n", "bins.csv")
    convert([HIGH, lane], "old", "--depot", "0,0", *flags)
    edit("old/nodes.csv", lambda table: table.assign(demand=table.demand.replace(1, 20)))
    convert([HIGH], "new", "--update", "old", *flags)
    assert by_id("new/nodes.csv")["P1"]["demand"] == "20"


def test_without_a_record_two_kerbs_may_become_one_street(convert):
    convert([HIGH, MILL], "old", "--depot", "0,0", "--both-sides")
    Path("old/converted.json").unlink()
    convert([HIGH, MILL], "new", "--update", "old")
    found = sorted((row["oneway"], row["demand"]) for row in read_rows("new/streets.csv"))
    assert found == [("no", "111.195"), ("no", "111.195"), ("no", "222.39")]


def test_without_a_record_the_map_still_decides_what_is_served(convert):
    convert([HIGH, MILL], "old", "--depot", "0,0")
    Path("old/converted.json").unlink()
    convert([HIGH, way(2, "Mill", B, E, highway="primary_link")], "new", "--update", "old")
    assert by_id("new/streets.csv")["S3"]["required"] == "no"


def test_an_update_from_the_same_map_changes_nothing(cli):
    source, flags = CASES / "district.osm", ("--both-sides", "--service-speed", 5)
    assert cli("convert", source, "--out", "old", *flags).status == 0
    reply = cli("convert", source, "--out", "new", "--update", "old", *flags)
    assert "no street has changed" in reply.out
    old, new = (read(name, capacity=999) for name in ("old", "new"))
    assert replace(new, name="old") == old


@pytest.mark.parametrize(
    ("ways", "flags", "cause"),
    [
        ([HIGH], ("--out", "old"), "the old town is left as it is"),
        ([HIGH], ("--cost", "time"), "its costs are in m, but these would be in s"),
        ([way(1, "Far", (0.01, 0.01), (0.01, 0.02))], (), "hardly any of its streets"),
    ],
)
def test_what_cannot_be_updated(convert, ways, flags, cause):
    convert([HIGH, MILL], "old")
    stored = contents("old")
    assert cause in convert(ways, "new", "--update", "old", *flags, status=2).err
    assert (contents("old"), Path("new").exists()) == (stored, False)


def test_a_stored_record_tells_typed_values_from_the_map_s(convert):
    shutil.copytree(CASES.parent / "converted-1", "old")
    convert([HIGH, way(2, "Millers Way", B, E)], "new", "--update", "old")
    row = by_id("new/streets.csv")["S3"]
    assert (row["name"], row["demand"]) == ("Millers Way", "7")
    written(json.dumps({"format": 1, "tables": {}}), "old/converted.json")
    assert "converted.json: damaged" in convert([HIGH], "x", "--update", "old", status=2).err
