"""Small maps and layers that once went wrong, each with its right value."""

import shlex
import shutil
from pathlib import Path

import pytest

from support import CASES, cheapest, read_rows

FILES = CASES / "files"


@pytest.fixture(autouse=True)
def _among_the_files():
    shutil.copytree(FILES, ".", dirs_exist_ok=True)


def converted(cli, words):
    reply = cli("convert", "--depot", "0,0", "--out", "town", *shlex.split(words))
    assert reply.status == 0, reply.err
    return reply


@pytest.mark.parametrize(
    ("words", "cost", "said"),
    [
        ("conditional-weight.osm --mode truck --weight 26", 1112, ""),
        ("conditional-weight.osm --mode truck --weight 7", 667.2, ""),
        ("conditional-weight.osm --mode truck", 667.2, "1 way with a condition"),
        ("except-for-access.osm --mode truck --weight 26", 444.8, ""),
        ("osmnx-list-layer.csv --mode truck", 222.4, "closed by its class, steps"),
        ("osmnx-list-layer.csv --mode foot", 444.8, ""),
        ("feet-in-other-tags.csv --mode truck --height 4", 1112, ""),
        ("null-oneway.csv", 889.6, ""),
        ("planned-in-layer.csv", 222.4, ""),
        ("height-on-node.osm --mode truck --height 4", 1112, "1 barrier"),
        ("height-on-node.osm --mode truck --height 3", 667.2, ""),
        (
            "antimeridian.osm --depot 0,179.998 --points antimeridian-points.csv --serve none",
            578.2,
            "",
        ),
        ("direction-column.csv", 1112, "'Direction' for oneway ('-1' is backward, '0' is two-way"),
        ("class-column.csv", 222.4, "'ROAD_CLASS' for highway ('Interstate' is motorway"),
        ("class-column.csv --columns highway=", 1334.4, "'ROAD_CLASS' is NOT USED"),
        ("mirrored-lines.geojson", 444.8, "3 lines like this mirror"),
        ("weak-street.osm --weight 26", 667.2, "Weak Lane: 1 stretch closed by its limit"),
        (
            "weak-street.osm --weight 26 --points weak-street-points.csv --serve none",
            333.6,
            "'Bin' is moved, since its own street, Weak Lane, is closed by its limit maxweight=3.5",
        ),
        ("pedestrian-delivery.osm --weight 26", 667.2, ""),
        (
            "private-tip.osm --points private-tip-points.csv",
            444.8,
            "'Landfill' is moved, since its own street, Tip Road, is closed by access=private",
        ),
        ("private-tip.osm --points private-tip-points.csv --open private", 1223.2, ""),
        ("slip-road.osm", 602.1, "3 tasks, demand 333.585"),
        ("truck-speed.osm --mode truck --weight 26 --cost time", 100, ""),
        ("truck-speed.osm --cost time", 80, ""),
        ("kerb-without-ban.osm --both-sides", 444.8, "reached or left only by a U-turn"),
        ("overpass-geom-restriction.osm", 444.8, "1 banned turn"),
        ("overpass-center.osm", 444.8, ""),
        ("overpass-area.osm", 444.8, ""),
        ("shapefile-in-folder.zip", 444.8, ""),
        ("CAPITALS.ZIP", 444.8, ""),
        ("new!streets.zip", 444.8, ""),
        ("streets;old.gpkg", 444.8, ""),
        ("three-streets.osm --serve none --points bins.geojson", 111.2, ""),
        ("three-streets.osm --serve none --points bins.gpkg", 111.2, ""),
        ("two-layers.gpkg", 222.4, "--layer chooses"),
        ("two-layers.gpkg --layer roads_new", 444.8, ""),
        ("ferry-iso-duration.osm --cost time", 2453.2, ""),
        ("local-feet.zip", 1219.2, "foot"),
    ],
)
def test_the_cheapest_plan(cli, words, cost, said):
    reply = converted(cli, words)
    assert said.lower() in (reply.out + reply.err).lower()
    assert cheapest(cli, "town", "--capacity", 99999)[0] == cost


@pytest.mark.parametrize(
    ("words", "cost", "said"),
    [
        ("osmnx-list-edges.csv --depot 1", 444.8, "rows of the classes 'steps'"),
        ("footway-in-table.csv --depot D", 11, "'footway' (1), 'proposed' (1)"),
        ("shift-whole-day.xlsx --depot D", 12000, ""),
        ("seconds.csv --depot D --capacity 9 --max-route-cost 2:00", 12000, ""),
    ],
)
def test_a_table_that_is_run_as_it_is(cli, words, cost, said):
    found, reply = cheapest(cli, *words.split())
    assert (found, said in reply.err) == (cost, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run error-cell.xlsx --depot D", "holds the error #N/A"),
        ("convert vrt-inside.zip", "the zip holds no Shapefile"),
        (
            "convert two-layers.gpkg --layer roads",
            "its layers of lines are 'roads_old', 'roads_new'",
        ),
        ("run footway-in-table.csv --depot D --max-route-cost 2:00", "needs costs that are times"),
    ],
)
def test_what_is_refused(cli, words, message):
    reply = cli(*words.split())
    assert (reply.status, message in reply.err) == (2, True), reply.err


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("feature-ids.geojson", "id", {"501", "502", "503"}),
        ("utf8-no-cpg.zip", "name", {"Mühlenstraße", "Rue de l'Été"}),
        ("direction-column.csv", "name", {"Home Street", "Market Street"}),
    ],
)
def test_what_a_layer_says_is_kept(cli, name, column, values):
    converted(cli, name)
    assert values <= {row[column] for row in read_rows("town/streets.csv")}


@pytest.mark.parametrize("gap", ["", '<tag k="oneway" v="yes"/>'], ids=["two-way", "one-way"])
@pytest.mark.parametrize(("turns", "cost"), [("u=banned", 1310.4), ("u=50", 767.2), ("u=0", 667.2)])
def test_the_way_through_a_median_is_a_u_turn(cli, gap, turns, cost):
    text = Path("median-u-turn.osm").read_text()
    Path("map.osm").write_text(text.replace('<tag k="name" v="Gap"/>', gap))
    converted(cli, "map.osm --serve residential")
    assert cheapest(cli, "town", "--capacity", 9999, "--turn-costs", turns)[0] == cost


def test_a_median_that_is_the_only_way_home_stays_open(cli):
    text = Path("median-u-turn.osm").read_text()
    Path("map.osm").write_text(text.replace('<nd ref="8"/><nd ref="9"/>', '<nd ref="99"/>'))
    converted(cli, "map.osm --serve residential")
    assert cheapest(cli, "town", "--capacity", 9999, "--turn-costs", "u=banned")[0] == 667.2


def test_a_start_s_unknown_columns_and_blank_ids_are_named(cli):
    Path("start.csv").write_text("route,id,crew\nNorth,a,x\nNorth,,x\nSouth,c,y\n")
    flags = "--depot D --capacity 2 --generations 1 --start start.csv"
    reply = cli("run", "locked-streets.csv", *flags.split())
    assert "these columns are ignored: 'crew'" in reply.err
    assert "line 3: the row names no task" in reply.out
