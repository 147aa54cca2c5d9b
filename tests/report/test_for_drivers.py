"""Printable sheets, the workbook, and amounts in their units."""

import re
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.model.amounts.quantities import spoken

from driver import plain, printed_steps
from support import CASES, NODES, STREETS, written

# One way round: Long Road in three pieces, of which the last is only driven, and back by two more.
LOOP = """\
from,to,cost (s),demand (kg),oneway,name
D,a,600,5,yes,Long Road
a,b,1200,7,yes,Long Road
b,c,60,0,yes,Long Road
c,e,60,0,yes,Côte Lane
e,D,1980,1,yes,Back Street
"""
CORNERS = "node,lat,lon,demand,name\nD,0,0\na,0,0.001,2,Bin\nb,0,0.002\nc,0,0.003\ne,0.001,0.003\n"


def cells(page):
    rows = re.findall(r"<tr.*?</tr>", Path(page).read_text("utf-8"))
    return [list(map(plain, re.findall(r"<t[dh]>(.*?)</t[dh]>", row))) for row in rows]


@pytest.fixture
def loop(cli):
    town = written(LOOP, "loop.csv"), "--nodes", written(CORNERS, "corners.csv"), "--depot", "D"
    reply = cli("run", *town, "--capacity", 99, "--generations", 2, "--out", "run")
    assert cli("export", "run", "--format", "sheets,xlsx", "--out", "out").status == 0
    return reply


def test_the_directions(loop):
    assert "cost 1:05 h" in loop.out
    assert cells("out/route-1.html") == [
        ["Step", "Directions", "Time so far", "Load"],
        ["1", "Set out from the depot (D)", "0:00 h", "0 kg"],
        [
            "2",
            "Head east and serve Long Road as far as b, 220 m Bin, after 110 m, at a",
            "0:30 h",
            "14 kg",
        ],
        [
            "3",
            "Go straight on and drive along Long Road as far as Côte Lane, 110 m",
            "0:31 h",
            "14 kg",
        ],
        [
            "4",
            "Turn left and drive along Côte Lane as far as Back Street, 110 m",
            "0:32 h",
            "14 kg",
        ],
        ["5", "Turn left and serve Back Street as far as the depot (D), 350 m", "1:05 h", "15 kg"],
        ["6", "You are back at the depot (D): the route ends", "1:05 h", "15 kg"],
    ]


def test_the_workbook_says_the_same(loop):
    book = openpyxl.load_workbook("out/routes.xlsx")
    assert book.sheetnames == ["Summary", "Route 1", "Table"]
    header, route, *_ = book["Summary"].values
    assert (header[2], route[2], route[4]) == ("Cost (h:mm)", timedelta(minutes=65), 15)
    header, *rows = book["Route 1"].values
    released = "No.,Turn,Do,Where,Distance (m),Time so far (h:mm),Load so far (kg),Ids served"
    assert ",".join(header) == f"{released},Directions"
    said = [": ".join([words, *boxes]) for words, boxes in printed_steps("out/route-1.html")]
    lines = "\n".join(row[-1] for row in rows).split("\n")
    assert lines == [f"{number}. {words}" for number, words in enumerate(said, 1)]
    assert [row[:4] for row in rows] == [
        (1, "Set out", "Serve", "Long Road; serve Bin"),
        (2, "Straight on", "Drive", "Long Road"),
        (3, "Left", "Drive", "Côte Lane"),
        (4, "Left", "Serve", "Back Street"),
    ]
    assert rows[0][4:8] == (222, timedelta(minutes=30), 14, "S1 Na S2")
    assert rows[1][-1].startswith("3. Go straight on and drive along Long Road")


def test_a_turn_is_kept_where_the_name_alone_would_leave_a_choice(cli):
    streets = "from,to,cost,demand,oneway,name\nD,a,1,1,1,Ring\na,b,1,1,1,Ring\nb,D,1,1,1,Ring\n"
    nodes = written("node,x,y\nD,0,0\na,1,0\nb,1,1\nc,2,0\n", "nodes.csv")
    for spur, turns in ("", ["Head east"]), ("a,c,1,0,0,Ring\n", ["Head east", "Turn left"]):
        town = read(written(streets + spur, "ring.csv"), nodes=nodes, depot="D", capacity=9)
        solve(town, generations=1).save(folder := f"run{len(turns)}")
        assert cli("export", folder, "--format", "sheets", "--out", ".").status == 0
        assert [words[:9] for words, _ in printed_steps("route-1.html")[1:-1]] == turns


def test_names_stay_text_and_spare_sheets_go(cli):
    nodes = written(NODES, "nodes.csv")
    town = read(written(STREETS, "streets.csv"), depot="Yard", capacity=4, nodes=nodes)
    solve(town, generations=3).save("run")
    assert cli("export", "run", "--format", "sheets,xlsx", "--out", "out").status == 0
    pages = "".join(path.read_text("utf-8") for path in Path("out").glob("*.html"))
    assert ("<img" in pages, "&lt;img src=x" in pages) == (False, True)
    book = openpyxl.load_workbook("out/routes.xlsx")
    every = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {"=HYPERLINK(1)", "Rue d'Été & Co"} <= {cell.value for cell in every}
    assert "f" not in {cell.data_type for cell in every}
    written(Path("out/route-1.html").read_bytes(), "out/route-9.html")
    reply = cli("export", "run", "--format", "sheets", "--out", "out")
    assert (Path("out/route-9.html").exists(), reply.err) == (False, "")


@pytest.mark.parametrize(
    ("flags", "units", "said"),
    [
        ((), ("m", "m"), "cost 445 m"),
        (("--service-speed", 1, "--demand-per-metre", 2), ("s", ""), "cost 0:27 h"),
    ],
)
def test_a_converted_town_knows_its_units(cli, flags, units, said):
    assert cli("convert", CASES / "square.osm", "--out", "town", *flags).status == 0
    rules = "--capacity", 999, "--service-cost", "--generations", 1
    assert said in cli("run", "town", *rules, "--out", "run").out
    assert read("run/instance.json").units == units


def test_a_table_has_one_unit():
    with pytest.raises(InputError, match=r"case.dat:3: cost_unit is 'km' here"):
        read(written("from,to,cost,demand,cost_unit\nD,a,1,0,m\na,b,1,0,km\n"), depot="D")


@pytest.mark.parametrize(
    ("amount", "unit", "text"),
    [
        (999.6, "m", "1.0 km"),
        (0.45, "KM", "450 m"),
        (0, "m", "0 m"),
        (3590, "s", "1:00 h"),
        (4.5, "min", "4 min 30 s"),
        (26.5, "h", "26:30 h"),
        (2.5, "t", "2.5 t"),
        (2.5, "", "2.5"),
    ],
)
def test_amounts_as_people_say_them(amount, unit, text):
    assert spoken(amount, unit) == text
