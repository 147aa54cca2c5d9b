"""The printed directions: their words, and whether a driver who has only them finds the route."""

import re
from pathlib import Path

import pytest

from deap_mcgrp import Guidance, InputError, InputWarning, Instance, Link, read
from deap_mcgrp.report.directions import figures

from driver import Driver, printed_steps
from support import CASES, FIXTURES, ROOT, SHARED, read_rows, written

# In thousandths of a degree, of 111 m. Nodes 1 to 4 are a roundabout, from its south.
PLACES = [(0, -0.2), (0.2, 0), (0, 0.2), (-0.2, 0), (0, -2), (2, 0), (0, 2), (-1, 0), (-1, -1)]
PLACES += [(-1, 1), (-2, 1), (-0.2, 3), (0.2, 3)]
WAYS = {
    (1, 2, 3, 4, 1): {"junction": "roundabout"},
    (5, 1): {"name": "Mill Lane"},
    (2, 6): {"ref": "B 85"},
    (3, 7): {"name": "Quay Road"},
    (4, 8): {},
    (9, 8, 10): {"highway": "service"},
    (10, 11): {"name": "Far Lane"},
    (7, 12): {"name": "The Prongs"},
    (7, 13): {"name": "The Prongs", "lit": "yes"},
}


def village():
    nodes = (
        f'<node id="{n}" lon="{x / 1000:.4f}" lat="{y / 1000:.4f}"/>'
        for n, (x, y) in enumerate(PLACES, 1)
    )
    ways = (
        f'<way id="{n}">'
        + "".join(f'<nd ref="{node}"/>' for node in way)
        + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in ({"highway": "residential"} | tags).items())
        + "</way>"
        for n, (way, tags) in enumerate(WAYS.items(), 1)
    )
    return written(f'<osm version="0.6">{"".join([*nodes, *ways])}</osm>', "village.osm")


def hand_out(cli, source, flags, rules=("--capacity", 9999)):
    assert cli("convert", source, "--out", "town", *flags).status == 0
    quickly = "--generations", 1, "--population", 4
    assert cli("run", "town", *rules, *quickly, "--out", "run").status == 0
    assert cli("export", "run", "--format", "sheets,csv", "--out", "out").status == 0


def said(cli, *flags):
    hand_out(cli, village(), ("--depot=-0.002,0", *flags))
    return [words for words, _ in printed_steps("out/route-1.html")]


def assert_a_driver_finds_every_route():
    driver, rows = Driver("town"), read_rows("out/routes.csv")
    for route in {row["route"] for row in rows}:
        planned = [row for row in rows if row["route"] == route and row["id"]]
        done = driver.follow(f"out/route-{route}.html")
        assert [key for key, _ in done] == [row["id"] for row in planned]
        for (_, is_served), row in zip(done, planned, strict=True):
            assert is_served in (None, row["action"] == "serve")


def test_a_round_in_words(cli):
    assert said(cli, "--serve-where", "name=Quay Road", "--both-sides", "--drive-on", "left") == [
        "Set out from the depot, on Mill Lane",
        "Head north and drive along Mill Lane as far as the roundabout, 200 m",
        "At the roundabout take the 2nd exit, for Quay Road, 65 m",
        "Leave the roundabout and serve Quay Road, left side, as far as The Prongs, 200 m",
        "Turn round and serve Quay Road, left side, as far as the roundabout, 200 m",
        "At the roundabout take the 2nd exit, for Mill Lane, 65 m",
        "Leave the roundabout and drive along Mill Lane as far as the depot, 200 m",
        "You are back at the depot: the route ends",
    ]


@pytest.mark.parametrize(
    ("served", "words"),
    [
        ("ref=B 85", "At the roundabout take the 1st exit, for B 85, 30 m"),
        (
            "name=Far Lane",
            "drive along the unnamed road towards Far Lane as far as the next junction",
        ),
        ("name=Far Lane", "Turn right and drive along the service road as far as Far Lane, 110 m"),
        ("lit=yes", "Go straight on (the right fork) and "),
    ],
)
def test_ways_that_a_name_does_not_tell(cli, served, words):
    assert words in "\n".join(said(cli, "--serve-where", served))


