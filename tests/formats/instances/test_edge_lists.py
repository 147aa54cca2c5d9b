"""Tables of streets as other programs write them."""

import re
import shutil
from pathlib import Path

import geopandas as gpd
import networkx as nx
import openpyxl
import osmnx
import pandas as pd
import pytest
import shapely

from deap_mcgrp import InputError, InputWarning, load_sweep, read, solve

from support import CASES, SHARED, STREETS, cheapest, needs_shared, read_rows, written

pytestmark = pytest.mark.filterwarnings("ignore::deap_mcgrp.InputWarning")
VALUES = [
    ("node1-node2.csv", "D", 19, "'node1' for from, 'node2' for to, 'distance' for cost"),
    ("start-end.csv", "D", 19, "'Segment Length' for cost"),
    ("no-demand.csv", "D", 19, "every street is served"),
    ("osmnx-edges.csv", 1, 9, "each street is served once"),
    ("pgrouting.csv", 1, 23, "'source' for from"),
    ("pgrouting-backward.csv", 1, 23, ""),
    ("oneway-letters.csv", "D", 23, ""),
    ("oneway-minus.csv", "D", 23, ""),
    ("oneway-doubtful.csv", "D", 3, "false and true.*forward only"),
    ("multi-part.csv", "D", 4, ""),
    ("hill.csv", "D", 5, ""),
]


def links(text, depot="a", **options):
    return [link[1:] for link in read(written(text, "t.csv"), depot=depot, **options).links]


@pytest.mark.parametrize(("name", "depot", "cost", "said"), VALUES, ids=[v[0] for v in VALUES])
def test_the_right_value_from_a_file_and_a_data_frame(cli, name, depot, cost, said):
    found, reply = cheapest(cli, CASES / name, "--depot", depot)
    assert found == cost
    assert re.search(said, reply.err) if said else "warning" not in reply.err
    instance = read(pd.read_csv(CASES / name), depot=depot)
    assert solve(instance, algorithm="thesis", generations=4).plans[0].cost == cost


def test_osmnx_s_nodes_are_in_degrees():
    instance = read(CASES / "osmnx-edges.csv", nodes=CASES / "osmnx-nodes.csv", depot=1)
    assert (instance.is_geographic, instance.coordinates[2]) == (True, (20.001, 10))


@needs_shared
def test_osmnx_s_own_frames_have_a_street_for_each_of_its_undirected_edges():
    graph = osmnx.graph_from_xml(SHARED / "osm/monaco.osm")
    graph = osmnx.truncate.largest_component(graph, strongly=True)
    nodes, edges = osmnx.graph_to_gdfs(graph)
    edges.to_csv("edges.csv")
    for source in (edges, "edges.csv"):
        instance = read(source, nodes=nodes, depot=nodes.index[0])
        assert len(instance.tasks) == osmnx.convert.to_undirected(graph).number_of_edges()
        assert {(start, end) for start, end, _ in instance.arcs()} == set(graph.edges())
        assert not instance.reverse_costs
        assert not any("['" in name for name in instance.names.values())


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_networkx_s_edge_lists_allow_the_graph_s_own_steps(kind):
    graph = kind()
    graph.add_weighted_edges_from([(1, 2, 4), (2, 1, 4), (2, 3, 1), (3, 1, 2)])
    instance = read(nx.to_pandas_edgelist(graph), depot=1)
    assert {(start, end) for start, end, _ in instance.arcs()} == set(graph.to_directed().edges())


def test_twin_rows_may_differ_in_cost_and_demand():
    table = "u,v,oneway,time,demand\na,b,False,2,3\nb,a,False,5,4\nb,b,False,1,1\nb,b,False,1,1\n"
    instance = read(written(table), depot="a", capacity=9)
    assert [task.demand for task in instance.tasks] == [7, 1]
    assert instance.reverse_costs == {"S1": 5}


OSM2PGROUTING = """\
gid,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway
1,0.001,111,a,b,0.001,0.001,8,9,0,UNKNOWN
2,0.001,112,b,c,0.001,-0.001,7,-7,1,YES
3,0.001,113,a,c,-0.001,0.001,-6,6,-1,REVERSED
"""


@pytest.mark.parametrize(
    ("columns", "costs", "reverse"),
    [
        (None, [0.001] * 3, {}),
        ("cost=length_m", [111, 112, 113], {}),
        ("cost=cost_s", [8, 7, 6], {"S1": 9}),
    ],
)
def test_a_reverse_cost_goes_with_the_cost_in_its_unit(columns, costs, reverse):
    instance = read(written(OSM2PGROUTING), depot="a", columns=columns)
    ends = [("a", "b", True), ("b", "c", False), ("c", "a", False)]
    assert [(link.start, link.end, link.two_way) for link in instance.links] == ends
    assert ([link.cost for link in instance.links], instance.reverse_costs) == (costs, reverse)


