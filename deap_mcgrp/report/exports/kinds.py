"""The one list of exports: each one's files, how they are made, and what it needs."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.results import vrplib_solution
from deap_mcgrp.formats.results.hgs import render_solution
from deap_mcgrp.formats.text.writing import encoded
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.errors import InputWarning
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.model.town.streets import is_on_earth
from deap_mcgrp.report.exports.file_names import stems
from deap_mcgrp.report.exports.geojson import geojson
from deap_mcgrp.report.exports.gpx import CREATOR, gpx_files
from deap_mcgrp.report.exports.route_sheet import route_sheet
from deap_mcgrp.report.exports.workbook import workbook
from deap_mcgrp.report.page.html import html_report
from deap_mcgrp.report.sheets.pages import sheets

REPORT = "report.html"
TODAY = -1  # in place of the index of a plan on the front


class FinishedRun(NamedTuple):
    folder: Path
    navigator: Navigator
    stated: list[Plan]  # as the folder has them, which is enough to choose one
    checked: Callable[[int], Plan]  # by its index, or TODAY. It raises InputError if damaged
    rules: Rules
    seconds: float
    today: Today | None = None

    def report(self, shown: int | None) -> str:
        plans = list(map(self.checked, range(len(self.stated))))
        return html_report(self.navigator, plans, shown, self.rules, self.today)


class Choice(NamedTuple):
    """One plan of a run, with each route street by street."""

    run: FinishedRun
    position: int
    routes: list[list[Leg]]

    @property
    def instance(self) -> Instance:
        return self.run.navigator.instance

    @property
    def plan(self) -> Plan:
        return self.run.checked(self.position)

    @property
    def title(self) -> str:
        plan = "today's plan" if self.position == TODAY else f"plan {self.position + 1}"
        return f"{self.instance.name}, {plan}"


class Export(NamedTuple):
    pattern: str  # a star stands for a route's day, and its number or name
    render: Callable[[Choice], Sequence[str | bytes]]
    # Why it cannot be written, if so. The flag is whether it was asked for by name.
    obstacle: Callable[[Choice, bool], str | None] = lambda choice, asked: None
    is_default: Callable[[Instance], bool] = lambda instance: True
    sign: str = ""  # of our own files, if there is one a route, so that spare ones can be removed
    of_all: tuple[str, ...] = ()  # files that follow those of the routes

    def files(self, choice: Choice) -> dict[str, bytes]:
        own = stems(choice.plan) if "*" in self.pattern else [""]
        names = [*(self.pattern.replace("*", stem) for stem in own), *self.of_all]
        return {
            name: encoded(one) if isinstance(one, str) else one
            for name, one in zip(names, self.render(choice), strict=True)
        }


def _tracks(choice: Choice) -> list[str]:
    return gpx_files(choice.run.navigator, choice.plan, choice.routes, choice.title)


def _lacks_coordinates(choice: Choice, asked: bool) -> str | None:
    passed = (node for legs in choice.routes for leg in legs for node in (leg.start, leg.end))
    for node in (choice.instance.depot, *passed):
        if node not in choice.instance.coordinates:
            return f"node {node} has no coordinates"
    return None


def _lacks_degrees(choice: Choice, asked: bool) -> str | None:
    if (obstacle := _lacks_coordinates(choice, asked)) or choice.instance.is_geographic:
        return obstacle
    if not (asked and all(map(is_on_earth, choice.instance.coordinates.values()))):
        return "the coordinates are x and y, not lat and lon"
    warnings.warn("x is taken as longitude, and y as latitude", InputWarning, stacklevel=2)
    return None


def _is_beyond_hgs(choice: Choice, asked: bool) -> str | None:
    if choice.instance.days:
        return "its format has no days"
    if choice.instance.penalties or choice.instance.has_passes:
        return "its format serves every task once"
    has_either = choice.instance.facilities or choice.instance.fleet
    return "its format has no stops or kinds of vehicle" if has_either else None


EXPORTS = {
    "csv": Export(
        "routes.csv", lambda c: [route_sheet(c.run.navigator, c.plan, c.routes, c.run.rules.start)]
    ),
    "geojson": Export(
        "routes.geojson", lambda c: [geojson(c.run.navigator, c.plan, c.routes)], _lacks_coordinates
    ),
    "gpx": Export("route-*.gpx", _tracks, _lacks_degrees, sign=f'creator="{CREATOR}"'),
    "hgs": Export(
        "solution.txt",
        lambda c: [render_solution(c.instance, c.plan, c.run.seconds)],
        _is_beyond_hgs,
        is_default=lambda one: not (one.matrix or one.days or one.penalties or one.has_passes),
    ),
    "html": Export(REPORT, lambda c: [c.run.report(c.position)]),
    "xlsx": Export(
        "routes.xlsx",
        lambda c: [workbook(c.run.navigator, c.plan, c.routes, c.title, c.run.rules.start)],
        is_default=lambda instance: False,
    ),
    "sheets": Export(
        "route-*.html",
        lambda c: sheets(c.run.navigator, c.plan, c.routes, c.title),
        is_default=lambda instance: False,
        sign=f'<meta name="generator" content="{CREATOR}">',
        of_all=("routes.html",),
    ),
    "vrplib": Export(
        "solution.sol",
        lambda c: [vrplib_solution.render_solution(c.instance, c.plan)],
        lambda c, asked: vrplib_solution.obstacle(c.instance),
        is_default=lambda instance: not vrplib_solution.obstacle(instance),
    ),
}