def said_of_lines(cli, lines):
    """Of one-way streets, in thousandths of a degree. The route serves Goal, and starts at 0 0."""
    rows = (
        f'"LINESTRING ({", ".join(f"{x / 1000} {y / 1000}" for x, y in line)})",{name},yes\n'
        for name, *line in lines
    )
    source = written("WKT,name,oneway\n" + "".join(rows), "lines.csv")
    hand_out(cli, source, ("--depot=0,0", "--serve-where", "name=Goal"))
    assert_a_driver_finds_every_route()
    return "\n".join(words for words, _ in printed_steps("out/route-1.html"))


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ([(-2, 2.3), (-2, 1.7)], "Turn left (the gentler of two) and"),
        ([(2, 1.7), (2, 2.3)], "Turn right (the sharper of two) and"),
        ([(0, 4), (-0.5, 4), (0.5, 4)], "Go straight on (the middle of three) and"),
        ([(-0.5, 0.5), (1, 3)], "Make a U-turn to the left and"),
        ([(-0.5, 0.5), (1, 3)], "as far as the next place where the road merges"),
        ([(-0.5, 4), (0.5, 4)], "as far as the next place where the road divides"),
        ([(-2, 2), (0, 4)], "as far as the next junction with another arm of the road"),
    ],
)
def test_a_road_that_meets_itself(cli, ends, words):
    lines = [("Main", (0, 0), (0, 2)), *(("Main", (0, 2), end) for end in ends)]
    lines += [("Back" if at else "Goal", end, (0, 0)) for at, end in enumerate(ends)]
    lines = [(name, a, (a[0] + 0.1, 1), b) if b == (0, 0) else (name, a, b) for name, a, b in lines]
    assert words in said_of_lines(cli, lines)


def test_a_street_that_loses_its_name_ends_there(cli):
    lines = [("Goal", (0, 0), (0, 9)), ("", (0, 9), (1, 10)), ("Back", (1, 10), (0, 0))]
    assert "as far as the place where its name ends, 1.0 km" in said_of_lines(cli, lines)


def test_a_bridge_is_no_junction(cli):
    lines = [("Goal", (0, 0), (0, 2)), ("Ramp", (0, 2), (1, 1)), ("Low Road", (1, 1), (-1, 1.1))]
    words = said_of_lines(cli, [*lines, ("Back", (-1, 1.1), (0, 0))])
    assert re.findall(r"(?:serve|along) (\w+).* cross (.+) with no junction", words) == [
        ("Goal", "Low Road"),
        ("Low", "Goal"),
    ]


def test_a_street_may_go_on_beyond_the_last_one(cli):
    lines = "WKT,name\n" + "".join(
        f'"LINESTRING ({line})",{name}\n'
        for name, line in (("Out", "0 0, 0.009 0"), ("In", "0 0, 0.002 0.001"))
    )
    hand_out(cli, written(lines, "lines.csv"), ["--depot=0,0"])
    words = "\n".join(words for words, _ in printed_steps("out/route-1.html"))
    assert dict(re.findall(r"(In|Out)\b.* as far as its end, [\d.]+ k?m(.*)", words)) == {
        "In": "",
        "Out": ". If the road goes on, go no further than this distance: the area ends there",
    }


def test_a_new_street_beside_an_equally_straight_one_is_a_fork(cli):
    lines = [("Main", (0, 0), (0, 5)), ("Main", (0, 5), (1, 9)), ("Goal", (0, 5), (-1, 9))]
    lines += [("Back", (-1, 9), (0, 0)), ("Back", (1, 9), (0, 0))]
    assert "Go straight on (the left fork) and serve Goal" in said_of_lines(cli, lines)


def test_walkers_walk(cli):
    assert "walk along" in "".join(said(cli, "--mode", "foot"))
    assert not re.search(
        "driv",
        Path("out/route-1.html").read_text("utf-8").split("<body>")[1].replace('"driven"', ""),
        re.I,
    )
    assert_a_driver_finds_every_route()


def test_bins_and_notes(cli):
    points = """\
name,lat,lon,tip,note
Bus stop,-0.0015,0.00002,,Key under the lid
School,-0.001,0.00002,,
Quarry,0,0.002,yes,Weigh in
"""
    flags = "--points", written(points, "points.csv"), "--serve", "none", "--both-sides"
    said(cli, *flags)
    words, boxes = printed_steps("out/route-1.html")[1]
    assert words == "Head north and serve 2 points along Mill Lane as far as the roundabout, 200 m"
    assert boxes == [
        "Bus stop, after 55 m, on the right Note: Key under the lid",
        "School, after 110 m, on the right",
    ]
    page = Path("out/route-1.html").read_text("utf-8")
    assert re.search("Empty at <b>Quarry</b></p><em>Note: Weigh in", page)
    assert page.count('type="checkbox"') == 2


def test_a_heap_of_bins_gets_several_lines(cli):
    heap = written("lat,lon\n" + "-0.001,0\n" * 25, "points.csv")
    assert said(cli, "--points", heap, "--serve", "none")[2:5] == [
        "Serve 12 more points at the same spot",
        "Serve 1 more point at the same spot",
        "Turn round and drive along Mill Lane as far as the depot, 110 m",
    ]


