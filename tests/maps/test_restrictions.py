"""Restrictions and barriers, from the map to the tracks that are driven."""

import shlex
from collections import defaultdict
from itertools import groupby, pairwise
from pathlib import Path
from xml.etree import ElementTree

import osmium
import pytest

from support import CASES, SHARED, cheapest, needs_shared, read_rows, written

NO_U_TURNS = "--turn-costs", "u=banned"


def converted(cli, source, *flags):
    reply = cli("convert", source, "--out", "town", *flags)
    assert reply.status == 0, reply.err
    return reply


@pytest.mark.parametrize(
    ("name", "flags", "cost"),
    [
        ("banned-turn.osm", (), 667.2),
        ("bollard.osm", (), 889.6),
        (
            "kerb-bins.osm",
            ("--points", CASES / "kerb-bins-points.csv", "--serve", "none", "--both-sides"),
            444.8,
        ),
    ],
)
def test_cases(cli, name, flags, cost):
    assert "--turn-costs u=banned" in converted(cli, CASES / name, "--depot", "0,0", *flags).out
    found, _ = cheapest(cli, "town", "--capacity", 9999, *NO_U_TURNS)
    assert found == pytest.approx(cost, abs=0.25)


def grid(extra="", node_tags=""):
    """Node 11 is at the south-west. The way 1112 joins the nodes 11 and 12."""
    nodes = [10 * y + x for y in (1, 2, 3) for x in (1, 2, 3)]
    rows = [
        f'<node id="{n}" lat="{n // 10 / 1000}" lon="{n % 10 / 1000}">'
        f"{node_tags * (n == 22)}</node>"
        for n in nodes
    ]
    rows += [
        f'<way id="{a}{b}"><nd ref="{a}"/><nd ref="{b}"/>{tags(highway="road", name=a * b)}</way>'
        for a in nodes
        for b in (a + 1, a + 10)
        if b in nodes
    ]
    return written("\n".join(['<osm version="0.6">', *rows, extra, "</osm>"]), "grid.osm")


def tags(**values):
    return "".join(f'<tag k="{k.replace("__", ":")}" v="{v}"/>' for k, v in values.items())


def relation(start, vias, end, **values):
    members = [("way", start, "from"), ("way", end, "to")]
    members += [("way" if via > 99 else "node", via, "via") for via in vias]
    rows = (f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
    return f'<relation id="1">{"".join(rows)}{tags(**{"type": "restriction"} | values)}</relation>'


def bans():
    rows = read_rows("town/turns.csv") if Path("town/turns.csv").exists() else []
    return {f"{row['from']} {row['via']} {row['to']}" for row in rows if row["cost"] == "banned"}


LEFT = {"12 22 21"}


@pytest.mark.parametrize(
    ("values", "mode", "expected"),
    [
        ({"restriction": "no_left_turn"}, "car", LEFT),
        ({"restriction": "only_left_turn"}, "car", {"12 22 12", "12 22 23", "12 22 32"}),
        ({"restriction": "no_left_turn"}, "foot", set()),
        ({"restriction": "no_right_turn_on_red"}, "car", set()),
        ({"restriction": "no_left_turn", "except": "psv;hgv"}, "car", LEFT),
        ({"restriction": "no_left_turn", "except": "psv;hgv"}, "truck", set()),
        ({"restriction": "no_left_turn", "except": "motorcar"}, "truck", LEFT),
        ({"restriction__hgv": "no_left_turn"}, "truck", LEFT),
        ({"restriction__hgv": "no_left_turn"}, "car", set()),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, "car", set()),
        ({"restriction__conditional": "no_left_turn @ (Mo-Fr 07:00-09:00)"}, "car", LEFT),
    ],
)
def test_who_is_bound(cli, values, mode, expected):
    reply = converted(cli, grid(relation(1222, [22], 2122, **values)), "--mode", mode)
    assert bans() == expected
    assert ("1 conditional restriction" in reply.out) == ("restriction__conditional" in values)


