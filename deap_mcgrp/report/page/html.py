"""The report: one HTML page that holds its data, style and script."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from deap_mcgrp.model.amounts.quantities import base_of
from deap_mcgrp.model.audit.itinerary import Leg, itineraries
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.choice import imbalance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import trip_loads
from deap_mcgrp.model.plans.rules import (
    GRAVE_LOSS,
    WHERE_LISTED,
    Rules,
    describe_balance,
    loss_note,
)
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.model.town.angles import LEFT, RIGHT, U_TURN
from deap_mcgrp.model.town.streets import Arc, Link, Node
from deap_mcgrp.report.calls import calls, depots, facility_label
from deap_mcgrp.report.page.drawing import Drawing

_TURNS = ("", LEFT, RIGHT, U_TURN)
_SCRIPTS = ("dom.js", "figures.js", "front.js", "map.js", "plan.js")


def html_report(
    navigator: Navigator, plans: Sequence[Plan], shown: int, rules: Rules, today: Today | None
) -> str:
    """`shown` is the index of the plan that the page opens with."""
    content = _content(navigator, plans, rules, today) | {"shown": shown}
    # Escaped as JSON, so that no name can close the script element.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return Template(asset("report.html")).substitute(
        title=escape(navigator.instance.name),
        credit=escape(navigator.instance.credit),
        loss=_loss(navigator.instance.lost_share),
        style=asset("report.css"),
        data=data,
        script="\n".join(map(asset, _SCRIPTS)),
    )


def asset(name: str) -> str:
    return (files("deap_mcgrp.report.page") / "assets" / name).read_text(encoding="utf-8")


def _loss(share: float) -> str:
    kind, text = "grave" if share > GRAVE_LOSS else "", f"{loss_note(share)}. {WHERE_LISTED}."
    return f'<p id="loss" class="{kind}">Left out: {escape(text, False)}</p>' if share else ""


def _content(
    navigator: Navigator, plans: Sequence[Plan], rules: Rules, today: Today | None
) -> dict[str, Any]:
    instance = navigator.instance
    drawn = [*plans, *([today.plan] if today else [])]
    routes = list(dict.fromkeys(route for plan in drawn for route in plan.routes))
    route_numbers = {route: number for number, route in enumerate(routes)}
    all_legs = itineraries(navigator, routes)
    drawing = Drawing.of(navigator, all_legs)
    links = {link: n for n, link in enumerate(filter(drawing.has, dict.fromkeys(instance.links)))}

    def label(name: str) -> str:
        return f"{instance.names[name]} ({name})" if name in instance.names else name

    def figures(plan: Plan) -> dict[str, Any]:
        return {
            "cost": plan.cost,
            "balance": plan.balance,
            "padding": plan.padding,
            "overlap": plan.overlap,
            "imbalance": imbalance(plan),
            "routes": [route_numbers[route] for route in plan.routes],
        }

    def compared(plan: Plan) -> dict[str, str]:
        return {"compared": today.compared(plan, instance.units.cost)} if today else {}

    return {
        "measure": describe_balance(rules.balance, rules.balance_of),
        "balanceOf": rules.balance_of,
        "isCompact": rules.compact,
        "units": {
            "cost": base_of(instance.units.cost),
            "load": base_of(instance.units.demand),
            "balance": base_of(instance.units.of(rules.balance_of)),
        },
        "vehicles": {
            one.name: {"capacity": one.capacity, "shift": rules.shift_of(one)}
            for one in instance.vehicle_types
        },
        "turns": _TURNS,
        "isComputed": drawing.is_computed,
        "sites": [
            {"at": drawing.point(node), "kind": kind, "label": text}
            for node, kind, text in _sites(instance)
            if drawing.has_node(node)
        ],
        "streets": [{"line": drawing.line(link), "label": label(link.id)} for link in links],
        "routes": [
            {
                "vehicle": route.vehicle,
                "cost": route.cost,
                "load": route.load,
                "tasks": len(route.visits),
                "pieces": route.pieces,
                "legs": [_code(leg, leg.arc, links) for leg in legs if leg.arc],
                "stops": [
                    {"at": drawing.point(leg.start), "label": label(leg.id)}
                    for leg in legs
                    if leg.is_point_task
                ],
                "trips": trip_loads(instance, route),
                "calls": [
                    f"{facility_label(instance, call.facility)}: {call.text}"
                    for call in calls(navigator, route, legs)
                ],
            }
            for route, legs in zip(routes, all_legs, strict=True)
        ],
        "plans": [figures(plan) | compared(plan) for plan in plans],
        "today": today and figures(today.plan) | {"label": today.label, "notes": today.notes},
    }


def _sites(instance: Instance) -> list[tuple[Node, str, str]]:
    facilities = instance.facilities.values()
    return [
        *((node, "depot", f"Depot ({node})") for node in depots(instance)),
        *((one.node, "facility", facility_label(instance, one)) for one in facilities),
    ]


def _code(leg: Leg, arc: Arc, links: dict[Link, int]) -> int:
    """From the highest bits: the street's number, the turn into it, served, and backwards."""
    turn = _TURNS.index(leg.turn) if leg.turn in _TURNS else 0
    return 16 * links[arc.link] + 4 * turn + 2 * bool(leg.task) + arc.is_backwards