def test_a_driver_finds_the_routes_of_the_made_up_town(cli):
    bins = "lat,lon,demand\n50.0013,-19.998,9\n50.0027,-19.992,9\n50.0027,-19.992,9\n"
    points = "--points", ROOT / "examples/sites.csv", "--points", written(bins, "bins.csv")
    rules = "--capacity", 6000, "--turn-costs", "u=banned"
    hand_out(cli, ROOT / "examples/town.osm", (*points, "--both-sides"), rules)
    assert_a_driver_finds_every_route()


def test_a_driver_finds_the_routes_of_monaco(cli):
    if not (source := SHARED / "osm/monaco.osm").exists():
        pytest.skip("the map of Monaco is not here")
    hand_out(cli, source, (), ("--capacity", 20000))
    assert_a_driver_finds_every_route()


def test_a_layer_s_notes_and_numbers_reach_the_town(cli):
    lines = (
        'WKT,Ref,Notes\n"LINESTRING (0 0, 0.001 0)",A 1,=Dog\n"LINESTRING (0 0, 0 0.001)",,NULL\n'
    )
    assert cli("convert", written(lines, "lines.csv"), "--out", "town").status == 0
    assert read("town", capacity=999).guidance == Guidance({"S1": "=Dog"}, {"S1": "A 1"})


def test_a_town_without_any_gets_no_more_columns(cli):
    assert cli("convert", CASES / "square.osm", "--out", "town").status == 0
    assert list(read_rows("town/streets.csv")[0])[-3:] == ["demand_unit", "time", "time_unit"]
    assert list(read_rows("town/nodes.csv")[0])[-1] == "stop_cost"


def test_a_mode_that_is_not_of_all_streets_is_pointed_out():
    streets = written("from,to,cost,demand,mode\na,b,1,1,Walk\nb,c,1,1,car\n", "streets.csv")
    with pytest.warns(InputWarning, match=r"streets.csv:3: the mode is 'car' here"):
        assert not read(streets, depot="a", capacity=2).guidance.on_foot


def test_a_side_is_seen_from_the_start_of_its_street(cli):
    streets = "from,to,cost,demand,oneway,side,note\nb,a,1,1,no,Left,Dog\nb,a,1,0,yes,north,\n"
    with pytest.warns(InputWarning, match=r"streets.csv:3: the side 'north' is not left, right"):
        read(written(streets, "streets.csv"), depot="a", capacity=1)
    streets = (
        "from,to,cost,demand,oneway,side,note\nb,a,1,1,no,Left,Dog\nb,c,0,0,yes,,\nc,a,0,0,yes,,\n"
    )
    rules = "--depot", "a", "--capacity", 1, "--generations", 1
    assert cli("run", written(streets, "streets.csv"), *rules, "--out", "run").status == 0
    assert cli("export", "run", "--format", "sheets", "--out", ".").status == 0
    assert printed_steps("route-1.html")[1][0] == "Serve S1, right side, as far as b"
    assert "Note: Dog" in Path("route-1.html").read_text("utf-8")


@pytest.mark.parametrize(
    "guidance", ["left", Guidance(notes={"a": 1}), Guidance(sides={"a": "up"})]
)
def test_bad_guidance_is_refused(guidance):
    with pytest.raises(InputError, match=r"guidance must|a side must"):
        Instance("town", 1, 1, links=[Link("a", 1, 2, 1, True)], guidance=guidance)


@pytest.mark.parametrize(
    ("amount", "unit", "capacity", "text"),
    [
        (1334.186, "kg", 9000, "1,330 kg"),
        (2.3456, "t", 9, "2.35 t"),
        (1334.186, "m", 9000, "15%"),
        (3, "", 4, "75%"),
        (347, "m", 0, "350 m"),
        (0.996, "km", 0, "1.0 km"),
        (1.2, "m", 0, "5 m"),
        (7170, "s", 0, "2 h 00 min"),
    ],
)
def test_figures_are_rounded_as_a_person_would(amount, unit, capacity, text):
    assert figures.load(amount, unit, capacity) == text


def test_stored_guidance_is_read_whole():
    assert read(FIXTURES.with_name("format-5") / "run/instance.json").guidance == Guidance(
        notes={"a": "Dog at number 3", "NS": "Key under the lid"},
        refs={"d": "B 85"},
        kinds={"b": "roundabout", "c": "roundabout"},
        sides={"a": "left"},
        depot_names={"D": "Yard"},
        site_notes={"D": "Gate code 12", "T": "Weigh in"},
        on_foot=True,
    )
