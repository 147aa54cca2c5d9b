"""A week on the report's page."""

import csv
import io
from pathlib import Path

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.solving.finished_run import open_run

from support import town_of, written

NODES = "node,x,y,depot\nD,0,0,yes\nA,100,0,\nB,0,100,\nC,100,100,\n"
STREETS = """id,from,to,cost,demand,name,frequency
south,D,A,100,1,South Street,
west,D,B,100,1,West Street,
market,B,C,100,1,Market,2
"""
TODAY = "route,id,day\n1,south,Mon\n1,market,Mon\n1,west,Tue\n1,market,Tue\n"


@pytest.fixture
def page(browser):
    town = read(town_of(nodes=NODES, streets=STREETS), capacity=9, days="Mon,Tue")
    solve(town, generations=1, start=written(TODAY, "today.csv")).save("run")
    browser.open(written(open_run(Path("run")).report(None), "report.html"))
    browser.click("#today")
    return browser


def test_each_truck_has_a_bar_a_day_and_a_day_is_shown_alone(page):
    assert page.texts("#week .weekday") == ["Mon", "Tue"]
    assert page.texts("#week .hours") == ["600", "400"]
    assert len(page.texts("#routes tr")) == 2
    page.click("#day-2")
    assert page.texts("#week [aria-pressed=true]") == ["Tue"]
    assert len(page.texts("#routes tr")) == 1


def test_saved_routes_keep_their_days(page):
    page.click("#edit")
    page.click("#save")
    rows = csv.DictReader(io.StringIO(page.downloaded("edited-routes.csv").decode("utf-8-sig")))
    visits = sorted((row["id"], row["day"]) for row in rows)
    assert visits == [("market", "1"), ("market", "2"), ("south", "1"), ("west", "2")]
