"""`convert` writes times, and passes on the windows and loads of layers and points."""

from deap_mcgrp import Terms, read

from support import CASES, read_rows, written

LAYER = """\
id,wkt,maxspeed,earliest,latest,demand:volume
a,"LINESTRING (0 0, 0.001 0)",36,9:00,,2
b,"LINESTRING (0.001 0, 0.002 0)",18,,4 pm,1
"""
POINTS = """\
name,lat,lon,depot,tip,demand,demand:volume,service_time (min),latest
Yard,0,0,yes,,,,,
Tip,0.001,0.001,,yes,,,10,16:00
Bin,0.001,0,,,3,2,1.5,7:00
"""
FLEET = "name,capacity,capacity:volume\ntruck,1000,9\n"


def test_a_layer_s_windows_and_loads_reach_the_town(cli):
    assert cli("convert", written(LAYER, "roads.csv"), "--depot=0,0", "--out=town").status == 0
    instance = read("town", fleet=written(FLEET, "fleet.csv"))
    first, second = (instance.terms[task.id] for task in instance.tasks)
    assert (first.earliest, first.demands, second.latest) == (9 * 3600, {"volume": 2}, 16 * 3600)
    times = [float(row["time"]) for row in read_rows("town/streets.csv")]
    assert times == [11.1, 22.2]


def test_those_of_points_do_too(cli):
    points = written(POINTS, "points.csv")
    assert cli("convert", CASES / "square.osm", "--points", points, "--out=town").status == 0
    instance = read("town", fleet=written(FLEET, "fleet.csv"))
    assert [*instance.stop_terms.values()] == [Terms(latest=16 * 3600, service_time=600)]
    assert Terms(latest=7 * 3600, service_time=90, demands={"volume": 2}) in instance.terms.values()
