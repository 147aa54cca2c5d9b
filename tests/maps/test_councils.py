"""Layers as councils publish them: their own headings, codes and packaging."""

import json
import math
import shutil
import zipfile
from itertools import pairwise
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import LineString, Point, box

from support import SHARED, needs_shared, read_rows, written

CORNERS = [(0, 0), (0.001, 0), (0.001, 0.001), (0, 0.001)]
# Three sides of a square, the fourth against the others, and a diagonal that joins them all.
LINES = [*pairwise(CORNERS), (CORNERS[0], CORNERS[3]), (CORNERS[0], CORNERS[2])]
NAMES = ["Ash St", "Birch Ave", "Cedar Rd", "Elm Ln", "Fir Way"]


def layer(file="town.geojson", **columns):
    frame = gpd.GeoDataFrame({"id": list("abcde"), **columns}, geometry=[*map(LineString, LINES)])
    frame.set_crs(4326).to_file(file)
    return file


def converted(cli, *words):
    reply = cli("convert", *words, "--depot", "0,0", "--out", "town")
    assert reply.status == 0, reply.err
    return {row["id"]: row for row in read_rows("town/streets.csv")}, reply.out + reply.err


def served(rows):
    return "".join(sorted(name for name, row in rows.items() if float(row["demand"] or 0)))


@pytest.mark.parametrize(
    ("heading", "forward", "backward", "both", "flags"),
    [
        ("Direction", 1, -1, 0, ""),
        ("ONE_WAY", "FT", "TF", None, ""),
        ("DIR_TRAVEL", "F", "T", "B", ""),
        ("TrafDir", "W", "A", "T", ""),
        ("SENS_CIR", 1.0, -1.0, 0.0, ""),
        ("FLOW", "One-way (digitizing direction)", "One way (Against)", "Two-way", ""),
        ("directionality", "in direction", "in opposite direction", "both directions", ""),
        ("X7", "FT", "TF", "B", ""),
        ("TRAFFIC", 2, 3, 1, "--columns oneway=TRAFFIC,forward=2,backward=3"),
    ],
)
def test_one_ways_under_any_heading(cli, heading, forward, backward, both, flags):
    name = layer(**{heading: [forward, both, both, backward, both]})
    rows, _ = converted(cli, name, *flags.split())
    starts = {name: row["geometry"][12:].split(",")[0] for name, row in rows.items()}
    one_ways = {name: starts[name] for name, row in rows.items() if row["oneway"] == "yes"}
    assert {name: tuple(map(float, at.split())) for name, at in one_ways.items()} == {
        "a": CORNERS[0],
        "d": CORNERS[3],
    }


@pytest.mark.parametrize("heading", ["Street", "FULLNAME", "ST_NAME", "STRASSENNAME", "Z9"])
def test_names_under_any_heading(cli, heading):
    rows, said = converted(cli, layer(**{heading: NAMES}))
    assert [rows[name]["name"] for name in "abcde"] == NAMES
    assert f"{heading!r} for name" in said


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("FUNC_CLASS", ["Local", "Minor Collector", "Principal Arterial", "Freeway", "Ramp"]),
        ("MTFCC", ["S1400", "S1400", "S1200", "S1100", "S1630"]),
        ("function", ["Local Road", "Minor Road", "B Road", "Motorway", "Alley"]),
    ],
)
def test_classes_under_any_heading(cli, heading, values):
    assert served(converted(cli, layer(**{heading: values}))[0]) == "abc"


@pytest.mark.parametrize(
    ("heading", "values", "flag"),
    [
        ("DIRECTION", [2, 3, 1, 1, 1], "--columns oneway=DIRECTION"),
        ("ONEWAYDIR", ["NB", "EB", None, None, None], "--columns oneway=ONEWAYDIR"),
        ("ST_CLASS", [1, 1, 2, 5, 5], "--serve-where ST_CLASS="),
        ("OWNER", ["City", "City", "City", "State", "Private"], "--drive-where OWNER="),
    ],
)
def test_a_doubtful_column_is_named_with_its_values_among_many(cli, heading, values, flag):
    others = {f"col{number}": range(5) for number in range(30)}
    _, said = converted(cli, layer(**others, **{heading: values}))
    line = next(line for line in said.splitlines() if f"{heading!r} is NOT USED" in line)
    assert (flag in line, f"'{values[0]}'" in line) == (True, True)
    assert "every line" in said.lower()


