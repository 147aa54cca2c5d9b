import json
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from deap_mcgrp import read
from deap_mcgrp.model.instances.limits import MOST

from support import CASES, OSM, SHARED, cheapest, needs_shared, read_rows, written


def converted(cli, *flags):
    reply = cli("convert", written(OSM, "town.osm"), "--depot", "0,0", *flags)
    assert reply.status == 0, reply.err
    return read("town/streets.csv", nodes="town/nodes.csv", capacity=1000), reply


def test_directions_classes_names_and_shapes(cli):
    instance, reply = converted(cli)
    assert [link[1:] for link in instance.links] == [
        (1, 2, 111.2, True),
        (1, 4, 111.2, True),
        (2, 3, 111.2, False),
        (3, 4, 111.2, False),
    ]
    assert [(task.id, task.demand) for task in instance.tasks] == [
        (f"S{n}", 111.195) for n in "134"
    ]
    assert (instance.depot, instance.names) == (1, {"S1": "Rue d'Été & Co", "S3": "=1+1"})
    assert instance.shapes["S1"] == ((0, 0), (0.0005, 0), (0.001, 0))
    assert read_rows("town/streets.csv")[2]["name"] == "'=1+1"
    dropped = {row["name"]: row["reason"] for row in read_rows("town/dropped.csv")}
    assert dropped == {
        "Way Out": "cannot be left",
        "Way In": "cannot be reached",
        "": "closed by access=private",
    }
    assert "Way Out: 1 stretch cannot be left" in reply.out


def test_time_demand_classes_and_points(cli):
    points = written("lat,lon,demand,name\n0.0001,0.0005,7,Bin\n0,0.00051,,\n", "points.csv")
    flags = "--cost time --demand-per-metre 0.5 --serve primary --points"
    instance, _ = converted(cli, *flags.split(), points)
    assert [task[1:6] for task in instance.tasks] == [
        (2, 3, 11.1, False, 55.598),
        (5, 5, 0, False, 7),
        (5, 5, 0, False, 0),
    ]
    assert instance.names["P1"] == "Bin"


def test_a_table_without_points_is_warned_of(cli):
    _, reply = converted(cli, "--points", written("lat,lon\n", "points.csv"))
    assert "points.csv: there are no points" in reply.err


@pytest.mark.parametrize(
    ("old", "new", "flags", "message"),
    [
        ("</osm>", "", "", "town.osm:18: not XML: no element found; the download was cut short"),
        ("osm>", "gpx>", "", "not an OpenStreetMap file"),
        ("<osm>", '<!DOCTYPE osm [<!ENTITY a "b">]><osm>', "", "defines entities"),
        ("highway", "waterway", "", "no drivable streets"),
        (
            'id="5" lat="0.0"',
            'id="5" lat="north"',
            "",
            "a damaged map: wrong format for coordinate: 'north'",
        ),
        ("", "", "--depot 40,8", "are latitude and longitude swapped"),
        ("", "", "--depot here", "must be like"),
        ("", "", "--serve residental", "did you mean 'residential'"),
    ],
)
def test_bad_maps_and_requests(cli, old, new, flags, message):
    reply = cli("convert", written(OSM.replace(old, new), "town.osm"), *flags.split())
    assert (reply.status, message in reply.err, Path("town").exists()) == (2, True, False)


def test_tables_are_never_overwritten(cli):
    converted(cli)
    assert "already exists" in cli("convert", "town.osm").err


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        ("square.osm", 444.8),
        ("overpass-geom.osm", 444.8),
        ("square.osm --both-sides", 889.6),
        ("district.osm --area district.geojson", 222.4),
        ("footway.osm", 667.2),
        ("footway.osm --mode foot", 444.8),
        ("snap.osm --points snap-points.csv --serve none", 222.4),
        ("ferry.osm", 667.2),
        ("kerb-bins.osm --points kerb-bins-points.csv --serve none --both-sides", 444.8),
        ("lines.geojson --depot 10,20", 19),
        ("lines-wkt.csv --depot 10,20", 19),
        ("square.osm --service-speed 4", 400.3),
    ],
)
def test_the_right_value_by_the_command_that_convert_prints(cli, words, cost):
    paths = (CASES / word if (CASES / word).is_file() else word for word in words.split())
    reply = cli("convert", "--depot", "0,0", *paths)
    command = reply.out.splitlines()[-1].replace(" X", " 9999")
    # These values allow U-turns.
    assert cheapest(cli, *command.replace("--turn-costs u=banned", "").split()[4:])[0] == cost