def test_numbered_nodes_may_be_written_as_floats():
    assert links("from,to,cost\n1.0,2,5\n2.0,1,6\n", 1) == [(1, 2, 5, True), (2, 1, 6, True)]
    assert links("from,to,cost\n1.0,2.0,5\n", 1) == [("1.0", "2.0", 5, True)]
    with pytest.warns(InputWarning, match="3: 'NaN' is taken as the name of a node"):
        links("from,to,cost\n1,2,5\n2,NaN,5\n2,3,1\n", 1)


def test_arcgis_s_codes(cli):
    table = "from,to,cost,oneway\na,b,1,FT\na,b,2,TF\na,b,3,\na,b,4,N\n"
    with pytest.warns(InputWarning, match="5: closed in both directions, and so not served: S4"):
        assert links(table) == [("a", "b", 1, False), ("b", "a", 2, False), ("a", "b", 3, True)]


def test_any_heading_can_be_named(cli):
    table = written("Von,Nach,km,Minuten,Tonnen\na,b,1,7,2\n", "t.csv")
    flags = "--depot", "a", "--capacity", 5, "--columns"
    cost, reply = cheapest(cli, table, *flags, "from=Von,to=nach,cost=Minuten,demand=Tonnen")
    assert (cost, "'Tonnen' for demand" in reply.err) == (14, True)
    for columns, message in [
        ("from=Von,to=Nach,demand=Tonen", "no column 'Tonen' to take for demand; did you mean"),
        ("Von=from", "we have no column 'von'"),
        ("Von", "must be like"),
        ("cost=km", "the first row is 'Von,Nach"),
    ]:
        reply = cli("run", table, *flags, columns)
        assert (reply.status, message in reply.err) == (2, True), reply.err


LINE = shapely.LineString([(20, 10), (20.0005, 10), (20.001, 10)])


@pytest.mark.parametrize(
    "text",
    [
        f"SRID=4326;{LINE}",
        shapely.to_wkb(shapely.set_srid(LINE, 4326), hex=True, include_srid=True),
        "LINESTRING M (20 10 0, 20.0005 10 1, 20.001 10 2)",
        "LineStringZM (20 10 0 0,20.0005 10 1 1,20.001 10 2 2)",
        "MULTILINESTRING ((20.0005 10, 20 10), (20.001 10, 20.0005 10), EMPTY)",
    ],
)
def test_shapes_as_gis_programs_write_them(text):
    table = f'from,to,cost,the_geom\na,b,1,"{text}"\nb,c,1,LINESTRING EMPTY\n'
    assert read(written(table), depot="a").shapes == {"S1": tuple(LINE.coords)}


def test_without_a_cost_the_shape_is_measured():
    assert links('from,to,wkt\na,b,"LINESTRING (0 0, 0.001 0)"\n') == [("a", "b", 111.195, True)]


def test_lines_without_nodes_are_joined_on_the_way(cli):
    assert cheapest(cli, CASES / "lines-wkt.csv", "--depot", "10,20")[0] == 19
    frame = gpd.read_file(CASES / "lines.geojson").to_crs(3857)
    assert solve(read(frame, depot=(10, 20)), generations=4).plans[0].cost == 19
    assert "`convert` first" in cli("run", CASES / "lines-wkt.csv").err


def test_all_unreachable_streets_are_named_at_once(cli):
    words = CASES / "unreachable.csv", "--depot", "D", "--capacity", 9
    refusal = cli("run", *words)
    cost, reply = cheapest(cli, *words, "--drop-unreachable")
    assert (refusal.status, "--drop-unreachable" in refusal.err, cost) == (2, True, 9)
    for said in (refusal.err, reply.err):
        assert re.findall(r"csv:(.): task (S.)", said) == [("5", "S4"), ("6", "S5"), ("7", "S6")]


@pytest.mark.parametrize(
    ("name", "flags", "status", "message"),
    [
        ("twice.csv", "--capacity 9", 0, "twice.csv:5: this row repeats line 3.* b and d"),
        ("heavy-street.csv", "--capacity 10", 2, "street.csv:3: .*--split-heavy"),
        ("service-in-shift.csv", "--capacity 9 --max-route-cost 60", 0, "costs are not counted"),
        ("twice.csv", "--capacity 10,5", 0, "'10,5' is read as 10.5"),
        ("twice.csv", "--capacity 9 --max-route-cost 60,5", 0, "'60,5' is read as 60.5"),
    ],
)
def test_what_may_not_be_meant_is_said(cli, name, flags, status, message):
    reply = cli("run", CASES / name, "--depot", "D", "--generations", 1, *flags.split())
    assert (reply.status, bool(re.search(message, reply.err))) == (status, True)


