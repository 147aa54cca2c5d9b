"""The report in a real browser, which can reach no host."""

import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import procrustes

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.amounts.quantities import spoken
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.choice import knee
from deap_mcgrp.report.page.layout import computed_layout

from support import STREETS, random_instance, written

CORNERS = """(({ x, y, width, height }) => [[x, y], [x + width, y], [x + width, y + height],
  [x, y + height]].map((at) => new DOMPoint(...at).matrixTransform(one.getScreenCTM()))
  .map((at) => [at.x, at.y]))(one.getBBox())"""


def open_report(browser, cli, result, *flags):
    result.save("run")
    assert cli("report", "run", *flags).status == 0
    browser.open("run/report.html")


def test_clicking_through_the_report(browser, cli):
    instance = replace(read(written(STREETS), depot="Yard", capacity=4), name="<b>town")
    open_report(browser, cli, solve(instance, generations=3))
    assert not re.search(r"https?:|<link| src=\"", Path("run/report.html").read_text("utf-8"))
    assert browser.text("#heading") == "Plan 1 of 2: cost 8.05, balance 2.05"
    cells = browser.texts("#routes td:has(.bar)")
    assert sorted(zip(cells[::2], cells[1::2], strict=True)) == [("3", "2.5"), ("5.05", "2")]
    bars = browser.each(".bar div", "one.offsetWidth / one.parentNode.offsetWidth")
    assert sorted(bars) == pytest.approx([2 / 4, 3 / 5.05, 2.5 / 4, 1], abs=0.02)

    browser.click("#front .plan", 1)
    assert browser.text("#heading") == "Plan 2 of 2: cost 8.45, balance 1.65"
    assert "costs 0.4 (5.0%) over the cheapest plan" in browser.text("#price")
    browser.click("#routes tr")
    assert browser.texts("#labels .route") == browser.texts("#routes .chosen .name") == ["1"]
    browser.press("ArrowLeft")
    assert browser.text("#heading").startswith("Plan 1 of 2")
    names = browser.texts("#labels .street")
    assert {"Rue d'Été & Co", "</script><img src=x onerror=alert(1)>"} <= {*names}
    assert not browser.texts("b, img")


def test_a_day_s_load_is_not_shown_as_one_trip_s(browser, cli):
    town = replace(generate(12, 1, 4), tips=[(2,)], vehicles=1)
    result = solve(town, generations=2)
    open_report(browser, cli, result)
    assert f"Load, of {town.capacity} a trip" in browser.texts("#columns th")
    (cell,) = browser.texts("#routes td:has(.trips)")
    trips = len(browser.texts("#routes .trips .bar"))
    assert trips > 1
    assert cell == f"{sum(task.demand for task in town.tasks)} in {trips} trips"


def test_the_report_of_a_compact_day_beside_today_s(browser, cli):
    town = replace(generate(30, 1, 4), tips=[(2, 60, "Pit")], units=("s", "kg"), vehicles=3)
    today = pd.DataFrame({"route": at % 3, "id": task.id} for at, task in enumerate(town.tasks))
    result = solve(town, generations=5, compact=True, use_all_vehicles=True, start=today)
    open_report(browser, cli, result, "--plan", "evenest")
    plans = result.plans
    assert f"balance {spoken(min(plan.balance for plan in plans), 's')}" in browser.text("#heading")
    assert "Tip (Pit)" in browser.texts("#labels .site")

    browser.click("#knee")
    plan = plans[at := knee(plans, ("cost", "balance", "overlap"))]
    figures = f"cost {spoken(plan.cost, 's')}, balance {spoken(plan.balance, 's')}"
    heading = f"Plan {at + 1} of {len(plans)}: {figures}, overlap {plan.overlap}"
    assert browser.text("#heading") == heading
    assert re.match(r"It saves .* on today's plan, and .* change", browser.text("#compared"))

    browser.value("byId('whole').click()")  # it is hidden if the front has no far end
    browser.click("#most-overlap")
    browser.press("Home")
    least = min(plan.overlap for plan in plans)
    assert len(browser.texts("#front .plan")) == sum(plan.overlap == least for plan in plans)
    assert browser.text("#heading").endswith(f"overlap {least}")

    browser.click("#today")
    browser.click("#routes tr")
    cost = spoken(result.start.cost, "s")
    assert browser.text("#heading").startswith(f"Today's plan: cost {cost}")
    assert re.match(r"Tip \(Pit\): unloads \d+ kg; load after: 0 kg", browser.text("#calls"))


@pytest.mark.parametrize(
    ("objectives", "axes", "buttons"),
    [
        ("cost", [], ["The plan"]),
        (
            "cost,changes",
            ["Tasks that change routes", "Saving on today's plan as repaired"],
            ["Suggested", "Cheapest", "Fewest changes", "Knee"],
        ),
        (
            "cost,overlap,routes",
            ["Total cost", "Overlap"],
            ["Suggested", "Cheapest", "Tidiest", "Fewest routes", "Knee"],
        ),
    ],
)
def test_the_report_follows_the_objectives(browser, cli, objectives, axes, buttons):
    town = replace(generate(16, 1, 3), vehicles=None)
    today = pd.DataFrame({"route": at % 5, "id": task.id} for at, task in enumerate(town.tasks))
    result = solve(town, generations=2, objectives=objectives, start=today)
    open_report(browser, cli, result, "--plan", "today")
    assert browser.text("#heading").startswith("Today's plan")
    assert browser.texts("#front .axis") == axes
    assert browser.texts("#picks button") == [*buttons, "◆ Today"]
    browser.click("#cheapest")
    names, plan = objectives.split(","), result.plans[0]
    figures = [f"{name} {value:,}" for name, value in zip(names, plan.point(names), strict=True)]
    assert browser.text("#heading").endswith(": " + ", ".join(figures))
    assert sum(map(int, browser.texts("#routes td:nth-child(5)"))) == plan.changes > 0


def test_names_cover_no_other_and_more_come_as_one_zooms_in(browser, cli):
    shapely = pytest.importorskip("shapely")
    town = generate(300, 1, 4)
    town = replace(town, names={link.id: f"{link.id} Market Lane" for link in town.links})
    open_report(browser, cli, solve(town, generations=0))
    in_sight = "features.filter((one) => one.name && boxesMeet(one.box, map.camera.seen)).length"
    shares = []
    for _ in range(2):
        browser.until("!byId('map').style.transform")  # as it has while it is moved
        boxes = [shapely.Polygon(corners) for corners in browser.each("#labels text", CORNERS)]
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
        shares.append(len(browser.texts("#labels .street")) / browser.value(in_sight))
        for _ in range(3):
            browser.mouse("mouseWheel", (840, 380), deltaX=0, deltaY=-150)
        browser.until("!map.camera.isAtHome")
    assert shares[0] < 0.2 < 0.4 < shares[1]


@pytest.mark.parametrize("name", ["example", "large"])
def test_a_computed_layout_resembles_the_true_one(name, monkeypatch):
    if name == "large":
        monkeypatch.setattr("deap_mcgrp.report.page.layout._MOST_REFINED", 10)
    instance = read("example")
    places = computed_layout(Navigator(instance))
    assert (
        procrustes([instance.coordinates[node] for node in places], list(places.values()))[2] < 0.1
    )


@pytest.mark.parametrize("seed", range(8))
def test_odd_networks_get_a_layout(seed):
    instance = random_instance(seed, 1 + seed // 2, scale=seed % 2)
    assert np.isfinite(list(computed_layout(Navigator(instance)).values())).all()