@pytest.mark.parametrize(
    ("vias", "end", "kind", "expected"),
    [
        ([1222], 2122, "no_u_turn", {"11 12 21"}),
        ([2232, 1222], 3132, "no_u_turn", {"11 12 31"}),
        ([1222], 2122, "only_u_turn", {f"11 12 {end}" for end in (11, 13, 12, 23, 32)}),
    ],
)
def test_a_restriction_via_ways(cli, vias, end, kind, expected):
    converted(cli, grid(relation(1112, vias, end, restriction=kind)))
    assert bans() == expected
    assert cheapest(cli, "town", "--capacity", 9999, *NO_U_TURNS)[0] > 0


@pytest.mark.parametrize("members", [(1222, [22], 9999), (1222, [33], 2122), (1222, [], 2122)])
def test_a_broken_relation_is_counted(cli, members):
    reply = converted(cli, grid(relation(*members, restriction="no_left_turn")))
    assert ("1 broken restriction passed over" in reply.out, bans()) == (True, set())


@pytest.mark.parametrize(
    ("values", "mode", "is_closed"),
    [
        ({"barrier": "bollard"}, "car", True),
        ({"barrier": "bollard"}, "foot", False),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, "car", False),
        ({"barrier": "gate"}, "car", False),
        ({"barrier": "gate", "locked": "yes"}, "foot", True),
        ({"barrier": "lift_gate", "access": "private"}, "car", True),
        ({"barrier": "lift_gate", "hgv": "no"}, "truck", True),
    ],
)
def test_a_barrier_closes_the_way_through(cli, values, mode, is_closed):
    converted(cli, grid(node_tags=tags(**values)), "--mode", mode)
    middles = [row for row in read_rows("town/nodes.csv") if row["lat"] == row["lon"] == "0.002"]
    assert len(middles) == (4 if is_closed else 1)


def test_a_turning_circle_allows_the_u_turn(cli):
    converted(cli, grid(node_tags=tags(highway="turning_circle")))
    rows = read_rows("town/turns.csv")
    assert [(row["via"], row["from"] == row["to"], row["cost"]) for row in rows] == 4 * [
        ("22", True, "allowed")
    ]


def test_a_street_that_bans_cut_off_is_listed(cli):
    spur = '<node id="99" lat="0" lon="0"/><way id="5"><nd ref="11"/><nd ref="99"/>'
    spur += f"{tags(highway='road')}</way>"
    entry = relation(1112, [11], 5, restriction="no_entry")
    entry = entry.replace("<member", '<member type="way" ref="1121" role="from"/><member', 1)
    points = written("lat,lon\n0.0001,0.0001\n", "bins.csv")
    converted(cli, grid(spur + entry), "--depot", "0.002,0.002", "--points", points)
    street, point = read_rows("town/dropped.csv")
    assert (street["reason"], point["id"]) == ("cut off by banned turns", "P1")
    assert "banned turns" in point["reason"]
    assert cheapest(cli, "town", "--capacity", 9999, *NO_U_TURNS)[0] > 0


