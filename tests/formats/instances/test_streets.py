import io
import re

import numpy as np
import pandas as pd
import pytest

from deap_mcgrp import InputError, InputWarning, read, solve
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.town.streets import Task

from support import NODES, STREETS, read_rows, written

pytestmark = pytest.mark.filterwarnings("error::deap_mcgrp.InputWarning")


def town(streets=STREETS, nodes=NODES, **options):
    nodes = nodes and written(nodes, "nodes.csv")
    options = {"depot": "Yard", "capacity": 4, "nodes": nodes} | options
    return read(written(streets, "streets.csv"), **options)


def test_streets_and_nodes():
    instance = town()
    assert instance.tasks == (
        Task("=1+1", "Yard", "<b>", 1.5, True, 2.5, 0.25),
        Task("north", "<b>", "Mill", 2.25, False, 2),
        Task("south", "@Pier", "Yard", 0.2, True, 0),
        Task("NMill", "Mill", "Mill", 0, False, 1.5, 2),
    )
    assert [link.two_way for link in instance.links] == [True, False, True, True, False]
    assert (instance.coordinates["Mill"], instance.is_geographic) == ((8.01, 50.01), True)


def test_three_columns_are_enough_and_numbered_nodes_stay_numbers():
    with pytest.warns(InputWarning, match="every street is served"):
        instance = town("from,to,cost\n1,2,5\n2,3,7\n", None, depot="2")
    assert (instance.depot, instance.links[1]) == (2, ("S2", 2, 3, 7, True))
    assert town("from,to,cost,demand\n007,7,1,1\n", None, depot=7).nodes == ["7", "007"]


def test_results_keep_the_user_s_units(cli):
    town()
    flags = ["streets.csv", "--nodes", "nodes.csv"]
    cli("run", *flags, "--depot", "yard", "--capacity", "4", "--generations", 3, "--out", "out")
    # Yard to <b> and back is 3; Yard, <b>, Mill, @Pier, Yard is 1.5 + 2.25 + 1.1 + 0.2.
    # With the first street and Mill in one vehicle, the other must make the same round.
    rows = [(row["cost"], row["balance"]) for row in read_rows("out/front.csv")]
    assert rows == [("8.05", "2.05"), ("8.45", "1.65"), ("10.1", "0.0")]
    assert read_rows("out/history.csv")[-1]["best_cost"] == "8.05"
    assert cli("check", *flags, "out").status == 0
    assert cli("check", "out/instance.json", "out").status == 0


@pytest.mark.parametrize("algorithm", ["plus", "thesis"])
def test_decimals_add_up_exactly(algorithm):
    instance = town(
        "from,to,cost,demand\na,b,0.1,0.1\nb,a,0.2,0.2\n", None, depot="a", capacity=0.3
    )
    (route,) = solve(instance, algorithm=algorithm, generations=3).plans[0].routes
    assert (route.cost, route.load) == (0.3, 0.3)


def test_a_street_served_on_each_side():
    streets = "from,to,cost,demand,oneway\na,b,3,1,yes\nb,a,3,1,yes\n"
    (route,) = solve(town(streets, None, depot="a"), generations=2).plans[0].routes
    assert [visit[1:] for visit in route.visits] == [("a", "b"), ("b", "a")]


def test_data_frames_give_the_same():
    streets, nodes = (pd.read_csv(io.StringIO(text)) for text in (STREETS, NODES))
    assert read(streets, depot="Yard", capacity=4, nodes=nodes.set_index("node")) == town()
    floats = pd.DataFrame({"from": [1.0], "to": [2], "cost": [1.234], "required": [True]})
    assert read(floats, depot=1.0, capacity=1).tasks == (Task("S1", 1, 2, 1.234, True, 0),)
    mixed = floats.assign(demand="1,5", service_cost=np.float32(1.1))
    assert read(mixed, depot=1, capacity=2).tasks == (Task("S1", 1, 2, 1.234, True, 1.5, 1.1),)
    with pytest.raises(InputError, match="streets DataFrame:2: cost is empty"):
        read(streets.assign(cost=[1, None, 1, 1, 1]), depot="Yard", capacity=4)