@pytest.mark.parametrize("side", ["right", "left"])
def test_a_bin_is_passed_on_its_own_side(cli, side):
    flags = "--points", CASES / "kerb-bins-points.csv", "--both-sides", "--drive-on", side
    cli("convert", CASES / "kerb-bins.osm", "--depot", "0,0", *flags)
    town = read("kerb-bins", capacity=999)
    north = next(task.start for task in town.tasks if task.id == "north")
    (onward,) = (end for start, end, _ in town.arcs() if start == north)
    assert town.coordinates[onward] == ((0, 0) if side == "right" else (0.002, 0))
    assert town.demand == pytest.approx(222.39 + 2, abs=0.01)


@pytest.mark.parametrize("tag", ['"bridge" v="yes"', '"tunnel" v="yes"', '"motorroad" v="yes"'])
def test_a_point_goes_only_where_a_crew_can_stop(cli, tag):
    text = (CASES / "snap.osm").read_text().replace('"name" v="Front Street"', tag)
    cli("convert", written(text, "town.osm"), "--points", CASES / "snap-points.csv")
    assert read("town", capacity=999).tasks[-1].start == 5


def test_a_district_is_cut_from_a_map_past_the_limits(cli, monkeypatch):
    monkeypatch.setitem(MOST, "streets", 30)
    nodes = "".join(
        f'<node id="{n + 1}" lat="0" lon="{n / 1000 + n**2 / 3000}"/>' for n in range(60)
    )
    way = '<way id="{0}"><nd ref="{0}"/><nd ref="{1}"/><tag k="highway" v="residential"/>'
    way += '<tag k="name" v="{0}"/></way>'
    ways = "".join(way.format(n, n + 1) for n in range(59, 0, -1))
    path = written(f"<osm>{nodes}{ways}</osm>", "town.osm")
    refusal = cli("convert", path)
    assert (refusal.status, "--area" in refusal.err) == (2, True)
    assert "within 3 km" in cli("convert", path, "--area", CASES / "district.geojson").err
    town = read("town", capacity=999)
    assert (len(town.links), len(town.tasks)) == (8, 1)


def allowed_steps(path):
    """Between neighbouring points of the map, read without the product."""
    root = ElementTree.parse(path).getroot()
    places = {n.get("id"): (float(n.get("lon")), float(n.get("lat"))) for n in root.iter("node")}
    steps = set()
    for way in root.iter("way"):
        tags = {tag.get("k"): tag.get("v") for tag in way.iter("tag")}
        oneway = tags.get("oneway", "yes" if tags.get("junction") == "roundabout" else "no")
        if tags["highway"] not in ("footway", "steps", "path", "pedestrian", "cycleway"):
            for one, other in pairwise(places.get(step.get("ref")) for step in way.iter("nd")):
                steps |= {"yes": {(one, other)}, "-1": {(other, one)}}.get(
                    oneway, {(one, other), (other, one)}
                )
    return steps


@needs_shared
@pytest.mark.parametrize("name", ["west-oakland", "monaco"])
def test_no_street_of_a_real_map_is_driven_the_wrong_way(cli, name):
    path = SHARED / "osm" / f"{name}.osm"
    assert cli("convert", path, "--out", ".").status == 0
    flags = "--nodes nodes.csv --capacity 20000 --vehicles 5 --use-all-vehicles --generations 2"
    assert cli("run", "streets.csv", *flags.split(), "--out", "run").status == 0
    assert cli("export", "run", "--plan", "evenest", "--out", "plan").status == 0
    features = json.loads(Path("plan/routes.geojson").read_text("utf-8"))["features"]
    lines = [one["geometry"]["coordinates"] for one in features if "cost" in one["properties"]]
    assert len(lines) == len(list(Path("plan").glob("*.gpx"))) == 5
    assert {step for line in lines for step in pairwise(map(tuple, line))} <= allowed_steps(path)
