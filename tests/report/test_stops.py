"""A vehicle's day from a map to the exports, and what `check` says of a damaged one."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import CASES, read_rows, written

POINTS = """\
name,lat,lon,depot,tip,stop_cost
Yard,0,0,yes,,
<Landfill>,0.001,0.0005,,yes,50
"""


@pytest.fixture
def day(cli):
    """A square of 111 m a side. The one truck needs two trips to a tip in mid-street."""
    points = written(POINTS, "points.csv")
    assert cli("convert", CASES / "square.osm", "--points", points, "--out", "town").status == 0
    written("name,count,capacity,start\n=Truck,1,300,Yard\n", "town/fleet.csv")
    assert cli("run", "town", "--generations", 3, "--out", "run").status == 0
    assert cli("export", "run", "--out", "out").status == 0
    return read_rows("out/routes.csv")


def test_the_route_sheet_has_each_stop_and_the_vehicle(day):
    tips = [row for row in day if row["action"] == "tip"]
    assert len(tips) >= 2
    assert {(row["name"], row["cost"], row["cumulative_load"]) for row in tips} == {
        ("<Landfill>", "50.0", "0.0")
    }
    assert max(float(row["cumulative_load"]) for row in day) <= 300
    assert {row["vehicle"] for row in day} == {"'=Truck"}
    assert day[-1]["cumulative_cost"] == read_rows("run/front.csv")[0]["cost"]


def test_the_maps_have_each_stop(day):
    features = json.loads(Path("out/routes.geojson").read_text())["features"]
    stops = [one["properties"] for one in features if one["properties"]["kind"] == "tip"]
    assert sum(stop["amount"] for stop in stops) == pytest.approx(444.8, abs=0.1)
    assert {stop["load_after"] for stop in stops} == {0}
    assert features[0]["properties"]["vehicle"] == "=Truck"
    names = ElementTree.parse("out/route-1.gpx").findall("{*}wpt/{*}name")
    assert [name.text for name in names] == ["Depot", *["Tip (<Landfill>)"] * len(stops)]
    assert "unloads" in Path("out/report.html").read_text()


def test_check_follows_the_route_sheet(cli, day):
    assert cli("check", "town", "out/routes.csv").status == 0
    lines = Path("out/routes.csv").read_text().splitlines()
    tips = [line for line in lines if ",tip," in line]
    for missed, fault in (
        (tips[0], "on its trip 1, over the capacity"),
        (tips[-1], "does not empty"),
    ):
        written("\n".join(line for line in lines if line != missed), "less.csv")
        reply = cli("check", "town", "less.csv")
        assert (reply.status, fault in reply.out) == (1, True)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (r'"after": \d+', '"after": 0', "over the capacity of 300 of =Truck"),
        (r'"after": \d+', '"after": 99', "its stops are out of order"),
        (r'"node": \d+', '"node": 1', "node 1 is no tip or refill"),
        ("=Truck", "Van", "the instance has no vehicle 'Van'"),
    ],
)
def test_check_names_a_damaged_day(cli, day, old, new, fault):
    written(re.sub(old, new, Path("run/plans.json").read_text()), "run/plans.json")
    reply = cli("check", "town", "run")
    assert (reply.status, fault in reply.out) == (1, True)


def test_check_holds_each_vehicle_to_its_own_rules(cli):
    assert cli("run", CASES / "two-trucks", "--generations", 3, "--out", "run").status == 0
    fleet = "name,count,capacity,start,max_route_cost\nlarge,1,10,D,20\nsmall,1,2,D,\n"
    reply = cli("check", CASES / "two-trucks", "run", "--fleet", written(fleet, "other.csv"))
    assert "over the max route cost of 20 of large" in reply.out
    assert "over the capacity of 2 of small" in reply.out
    written(Path("run/plans.json").read_text().replace("small", "large"), "run/plans.json")
    assert "2 routes for 1 vehicles" in cli("check", CASES / "two-trucks", "run").out


@pytest.mark.parametrize("flags", [(), ("--both-sides",)])
def test_convert_takes_several_depots_and_a_tip_at_one(cli, flags):
    rows = "name,lat,lon,depot,tip\nNorth,0.001,0.0004,yes,yes\nSouth,0,0.0005,yes,\n"
    words = "--points", written(rows, "points.csv"), "--out", "town", *flags
    assert "2 depots" in cli("convert", CASES / "square.osm", *words).out
    nodes = read_rows("town/nodes.csv")
    assert [(row["name"], row["tip"]) for row in nodes if row["depot"]] == [
        ("North", "yes"),
        ("South", ""),
    ]
    assert not any(row["required"] == "yes" for row in nodes)
    reply = cli("run", "town", "--capacity", 300, "--generations", 2, "--turn-costs", "u=banned")
    assert re.search(r"uses \d x (North|South)", reply.out)
