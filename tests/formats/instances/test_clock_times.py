"""Hours and minutes wherever a time is asked for, and units in a row of their own."""

import json
from pathlib import Path

import pytest

from deap_mcgrp import InputWarning, Parameters, read

from support import cheapest, written

STREETS = "from,to,cost,demand\n,,{unit},kg\nD,a,{cost},1\nD,b,{cost},1\n"


@pytest.mark.parametrize(("unit", "cost"), [("s", 3000), ("min", 50), ("h", 0.75)])
def test_a_shift_is_counted_in_the_unit_under_the_heading(cli, unit, cost):
    written(STREETS.format(unit=unit, cost=cost), "a.csv")
    written("max_route_cost = 2:00\n", "run.toml")
    cheapest(cli, "a.csv", "--depot", "D", "--capacity", 9, "--max-route-cost", "2:00")
    flags = "--depot D --capacity 9 --config run.toml --generations 2 --out run"
    assert cli("run", "a.csv", *flags.split()).status == 0
    plans = json.loads(Path("run/plans.json").read_text())["plans"]
    assert {len(plan["routes"]) for plan in plans} == {2}


def test_a_stop_takes_hours_and_minutes():
    streets = written(STREETS.format(unit="min", cost=5), "a.csv")
    nodes = written("node,tip,stop_cost\na,yes,1:15\n", "n.csv")
    with pytest.warns(InputWarning, match="units|hours and minutes"):
        assert read(streets, nodes=nodes, depot="D", capacity=9).tips[0][1] == 75


def test_a_time_limit_takes_hours_and_minutes():
    assert Parameters(time_limit="0:02").time_limit == 120
