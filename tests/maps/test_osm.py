"""OpenStreetMap files as they come, and the wiki's rules for their tags."""

import bz2
import gzip
import json
import re
from pathlib import Path

import osmium
import pytest

from deap_mcgrp.maps.access import Traveller

from support import CASES, SHARED, needs_shared, read_rows, written

SQUARE = (CASES / "square.osm").read_text()
CORNERS = [{"lat": lat / 1000, "lon": lon / 1000} for lat, lon in ((0, 0), (0, 1), (1, 1), (1, 0))]
RING = {"type": "way", "id": 1, "tags": {"highway": "residential"}}
SPARE = """<way id='9' action='delete' visible='true'><nd ref='1'/><nd ref='3'/>
<tag k='highway' v='primary'/></way></osm>"""


def as_pbf(text):
    with osmium.SimpleWriter("made.pbf", overwrite=True) as writer:
        for item in osmium.FileProcessor(written(text, "made.osm")):
            writer.add(item)
    return Path("made.pbf").read_bytes()


def ways_first(text):
    lines = text.splitlines()
    return "\n".join([*lines[:2], *lines[6:10], lines[6], *lines[5:1:-1], "</osm>"])


def overpass(*elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more})


SAVED = {
    "osm.gz": lambda: gzip.compress(SQUARE.encode()),
    "osm.bz2": lambda: bz2.compress(SQUARE.encode()),
    "osm.pbf": lambda: as_pbf(SQUARE),
    "download": lambda: as_pbf(SQUARE),
    "utf16.osm": lambda: SQUARE.encode("utf-16"),
    "overpass.osm": lambda: ways_first(SQUARE),
    "josm.osm": lambda: re.sub('(id|ref)="', r'\1="-', SQUARE).replace("</osm>", SPARE),
    "deleted.osm": lambda: SQUARE.replace("</osm>", SPARE),
    "geom.json": lambda: overpass(RING | {"geometry": [*CORNERS, CORNERS[0]]}),
    "body.json": lambda: overpass(
        RING | {"nodes": [1, 2, 3, 4, 1]},
        *({"type": "node", "id": n} | place for n, place in enumerate(CORNERS, 1)),
    ),
}


@pytest.mark.parametrize("kind", SAVED)
def test_every_encoding_gives_the_square(cli, kind):
    reply = cli("convert", written(SAVED[kind](), f"map.{kind}"), "--out", "town")
    assert (reply.status, reply.err) == (0, "")
    assert [row["cost"] for row in read_rows("town/streets.csv")] == ["444.8"]


@pytest.mark.parametrize("kind", ["osm.gz", "osm.bz2", "osm.pbf", "overpass.osm", "body.json"])
def test_a_download_that_was_cut_short_is_refused(cli, kind):
    reply = cli("convert", written(SAVED[kind]()[:-12], f"map.{kind}"))
    assert (reply.status, "cut short" in reply.err) == (2, True), reply.err


def test_overpass_s_remark(cli):
    for path in (CASES / "overpass-timeout.osm", written(overpass(remark="Query timed out"))):
        reply = cli("convert", path)
        assert (reply.status, "Query timed out" in reply.err) == (2, True)
    text = re.sub("<remark.*", "", (CASES / "overpass-timeout.osm").read_text())
    assert "2 of its ways are cut" in cli("convert", written(text, "town.osm")).err


@needs_shared
def test_one_real_map_in_two_encodings(cli):
    for kind in ("gz", "pbf"):
        assert cli("convert", SHARED / f"osm/north-bayreuth.osm.{kind}", "--out", kind).status == 0
    assert read_rows("gz/streets.csv") == read_rows("pbf/streets.csv")


CLOSED = {
    *("motor_vehicle=agricultural;forestry", "access=military", "access=permit", "access=psv"),
    *("motor_vehicle=permit", "oneway=reversible", "access=private,motor_vehicle=unknown"),
}
CLOSED_TO = {"car": {"motorcar=no,hgv=designated", "access=no,hgv=yes"}, "truck": {"hgv=no"}}
NORTHWARD = {
    *("oneway:motor_vehicle=yes", "oneway:vehicle=yes", "motor_vehicle:backward=no"),
    *("junction=circular", "highway=motorway_link"),
}
SOUTHWARD = {"vehicle:forward=no", "oneway=-1", "oneway=-1,junction=roundabout"}
KMH = {
    "maxspeed=walk": 5,
    "maxspeed=none,highway=motorway,oneway=no": 90,
    "maxspeed=20 mph": 32.2,
    "maxspeed=DE:zone30,highway=primary": 30,
    "maxspeed=DE:zone:30,highway=primary": 30,
    "maxspeed=GB:nsl_single": 96.6,
    "maxspeed=RU:urban": 60,
    "maxspeed=50;70": 50,
    "maxspeed=10 knots": 18.5,
    "maxspeed:forward=10,maxspeed:backward=10": 10,
    "maxspeed=0": 30,
}


@pytest.mark.parametrize("mode", CLOSED_TO)
def test_access_directions_and_speeds(cli, mode):
    cli("convert", CASES / "tags.osm", "--mode", mode, "--cost", "time")
    rows = {row["name"]: row for row in read_rows("tags/streets.csv")}
    names = set(re.findall('k="name" v="(.*?)"', (CASES / "tags.osm").read_text()))
    assert names - rows.keys() == CLOSED | CLOSED_TO[mode]
    oneway = {name: int(row["from"]) < 100 for name, row in rows.items() if row["oneway"] == "yes"}
    assert oneway == dict.fromkeys(NORTHWARD, True) | dict.fromkeys(SOUTHWARD, False)
    speeds = {name: 3.6 * 1000.8 / float(rows[name]["cost"]) for name in KMH}
    top = 80 if mode == "truck" else 999
    assert speeds == pytest.approx({name: min(KMH[name], top) for name in KMH}, rel=0.005)


@pytest.mark.parametrize(
    ("tags", "fits"),
    [
        ({"maxweight": "7.5"}, False),
        ({"maxweight": "12 t"}, True),
        ({"maxweight": "3500 kg"}, False),
        ({"maxweight": "13 st"}, False),
        ({"maxweight": "3.5", "maxweight:hgv": "none"}, True),
        ({"maxheight": "3,2"}, False),
        ({"maxheight": "11'6\""}, True),
        ({"maxheight": "11'5\""}, False),
        ({"maxheight": "default", "maxheight:physical": "3"}, False),
    ],
    ids=str,
)
def test_limits_on_weight_and_height(tags, fits):
    assert (
        bool(Traveller("truck", 12, 3.5).judge({"highway": "residential"} | tags).direction) == fits
    )


def test_a_speed_for_each_direction_gives_a_reverse_cost(cli):
    tags = '<tag k="maxspeed:forward" v="36"/><tag k="maxspeed:backward" v="18"/></way>'
    text = (CASES / "kerb-bins.osm").read_text().replace("</way>", tags)
    cli("convert", written(text, "town.osm"), "--cost", "time")
    (row,) = read_rows("town/streets.csv")
    assert (row["from"], row["cost"], row["reverse_cost"]) == ("1", "22.2", "44.5")


def test_a_name_cannot_act_in_a_terminal_or_split_a_row(cli):
    text = SQUARE.replace("</way>", '<tag k="name" v="@a&#10;b&#155;2J"/></way>')
    cli("convert", written(text, "town.osm"))
    assert read_rows("town/streets.csv")[0]["name"] == "'@a b 2J"