def with_decimal_commas(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(",", "\t").encode("utf-16-le"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.rstrip("\n"),
        lambda text: text.replace("\n", "\n\n,,,\n"),
        lambda text: text.replace("\n", ",,\n"),
        lambda text: text.replace(",", " , "),
        lambda text: "Streets from Yard to Mill, and what they cost\n\n" + text,
        lambda text: "Depot node 1, north round\n" + text,
        lambda text: "sep=;\n" + with_decimal_commas(text),
        lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
        lambda text: re.sub(r"^.*", lambda row: row[0].upper().replace("_", " "), text),
        lambda text: text.replace(",yes", ",TRUE").replace(",no,", ",0,"),
        lambda text: text.replace(",yes", ",1.0").replace(",no,", ",False,"),
        lambda text: text.replace("=1+1", "'=1+1").replace("@Pier", "'@Pier"),
        lambda text: text.replace("É", "E\N{COMBINING ACUTE ACCENT}"),
        lambda text: text.replace("Rue d", "Rue\N{NO-BREAK SPACE}d"),
        lambda text: text.replace("2.25", "\N{FULLWIDTH DIGIT TWO}.25"),
        lambda text: text + ("Total,,,9.05,7.5\n" if "oneway" in text else "Summe,,,1.5\n"),
        lambda text: text + (",,,9.05,7.5\n" if "oneway" in text else ",,,1.5,2\n"),
        lambda text: with_decimal_commas(text + (",,,9.05\n" if "oneway" in text else "")),
        lambda text: text.replace("cost,demand", "cost (km),Demand [t]"),
    ],
)
def test_harmless_differences(change):
    assert town(change(STREETS), change(NODES)) == town()


TWO_STREETS = "from,to,cost,demand,name\n1,2,5,1,a\n2,3,7,1,b\n"


@pytest.mark.parametrize("row", ["Total:,,12,2,", "Grand Total,,12,2,", ",,12,2,SUM", ",,12,2,"])
def test_a_plain_row_of_sums_is_left_out(row):
    clean = town(TWO_STREETS, None, depot=1)
    assert town(f"{TWO_STREETS}{row}\n", None, depot=1) == clean
    assert read(pd.read_csv("streets.csv"), depot=1, capacity=4) == clean


@pytest.mark.parametrize("row", ["3,5,12,2,Total", "Total,,11,2,"])
def test_a_doubtful_row_of_sums_is_left_out_aloud(row):
    with pytest.warns(InputWarning, match="streets.csv:4: this row is taken for the sums"):
        assert len(town(f"{TWO_STREETS}{row}\n", None, depot=1).links) == 2


def test_a_row_that_only_resembles_sums_is_not_lost():
    assert town(TWO_STREETS + "3,5,4,1,Total\n", None, depot=1).names["S3"] == "Total"
    stations = "node,name,demand\n1,Shell,1\n2,Esso,2\n3,Total,3\n"
    assert town(TWO_STREETS, stations, depot=1).tasks[-1].demand == 3
    streets, nodes = TWO_STREETS.replace("2,3", "2,Total"), "node,demand\n1,1\n2,2\nTotal,3\n"
    assert town(streets, nodes, depot=1).tasks[-1].id == "NTotal"
    with pytest.raises(InputError, match=r"streets\.csv:4: to is empty"):
        town(TWO_STREETS + "3,,12,2,\n", None, depot=1)


def test_spaces_between_the_cells():
    spaced = town("from  to cost demand\na     b  1.5  1 \n", None, depot="a")
    assert spaced.tasks == (Task("S1", "a", "b", 1.5, True, 1),)


def test_a_code_page_is_guessed_aloud_or_named():
    with pytest.warns(InputWarning, match=r"streets.csv:2: .*Windows-1252.*--encoding"):
        guessed = town(STREETS.encode("cp1252"))
    assert guessed == town()
    with pytest.warns(InputWarning):
        assert town(b"Caf\xe9\n" + STREETS.encode()) == guessed
    russian = STREETS.replace("Rue d'Été", "Улица")
    assert town(russian.encode("cp1251"), encoding="cp1251") == town(russian)
    with pytest.raises(InputError, match="no text encoding is named"):
        town(russian.encode("cp1251"), encoding="russian")


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("1.234,5", (None, 1234.5)),
        ("1,234.5", (1234.5, None)),
        ("1 234", (1234, 1234)),
        ("1'234.50", (1234.5, None)),
        ("1.234", (1.234, 1234)),
        ("0,123", (None, 0.123)),
        ("1,5E+2", (None, 150)),
        ("12.0", (12, None)),
        ("1e999", (None, None)),
        ("1,2,3", (None, None)),
        (".", (None, None)),
    ],
)
def test_numerals(word, values):
    assert numeral(word) == values


