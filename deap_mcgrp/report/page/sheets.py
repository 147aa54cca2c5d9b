"""For each driver a page to print, with the route's map and directions. It has no script."""

from collections.abc import Iterable, Sequence
from html import escape
from string import Template

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, Units, base_of, clock, spoken
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions import Directions, Line
from deap_mcgrp.report.page.drawing import Drawing
from deap_mcgrp.report.page.html import asset
from deap_mcgrp.report.page.route_map import RouteMaps

_COMPUTED = "The map is laid out from the costs, for want of coordinates."


def sheets(
    navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]], title: str
) -> list[str]:
    instance, directions = navigator.instance, Directions(navigator)
    drawing = Drawing.of(navigator, routes)
    maps, page = RouteMaps(instance, drawing), Template(asset("sheet.html"))
    pages = []
    for number, (route, legs) in enumerate(zip(plan.routes, routes, strict=True), 1):
        lines = directions.lines(route, legs)
        has_metres = any(line.metres for line in lines)
        heads = "No.", "Turn", "Do", "Where", "Distance" * has_metres, directions.cost_heading
        rows = (_row(at, line, instance.units) for at, line in enumerate(lines, 1))
        start = f". From {legs[0].start}" * (len(depots(instance)) > 1)
        pages.append(
            page.substitute(
                title=escape(f"Route {number}" + f": {route.vehicle}" * bool(route.vehicle)),
                subtitle=escape(f"{title}. {_facts(route, lines, instance.units)}{start}"),
                style=asset("sheet.css"),
                map=maps.svg(lines),
                heads=_cells("th", (*heads, directions.load_heading)),
                rows="\n".join(rows),
                credit=escape(f"{_COMPUTED * drawing.is_computed} {instance.credit}"),
            )
        )
    return pages


def _facts(route: Route, lines: Sequence[Line], units: Units) -> str:
    facts = [spoken(route.cost, units.cost) if units.cost else f"Cost: {route.cost}"]
    if base_of(units.cost)[0] != METRES and (metres := sum(line.metres or 0 for line in lines)):
        facts.append(spoken(metres, METRES))
    facts += f"tasks: {len(route.visits)}", f"load: {spoken(route.load, units.demand)}"
    facts += [f"trips: {len(route.trips)}"] * bool(route.stops)
    return ", ".join(facts)


def _row(number: int, line: Line, units: Units) -> str:
    base, factor = base_of(units.cost)
    cost = clock(factor * line.cost) if base == SECONDS else spoken(line.cost, units.cost)
    distance = "" if line.metres is None else spoken(line.metres, METRES)
    texts = str(number), line.turn, line.action, line.text, distance, cost
    kind = "serve" if line.points else line.action.lower()
    return f'<tr class="{kind}">{_cells("td", (*texts, spoken(line.load, units.demand)))}</tr>'


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
