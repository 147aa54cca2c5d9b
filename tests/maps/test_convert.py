import json
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from deap_mcgrp import read

from support import OSM, SHARED, needs_shared, read_rows, written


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
    assert dropped == {"Way Out": "cannot be left", "Way In": "cannot be reached"}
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
        ("</osm>", "", "", "town.osm:18: not XML"),
        ("osm>", "gpx>", "", "not an OpenStreetMap file"),
        ("<osm>", '<!DOCTYPE osm [<!ENTITY a "b">]><osm>', "", "defines entities"),
        ("highway", "waterway", "", "no drivable streets"),
        ('id="5" lat="0.0"', 'id="5" lat="north"', "", "node '5' lacks"),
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
