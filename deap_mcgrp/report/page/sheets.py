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
from deap_mcgrp.report.directions import Directions, Instruction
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
        instructions = directions.instructions(route, legs)
        has_metres = any(instruction.metres for instruction in instructions)
        heads = "No.", "Turn", "Do", "Where", "Distance" * has_metres, directions.cost_heading
        rows = (
            _row(at, instruction, instance.units) for at, instruction in enumerate(instructions, 1)
        )
        start = f". From {legs[0].start}" * (len(depots(instance)) > 1)
        pages.append(
            page.substitute(
                title=escape(f"Route {number}" + f": {route.vehicle}" * bool(route.vehicle)),
                subtitle=escape(f"{title}. {_facts(route, instructions, instance.units)}{start}"),
                style=asset("sheet.css"),
                map=maps.svg(instructions),
                heads=_cells("th", (*heads, directions.load_heading)),
                rows="\n".join(rows),
                credit=escape(f"{_COMPUTED * drawing.is_computed} {instance.credit}"),
            )
        )
    return pages


def _facts(route: Route, instructions: Sequence[Instruction], units: Units) -> str:
    facts = [spoken(route.cost, units.cost) if units.cost else f"Cost: {route.cost}"]
    if base_of(units.cost)[0] != METRES and (
        metres := sum(instruction.metres or 0 for instruction in instructions)
    ):
        facts.append(spoken(metres, METRES))
    facts += f"tasks: {len(route.visits)}", f"load: {spoken(route.load, units.demand)}"
    facts += [f"trips: {len(route.trips)}"] * bool(route.stops)
    return ", ".join(facts)


def _row(number: int, instruction: Instruction, units: Units) -> str:
    base, factor = base_of(units.cost)
    cost = (
        clock(factor * instruction.cost)
        if base == SECONDS
        else spoken(instruction.cost, units.cost)
    )
    distance = "" if instruction.metres is None else spoken(instruction.metres, METRES)
    texts = str(number), instruction.turn, instruction.action, instruction.text, distance, cost
    kind = "serve" if instruction.points else instruction.action.lower()
    return (
        f'<tr class="{kind}">{_cells("td", (*texts, spoken(instruction.load, units.demand)))}</tr>'
    )


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