class RawMap:
    """What a car may do, read from the file by nothing of ours."""

    def __init__(self, path):
        self.at, self.onward, self.blocks, self.circles = {}, defaultdict(set), set(), set()
        self.bans, self.ways = set(), {}
        for item in osmium.FileProcessor(str(path)):
            (self._node if item.is_node() else self._way if item.is_way() else self._rule)(item)

    def _node(self, node):
        self.at[node.id] = place = round(node.lat, 7), round(node.lon, 7)
        is_shut = node.tags.get("barrier") in ("bollard", "block", "cycle_barrier", "chain")
        if is_shut or ("barrier" in node.tags and node.tags.get("access") in ("no", "private")):
            self.blocks.add(place)
        if node.tags.get("highway") in ("turning_circle", "turning_loop", "mini_roundabout"):
            self.circles.add(place)

    def _way(self, way):
        self.ways[way.id] = line = [self.at[step.ref] for step in way.nodes if step.ref in self.at]
        if "highway" in way.tags:
            oneway = way.tags.get("oneway", "yes" * (way.tags.get("junction") == "roundabout"))
            for start, end in pairwise(line):
                self.onward[start] |= {end} if oneway != "-1" else set()
                self.onward[end] |= {start} if oneway != "yes" else set()

    def _rule(self, rule):
        roles = {member.role: member for member in rule.members}
        kind = rule.tags.get("restriction", "")
        if not kind or roles.keys() < {"from", "via", "to"} or roles["via"].type != "n":
            return
        via, lines = self.at.get(roles["via"].ref), [roles[end].ref for end in ("from", "to")]
        if all(via in self.ways.get(line, ()) for line in lines):
            before, after = (self.ways[n][1 if self.ways[n][0] == via else -2] for n in lines)
            afters = self.onward[via] - {after} if kind.startswith("only") else {after}
            self.bans |= {(before, via, place) for place in afters}


@needs_shared
def test_the_tracks_of_a_real_map_are_legal(cli):
    raw = RawMap(source := SHARED / "osm" / "north-bayreuth.osm.pbf")
    command = converted(cli, source).out.splitlines()[-1].replace(" X", " 40000")
    words = shlex.split(command)[4:]
    assert cli("run", *words, "--generations", 1, "--population", 8, "--out", "run").status == 0
    assert cli("export", "run", "--format", "gpx", "--out", "out").status == 0
    exits = defaultdict(set)  # by the streets that were kept
    for row in read_rows("town/streets.csv"):
        pairs = (pair.split() for pair in row["geometry"].strip("LINESTRG ()").split(","))
        line = [(float(lat), float(lon)) for lon, lat in pairs]
        for start, end in pairwise(line):
            exits[start].add(end)
            exits[end] |= {start} if row["oneway"] == "no" else set()
    steps = 0
    for path in Path("out").rglob("*.gpx"):
        for track in ElementTree.parse(path).iterfind(".//{*}trk"):
            points = track.iterfind(".//{*}trkpt")
            places = ((float(one.get("lat")), float(one.get("lon"))) for one in points)
            line = [place for place, _ in groupby(places)]
            assert all(end in raw.onward[start] for start, end in pairwise(line))
            for before, via, after in zip(line, line[1:], line[2:], strict=False):
                steps += 1
                assert (before, via, after) not in raw.bans
                assert before == after or via not in raw.blocks
                if before == after and via not in raw.circles | raw.blocks:
                    assert all((before, via, to) in raw.bans for to in exits[via] - {before})
    assert steps > 5000
    assert len(raw.bans) > 10


def kerbs(cli, line, bins, depot="0,0"):
    """The node of each bin."""
    layer = written(f'WKT,name\n"LINESTRING ({line})",A\n', "lines.csv")
    points = written(f"lon,lat\n{bins}", "bins.csv")
    converted(cli, layer, "--depot", depot, "--points", points, "--both-sides")
    return [row["node"] for row in read_rows("town/nodes.csv") if row["id"]]


def test_bins_outside_a_hairpin_are_on_one_side(cli):
    nodes = kerbs(cli, "0 0, 0.001 0, 0 0.0002", "0.0011,0.00006\n0.0011,-0.00008\n")
    onward = {row["from"]: row["to"] for row in read_rows("town/streets.csv")}
    assert nodes[0] == nodes[1] or onward[nodes[0]] == nodes[1] or onward[nodes[1]] == nodes[0]


def test_a_bin_at_the_depot_makes_no_street_without_length(cli):
    kerbs(cli, "0 0, 0.001 0", "0.0005,0.00005\n", depot="0,0.0005")
    assert min(float(row["cost"]) for row in read_rows("town/streets.csv")) > 50
