"""The map's rules for a vehicle, and the account of the work that they take away."""

from pathlib import Path

import pytest

from deap_mcgrp import read
from deap_mcgrp.maps.access import Traveller

from support import CASES, ROOT, read_rows, written


def osm(*ways, node_tags=None):
    """A way is its nodes as (x, y) in thousandths of a degree, and then its tags."""
    places = list(dict.fromkeys(place for *line, _ in ways for place in line))

    marks = node_tags or {}

    def tags(own):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in own.items())

    lines = [
        f'<node id="{n}" lon="{x / 1000}" lat="{y / 1000}">{tags(marks.get((x, y), {}))}</node>'
        for n, (x, y) in enumerate(places, 1)
    ]
    for n, (*line, own) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{places.index(place) + 1}"/>' for place in line)
        lines.append(f'<way id="{n}">{refs}{tags({"highway": "residential"} | own)}</way>')
    return written("\n".join(["<osm>", *lines, "</osm>"]), "town.osm")


HOME = (0, 0), (6, 0), {"name": "Home"}


@pytest.mark.parametrize(
    ("tags", "is_open"),
    [
        ({"motor_vehicle:conditional": "no @ (weight > 7.5 t)"}, False),
        ({"hgv:conditional": "no @ (weight>30)"}, True),
        ({"hgv:conditional": "no @ (weight>7.5); yes @ delivery"}, True),
        ({"hgv:conditional": "no @ (weight>7.5 AND 22:00-06:00)"}, True),
        ({"hgv:conditional": "destination @ (weight>7.5)"}, True),
        ({"access": "no", "access:conditional": "yes @ (weight<3.5)"}, False),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ agricultural"}, False),
        ({"maxweight": "7.5", "maxweight:conditional": "18 @ delivery"}, False),
        ({"maxweight": "7.5", "maxweight:destination": "none"}, True),
        ({"highway": "pedestrian", "vehicle:conditional": "delivery @ (06:00-11:00)"}, True),
        ({"highway": "pedestrian"}, False),
    ],
)
def test_conditions_on_a_truck_of_26_tonnes(tags, is_open):
    verdict = Traveller("truck", 26).judge({"highway": "residential"} | tags)
    assert bool(verdict.direction) == is_open


@pytest.mark.parametrize(
    ("tags", "node", "reason", "detail"),
    [
        ({"access": "private"}, {}, "closed by access=private", "behind Lane, closed by access"),
        ({"maxheight": "3"}, {}, "closed by its limit maxheight=3", "behind Lane"),
        ({"oneway": "yes"}, {}, "cannot be left", "one-way streets allow no way"),
        ({"highway": "construction", "construction": "road"}, {}, "construction", "behind Lane"),
        ({}, {"maxweight": "3.5"}, None, "the node with maxweight=3.5"),
    ],
)
def test_a_street_and_what_lies_behind_it_are_accounted_for(cli, tags, node, reason, detail):
    ways = HOME, ((6, 0), (7, 0), {"name": "Lane"} | tags), ((7, 0), (10, 0), {"name": "Far"})
    flags = "--depot", "0,0", "--weight", 26, "--height", 4
    reply = cli("convert", osm(*ways, node_tags={(7, 0): node}), *flags)
    rows = {row["name"]: row for row in read_rows("town/dropped.csv")}
    assert detail in rows["Far"]["detail"]
    assert reason in rows["Lane"]["reason"] if reason else "Lane" not in rows
    share = 0.4 if reason else 0.3
    assert read("town", capacity=9999).lost_share == pytest.approx(share)
    assert f"{share:.1%} OF THE TOWN'S WORK" in reply.err


def test_every_run_on_the_town_and_its_report_tell_of_the_loss(cli):
    cli("convert", osm(HOME, ((6, 0), (8, 0), {"access": "private"})), "--depot", "0,0")
    reply = cli("run", "town", "--capacity", 9999, "--generations", 1, "--out", "run")
    assert "25.0% of the town's work" in reply.out.lower()
    assert "25.0% of the town's work" in reply.err.lower()
    assert cli("report", "run").status == 0
    assert "25.0% of the town" in Path("run/report.html").read_text().lower()


def test_a_depot_keeps_its_long_straight_street(cli):
    bent = [(x / 10, 1 + x % 2 / 100) for x in range(20)]
    cli("convert", osm(((0, 0), (3, 0), {"name": "Own"}), (*bent, {})), "--depot", "0,0")
    assert [row["name"] for row in read_rows("town/streets.csv")] == ["Own"]


def test_a_map_s_own_bins_are_points(cli):
    bins = {(2, 0): {"amenity": "waste_basket"}, (4, 0): {"amenity": "bench"}}
    town = osm(((0, 0), *bins, (6, 0), {}), node_tags=bins)
    flags = "--serve", "none", "--points", town, "--points-where", "amenity=waste_basket"
    assert "1 task," in cli("convert", town, "--depot", "0,0", *flags).out


def test_a_roundabout_is_no_median(cli):
    ring = (0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1), (0, 0), {"junction": "roundabout"}
    one_way = {"oneway": "yes", "name": "Main"}
    ways = ((-2, 0), (0, 0), one_way), ((0, 0.1), (-2, 0.1), one_way), ring
    cli("convert", osm(*ways, ((-2, 0.1), (-3, 0), (-2, 0), {})), "--depot", "0,0")
    assert not Path("town/turns.csv").exists()


def test_only_a_real_map_credits_openstreetmap(cli):
    for name, path in ("real", CASES / "square.osm"), ("made-up", ROOT / "examples" / "town.osm"):
        cli("convert", path, "--out", name)
        assert ("OpenStreetMap" in read(name, capacity=10**6).credit) == (name == "real")
