"""`convert --fleet` works out which streets are closed to which kinds."""

import json

from deap_mcgrp import read, solve

from support import read_rows, written

FLEET = "name,capacity,weight,height\nlarge,900,26 t,3.9\nsmall,900,3.5,2.2\n"
LIMITS = {"open": "", "weak": "maxweight=7.5", "low": "maxheight=3", "tiny": "maxheight=2"}
LIMITS |= {"cars": "hgv=no", "behind": ""}


def star():
    """Each street leads from the depot, but the last from the end of the weak one."""
    nodes = [f'<node id="-{n}" lat="{n % 3 / 1e3}" lon="{n * n / 1e4}"/>' for n in range(1, 8)]
    ways = []
    for number, (name, limit) in enumerate(LIMITS.items(), 2):
        tags = [("highway", "residential"), ("name", name), *[limit.split("=")] * bool(limit)]
        ends = f'<nd ref="-{3 if name == "behind" else 1}"/><nd ref="-{number}"/>'
        text = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags)
        ways.append(f'<way id="-{number}">{ends}{text}</way>')
    return written(f"<osm>{''.join(nodes + ways)}</osm>", "town.osm")


def test_closures_by_mode_weight_and_height(cli):
    flags = "--fleet", written(FLEET, "fleet.csv"), "--depot", "0.001,0.0001"
    reply = cli("convert", star(), *flags)
    assert reply.status == 0, reply.err
    closures = {row["name"]: row["closed_to"] for row in read_rows("town/streets.csv")}
    assert closures == {"open": "", "weak": "large", "low": "large", "cars": "large", "behind": ""}
    assert [row["name"] for row in read_rows("town/dropped.csv")] == ["tiny"]
    town = read("town")
    for plan in solve(town, generations=3).plans:
        large = (route for route in plan.routes if route.vehicle == "large")
        assert {town.names[x.task.id] for route in large for x in route.visits} <= {"open"}
    assert cli("convert", "town.osm", *flags, "--update", "town", "--out", "new").status == 0
    assert read("new").closed_to == town.closed_to


def test_a_layer_s_own_mark_closes_a_street_to_trucks(cli):
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"s{at}", "Restriction": mark},
            "geometry": {"type": "LineString", "coordinates": [[8, 50], [8 + at / 1e3, 50.001]]},
        }
        for at, mark in enumerate(("", "1", "small"))
    ]
    layer = written(json.dumps({"type": "FeatureCollection", "features": features}), "town.geojson")
    flags = "--fleet", written(FLEET, "fleet.csv"), "--columns", "closed_to=Restriction"
    assert cli("convert", layer, *flags, "--depot", "50,8").status == 0
    assert [row["closed_to"] for row in read_rows("town/streets.csv")] == ["", "large", "small"]


def test_a_weight_in_kilograms_is_not_taken_for_tonnes(cli):
    reply = cli("convert", star(), "--fleet", written("name,weight\nlarge,26000\n", "fleet.csv"))
    assert (reply.status, "fleet.csv:2: a weight of 26000 is too much" in reply.err) == (2, True)
