"""The axes and the useful part of a front, in front.png and in the report alike."""

from dataclasses import replace

import pytest

from deap_mcgrp import Instance
from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.report.front_view import FrontView
from deap_mcgrp.report.plots.canvas import as_png
from deap_mcgrp.report.plots.front import front_figure

BALANCED, CHANGED = ("cost", "balance"), ("cost", "changes")
TAILED = [(1000, 400), (1010, 200), (1030, 80), (1070, 20), (1090, 18), (1248, 4), (2400, 2)]


def plan_of(cost, balance=0, **fields):
    halves = (cost + balance) // 2, (cost - balance) // 2
    return Plan(tuple(Route((), half, 0) for half in halves), **fields)


def view_of(plans, objectives=BALANCED, today=None):
    town = Instance("town", 0, 1, units=Units("m"))
    return FrontView(plans, objectives, town, today and Today(today, (), False, True))


@pytest.mark.parametrize(
    ("points", "count"),
    [
        (TAILED, 5),
        ([(1000, 400)], 1),
        ([(0, 0)], 1),
        ([(1000, 400), (2400, 2)], 2),
        ([(1000 + 20 * step, 400 - 40 * step) for step in range(10)], 10),  # it never turns flat
        ([(1000 + 100 * step, 400 - 40 * step) for step in range(10)], 3),  # but gets too dear
    ],
)
def test_the_useful_part(points, count):
    view = view_of([plan_of(*point) for point in points])
    assert view.is_useful == [at < count for at in range(len(points))]
    assert bool(view.beyond) == (count < len(points))


def test_the_fewest_changes_are_worth_any_price():
    plans = [plan_of(cost, balance, changes=balance) for cost, balance in TAILED]
    assert all(view_of(plans, (*BALANCED, "changes")).is_useful)


def test_the_suggested_plan_is_useful_and_has_little_padding():
    plans = [plan_of(*point) for point in TAILED]
    assert view_of(plans).suggested == 2
    plans[2] = replace(plans[2], padding=20)
    assert view_of(plans).suggested == 1


def test_the_plot_says_what_lies_beyond():
    view = view_of([plan_of(*point) for point in TAILED], today=plan_of(1900, 300))
    figure = front_figure(view, "town")
    (panel,) = figure.axes
    assert 990 < panel.get_xlim()[0] < panel.get_xlim()[1] < 1100
    assert panel.lines[-1].get_xydata().tolist() == [[panel.get_xlim()[1], 300]]
    assert " ".join(figure.texts[-1].get_text().split()) == (
        "Beyond the plot: 2 plans, up to 140.0% dearer than the cheapest. That lowers the balance "
        "by at most 16 m. Today's plan lies beyond the edge: cost 1.9 km, balance 300 m."
    )


def test_savings_are_plotted_against_changes():
    points = [(700, 400), (704, 30), (760, 10), (850, 3), (980, 0)]
    plans = [plan_of(cost, changes=changes) for cost, changes in points]
    view = view_of(plans, CHANGED, plan_of(1000, changes=0))
    (panel,) = front_figure(view, "town").axes
    assert panel.get_xlabel() == "Tasks that change routes"
    assert panel.get_ylabel() == "Saving on today's plan, m"
    front, *_, today = (line.get_xydata().tolist() for line in panel.lines)
    assert (front, today) == ([[0, 20], [3, 150], [10, 240], [30, 296]], [[0, 0]])
    assert [text.get_text() for text in sorted(panel.texts, key=lambda text: text.xy)] == [
        "3 changes: 50% of the largest saving",
        "30 changes: 99% of the largest saving",
    ]
    assert view.beyond == [
        "Beyond the plot: 1 plan, with up to 400 changes. That lowers the cost by at most 4 m."
    ]


def test_one_plan_is_plotted_route_by_route():
    routes = Route((), 30, 0, number=7, name="$x^$"), Route((), 50, 0, number=2)
    figure = front_figure(view_of([Plan(routes)], ("cost",)), "town")
    (panel,) = figure.axes
    assert [bar.get_height() for bar in panel.patches] == [50, 30]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["2", "$x^$"]
    assert as_png(figure).startswith(b"\x89PNG")  # the name is not taken for a formula


def test_each_further_objective_has_a_panel():
    plans = [plan_of(cost, balance, changes=balance) for cost, balance in TAILED]
    figure = front_figure(view_of(plans, (*BALANCED, "changes", "routes")), "town")
    assert [axes.get_ylabel() for axes in figure.axes[2:]] == ["Tasks that change routes", "Routes"]