@pytest.mark.parametrize(
    ("flags", "to_serve", "to_drive"),
    [
        ("--serve-where ward=1", "ab", "abcde"),
        ("--serve-where WARD!=1,2", "e", "abcde"),
        ("--serve-where WARD=1 --serve-where WARD=3", "abe", "abcde"),
        ("--serve-where WARD=1,2 --serve-where DAY=mon", "ac", "abcde"),
        ("--drive-where WARD!=3", "abcd", "abcd"),
    ],
)
def test_lines_are_chosen_by_their_values(cli, flags, to_serve, to_drive):
    name = layer(WARD=[1.0, 1, 2, 2, 3], DAY=["Mon", "Tue"] * 2 + [None])
    rows, _ = converted(cli, name, *flags.split())
    assert (served(rows), "".join(sorted(rows))) == (to_serve, to_drive)


@pytest.mark.parametrize(
    ("condition", "message"),
    [("WART=1", "did you mean 'WARD'"), ("WARD=7", "it holds '1' (5)"), ("WARD", "COLUMN=A,B")],
)
def test_a_slip_in_a_condition_is_refused(cli, condition, message):
    reply = cli("convert", layer(WARD=[1] * 5), "--serve-where", condition)
    assert (reply.status, message in reply.err) == (2, True), reply.err


def test_one_geopackage_holds_the_streets_the_wards_and_the_bins(cli):
    name = layer("all.gpkg")
    wards = [box(-1, -1, 1, 0.0001), box(-1, 0.0001, 1, 1)]
    bins = [Point(x / 10_000, 0) for x in (2, 4, 6)]
    gpd.GeoDataFrame({"WARD": ["S", "N"]}, geometry=wards, crs=4326).to_file(name, layer="wards")
    gpd.GeoDataFrame({"KIND": list("xyx")}, geometry=bins, crs=4326).to_crs(3857).to_file(
        name, layer="bins"
    )
    flags = f"--area {name} --area-where WARD=S --points {name} --points-where KIND=x"
    assert served(converted(cli, name, *flags.split())[0]) == "a.1a.2a.3"
    assert [row["id"] for row in read_rows("town/nodes.csv") if row["id"]] == ["P1", "P3"]


def zipped(name, files):
    with zipfile.ZipFile(name, "w") as archive:
        for inside, file in files.items():
            archive.write(file, inside)
    return name


@pytest.mark.parametrize("packing", ["macOS", "nested", "windows", "geojson", "gdb", "csv"])
def test_zips_as_people_make_them(cli, packing):
    Path("parts").mkdir()
    layer("parts/roads.shp", name=NAMES)
    parts = {file.name: file for file in Path("parts").iterdir()}
    junk = written(b"\0\5\x16\7", "junk")
    if packing == "gdb":
        gpd.read_file("parts").to_file("roads.gdb", driver="OpenFileGDB")
    gpd.read_file("parts").to_csv("roads.csv", index=False)
    files = {
        "macOS": parts | {f"__MACOSX/._{name}": junk for name in parts},
        "nested": {"inner.zip": zipped("inner.zip", parts), "README.txt": junk},
        "windows": {f"My Data\\{name.upper()}": file for name, file in parts.items()},
        "geojson": {"../../roads.geojson": layer(name=NAMES), "about.json": junk},
        "gdb": {f"x/{file}": file for file in Path().glob("roads.gdb/*")},
        "csv": {"roads.csv": "roads.csv"},
    }[packing]
    shutil.move(zipped("made.zip", files), odd := "it's #1 [50%] {a}?.zip")
    assert sorted(row["name"] for row in converted(cli, odd)[0].values()) == NAMES