def test_nothing_to_serve_is_said_loudly(cli):
    reply = cli("run", written("from,to,cost,demand\na,b,1,0\n"), "--depot=a", "--generations=1")
    assert ("nothing needs service" in reply.err, "NOTHING IS SERVED" in reply.out) == (True, True)


@pytest.fixture
def folder():
    Path("town").mkdir()
    written("from,to,cost,demand\na,b,2,1\nb,c,3,1\n", "town/streets.csv")
    written("node,depot,demand\nb,yes,\nc,,1\n", "town/nodes.csv")
    return Path("town")


def test_a_town_is_a_folder(cli, folder):
    assert (cheapest(cli, folder, "--capacity", 9)[0], read(folder, capacity=9).name) == (
        10,
        "town",
    )
    shutil.copytree(folder, "other")
    spec = 'instances = ["town", "oth*", "example"]\ncapacity = 1\n[fixed]\ngenerations = 1\n'
    assert cli("sweep", written(spec, "spec.toml"), "--jobs", 1).status == 0
    assert list(load_sweep("runs/spec").results.best_cost[:2]) == [16, 16]
    assert "has no streets.csv" in cli("run", "runs").err


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_tables_may_be_workbooks(folder):
    expected = read(folder, capacity=9)
    streets = [
        ["Our streets"],
        [],
        ["from", "to", "cost", "demand"],
        ["a", "b", 2, 1.0],
        ["b", "c", 3, 1],
    ]
    nodes = [["node", "depot", "demand"], ["b", True], ["c", None, 1]]
    assert read(workbook("town.xlsx", Nodes=nodes, Streets=streets), capacity=9) == expected
    (folder / "streets.csv").unlink()
    workbook(folder / "streets.xlsx", Tabelle1=streets)
    assert read(folder, capacity=9) == expected


def test_a_workbook_keeps_text_and_decimals():
    frame = pd.read_csv(written(STREETS.replace("2.25", "2.125").replace("=", "")))
    frame.to_excel("streets.xlsx")
    assert read("streets.xlsx", depot="Yard", capacity=4) == read(frame, depot="Yard", capacity=4)


def test_a_formula_without_a_result_is_no_blank():
    path = workbook("t.xlsx", streets=[["from", "to", "cost", "demand"], ["a", "b", 1, "=2*3"]])
    with pytest.raises(InputError, match=r"t\.xlsx:2: the formula in D2 has no stored result"):
        read(path, depot="a", capacity=9)
    with pytest.raises(InputError, match="a damaged workbook"):
        read(written(Path(path).read_bytes()[:-99], "cut.xlsx"), depot="a")


def test_a_route_sheet_prices_each_direction(cli):
    cli("run", CASES / "hill.csv", "--depot", "D", "--generations", 2, "--out", "run")
    cli("export", "run", "--out", ".")
    rows = [(row["from"], row["cost"], row["cumulative_cost"]) for row in read_rows("routes.csv")]
    assert rows == [("D", "2", "2"), ("B", "2", "4"), ("A", "1", "5")]


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        ("osm_id,source,target,cost,reverse_cost,oneway\n7,1,2,1,1,NO\n7,2,1,3,3,NO\n", 2),
        ("from,to,cost,oneway,osm_id\n1,2,5,no,7\n2,1,50,no,7\n", 2),
        ("u,v,osmid,oneway,length\n1,2,7,False,5\n2,1,7,False,50\n", 2),
        ("u,v,osmid,oneway,length\n1,2,7,False,5\n2,1,7,False,5\n", 1),
    ],
)
def test_the_halves_of_a_ring_are_two_streets(text, tasks):
    assert len(read(written(text, "ring.csv"), depot=1).tasks) == tasks


def test_one_mirrored_row_tells_a_directed_networkx_graph(cli):
    rows = "1,2,1\n2,1,2\n2,3,1\n1,3,1\n3,4,10\n4,1,10\n"
    assert cheapest(cli, written(f"source,target,weight\n{rows}", "g.csv"), "--depot", 1)[0] == 43
    with pytest.warns(InputWarning, match="taken for a parallel street"):
        read(written(f"source,target,cost\n{rows}", "g.csv"), depot=1)


def test_the_merged_cells_of_an_index_are_filled_down():
    frame = pd.DataFrame({"u": [1, 1, 2], "v": [2, 3, 3], "length": [4, 5, 6]})
    frame.set_index(["u", "v"]).to_excel("edges.xlsx")
    assert read("edges.xlsx", depot=1).links == read(frame, depot=1).links


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ways.csv", "source,target,cost,one_way\n1,2,5,2\n"),
        ("monaco.osm.csv", "from,to,cost\n1,2,5\n"),
        ("own.csv", "from,to,cost,geom\n1,2,5,straight\n"),
    ],
)
def test_an_odd_but_ordinary_table_is_read(name, text):
    assert read(written(text, name), depot=1).links == (("S1", 1, 2, 5, True),)