@pytest.mark.parametrize(
    ("rows", "cost"),
    [("a;b;1,234;1", 1.234), ("a;b;1.234;1\nb;c;0.5;1", 1.234)],
)
def test_three_digits_after_a_mark_are_read_by_their_company(rows, cost):
    assert town(f"from;to;cost;demand\n{rows}\n", None, depot="a").links[0].cost == cost


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.25", "-2.25", "streets.csv:3: cost is negative"),
        ("2.25", "", "streets.csv:3: cost is empty"),
        ("2.25", "2 km", "streets.csv:3: cost must be a number, not '2 km'"),
        (
            "2.25,2,",
            "2.25,#N/A,",
            "streets.csv:3: the cell E3, under 'demand', holds the error #N/A",
        ),
        (STREETS, 'from,to,cost\nYard,b,1.125\nb,c,"1,5"\n', "2: cost '1.125' could mean"),
        ("2.25", "inf", "streets.csv:3: cost must be a number"),
        ("2.25", "1e30", "too large"),
        ("1.5,2.5", "1,5,2,5", "streets.csv:2: 11 cells under 9 headings; a decimal comma"),
        ("1.1,3", "1,1,3", "streets.csv:4: 10 cells under 9 headings"),
        ("2,yes", "2,maybe", "streets.csv:3: oneway must be yes or no, not 'maybe'"),
        ("2,yes", "9,yes", "streets.csv:3: task north has demand 9, over the capacity of 4"),
        ("east,Mill", "north,Mill", "streets.csv:4: the id north is used twice"),
        ("east,Mill", "east,", "streets.csv:4: from is empty"),
        ("4,,yes,,,\n", "4,,yes,,,\n,,,9.05,3\n", "streets.csv:7: from is empty"),
        ("east,Mill", 'east,"Mill', "streets.csv:4: a quote is opened here and never closed"),
        ("north,<b>,Mill", "north,<b>,Pit", "streets.csv:3: task north cannot be left"),
        ("to,cost", "to,price", "streets.csv:1: there is no 'cost' column"),
        ("oneway", "cost", "streets.csv:1: two columns are named 'cost'"),
        (STREETS, "from;to;cost\nYard;b;1.234\n", "2: cost '1.234' could mean 1.234 or 1234"),
        (STREETS, "from,to,cost\n", "no streets under the header"),
        (STREETS, "PK\3\4", "a spreadsheet"),
        ("Mill,50.01", "Mil,50.01", "nodes.csv:4: node 'Mil' is on no street; did you mean 'Mill'"),
        ("Mill,50.01", "Mill,", "nodes.csv:4: give both lon and lat"),
        ("Mill,50.01", "Mill,150", "nodes.csv:4: lat 150 and lon 8.01 are no place on Earth"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_tables(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        town(STREETS.replace(old, new), NODES.replace(old, new) if "Mill,5" in old else NODES)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depot": None}, "name its node with --depot"),
        ({"depot": "Yart"}, "did you mean 'Yard'"),
        ({"capacity": None}, "give --capacity"),
        ({"capacity": "lots"}, "capacity must be a number"),
        ({"capacity": "1,000"}, "could mean 1 or 1000"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        town(**options)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("oneway", "onway", "columns are ignored: 'onway'; did you mean 'oneway'"),
        ("oneway", "direction", "columns are ignored: 'direction'"),
        ("cut,Yard", "cut,yard", "two different"),
        (",1.1,", ',"1,100",', "4: cost '1,100' is read as 1100"),
        (STREETS, "from;to;cost;demand\nYard;Mill;1.234;1,5\n", "2: cost '1.234' is read as 1234"),
        (STREETS, 'from,to,cost,demand,name\nYard,Mill,1,1,"\nMill,b,1,1,"\n', "2: a quote joins"),
        (STREETS, "from,to,cost,demand\n" + "Yard,Mill,1,1\n" * 2, "3: this row repeats"),
        (STREETS, 'from,to,cost,demand,wkt\nYard,Mill,1,1,"LINESTRING (50 8, 51 8)"', "ends far"),
    ],
)
def test_likely_slips_are_warned_of(old, new, message):
    with pytest.warns(InputWarning) as caught:
        town(STREETS.replace(old, new), "node,lat,lon\nYard,50,8\nMill,51,8\n")
    assert any(re.search(message, str(warning.message)) for warning in caught)


def test_a_shape_is_turned_to_run_with_its_street():
    streets = 'from,to,cost,demand,geometry\nYard,Mill,1,1,"LINESTRING (8.01 50.01, 9 51, 8 50)"\n'
    assert town(streets).shapes["S1"] == ((8, 50), (9, 51), (8.01, 50.01))