def test_a_file_that_points_elsewhere_is_not_followed_under_another_name(cli):
    source = f"<SrcDataSource>{Path(layer()).resolve()}</SrcDataSource>"
    text = f'<OGRVRTDataSource><OGRVRTLayer name="town">{source}</OGRVRTLayer></OGRVRTDataSource>'
    for inside in "roads.shp", "roads.gpkg", "roads.geojson", "roads.csv":
        assert cli("convert", zipped("a.zip", {inside: written(text, "vrt")})).status == 2


@pytest.mark.parametrize(("name", "advice"), [("a.kml", "save it as"), ("a.dbf", "give the .shp")])
def test_another_format_is_named_as_such(cli, name, advice):
    assert advice in cli("convert", written("<kml/>", name)).err
    assert advice in cli("convert", layer(), "--points", name).err


CITY = SHARED / "layers" / "TRANS_Centerlines.geojson"


@needs_shared
def test_a_real_city_needs_no_columns(cli):
    assert cli("convert", CITY, "--out", "found").status == 0
    assert cli("convert", CITY, "--columns", "oneway=Direction,name=Street").status == 0
    assert read_rows("found/streets.csv") == read_rows(f"{CITY.stem}/streets.csv")


@needs_shared
def test_a_real_city_s_barrels_are_emptied_with_no_one_way_driven_backwards(cli):
    barrels = "--points", CITY.with_name("DPW_LitterBarrels.geojson")
    flags = "--points-where", "LOCATION=STREET", "--serve", "none", "--out", "town"
    assert "536 tasks" in cli("convert", CITY, *barrels, *flags).out
    flags = "--turn-costs u=banned --vehicles 4 --use-all-vehicles --generations 1 --out run"
    assert cli("run", "town", *flags.split()).status == 0
    assert cli("export", "run", "--out", "out").status == 0
    features = json.loads(Path("out/routes.geojson").read_text())["features"]
    drives = [one["geometry"] for one in features if one["geometry"]["type"] == "LineString"]
    metres = follow([drive["coordinates"] for drive in drives])
    assert metres["with a one-way"] > 10_000
    assert (metres["against"], metres["off the streets"]) == (0, 0)


def follow(drives):
    """On the raw layer, with none of our code: the metres that are driven in each manner."""

    def flat(place):
        return complex(place[0] * 82_150, place[1] * 111_200)  # metres, at this latitude

    def cell(at):
        return round(at.real / 200), round(at.imag / 200)

    near = {}
    for feature in json.loads(CITY.read_text())["features"]:
        shape, sign = feature["geometry"], int(feature["properties"].get("Direction") or 0)
        for line in shape["coordinates"] if "Multi" in shape["type"] else [shape["coordinates"]]:
            for a, b in (pair for pair in pairwise(map(flat, line)) if pair[0] != pair[1]):
                xs, ys = (
                    range(min(own), max(own) + 1) for own in zip(cell(a), cell(b), strict=True)
                )
                for key in ((x, y) for x in xs for y in ys):
                    near.setdefault(key, []).append((a, b, sign))
    metres = dict.fromkeys(("two-way", "with a one-way", "against", "off the streets"), 0)
    for p, q in (pair for drive in drives for pair in pairwise(map(flat, drive))):
        manners = set()
        for a, b, sign in near.get(cell((p + q) / 2), ()):
            ends = [(at - a) / (b - a) * abs(b - a) for at in (p, q)]  # along it, and beside it
            if all(abs(at.imag) < 0.6 and -0.6 < at.real < abs(b - a) + 0.6 for at in ends):
                along = math.copysign(1, ends[1].real - ends[0].real) * sign
                manners.add({0: "two-way", 1: "with a one-way", -1: "against"}[along])
        metres[next((one for one in metres if one in manners), "off the streets")] += abs(q - p)
    return metres
