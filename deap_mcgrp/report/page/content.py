"""All that the report's script is told of a run, as plain data."""

from collections.abc import Sequence
from typing import Any

from deap_mcgrp.model.amounts.quantities import base_of
from deap_mcgrp.model.audit.itinerary import Leg, itineraries
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.choice import imbalance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, trip_loads
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.town.angles import LEFT, RIGHT, U_TURN
from deap_mcgrp.model.town.week import spoken_day
from deap_mcgrp.report.calls import calls, depots, facility_label
from deap_mcgrp.report.days import WorkingDay
from deap_mcgrp.report.front_view import FrontView
from deap_mcgrp.report.page.drawing import Drawing
from deap_mcgrp.report.page.features import MapFeatures
from deap_mcgrp.report.page.timelines import timeline

_TURNS = ("", LEFT, RIGHT, U_TURN)
_FIGURES = ("cost", "balance", "overlap", "changes", "intrusion", "padding", "penalty")


def content(navigator: Navigator, view: FrontView, rules: Rules) -> dict[str, Any]:
    instance, today = navigator.instance, view.today
    drawn = [*view.plans, *([today.plan] if today else [])]
    routes = list(dict.fromkeys(route for plan in drawn for route in plan.routes))
    indices = {route: index for index, route in enumerate(routes)}
    all_legs = itineraries(navigator, routes)
    drawing = Drawing.of(navigator, all_legs)
    features = MapFeatures(navigator, drawing, all_legs)

    def figures(plan: Plan) -> dict[str, Any]:
        called = sorted(zip(plan.routes, plan.numbers, strict=True), key=lambda x: (x[0].day, x[1]))
        return {
            **{name: getattr(plan, name) for name in _FIGURES},
            "unserved": [(features.position(one.task.link), one.reason) for one in plan.unserved],
            "imbalance": imbalance(plan),
            "point": view.point(plan),
            "routes": [(number, route.name, indices[route]) for route, number in called],
        }

    def compared(plan: Plan) -> dict[str, str]:
        return {"compared": today.compared(plan, instance.units.cost)} if today else {}

    return {
        "objectives": rules.objectives,
        "axes": [axis._asdict() for axis in view.axes],
        "beyond": view.beyond,
        "suggested": view.suggested,
        "balanceOf": rules.balance_of,
        "units": {
            "cost": base_of(instance.units.cost),
            "load": base_of(instance.units.demand),
            "balance": base_of(instance.unit_of(rules.balance_of)),
            "time": base_of(instance.clock.name if instance.has_times else ""),
        },
        "vehicles": [
            {
                "name": one.name,
                "count": one.count,
                "capacity": one.capacity,
                "shift": rules.shift_of(one),
            }
            for one in instance.vehicle_types
        ],
        "mostRoutes": rules.vehicles,
        "days": [spoken_day(instance.days, day) for day in range(1, len(instance.days) + 1)],
        "start": [
            {"number": one.number, "name": one.name, "day": one.day}
            for one in (rules.start.routes if rules.start else ())
        ],
        "limitsChanges": rules.counts_changes,
        "hasTrips": bool(instance.facilities),
        "turns": _TURNS,
        "isComputed": drawing.is_computed,
        "sites": _sites(navigator, drawing),
        "features": features.described(rules.start),
        "routes": [
            _route(navigator, features, route, legs)
            for route, legs in zip(routes, all_legs, strict=True)
        ],
        "plans": [
            figures(plan) | compared(plan) | {"isUseful": is_useful}
            for plan, is_useful in zip(view.plans, view.is_useful, strict=True)
        ],
        "today": today
        and figures(today.plan)
        | {"label": today.label, "notes": today.notes, "isFar": view.is_today_far},
    }


def _sites(navigator: Navigator, drawing: Drawing) -> list[dict[str, Any]]:
    instance = navigator.instance
    names = instance.guidance.depot_names
    sites = [(node, "depot", f"Depot ({names.get(str(node), node)})") for node in depots(instance)]
    for one in instance.facilities.values():
        sites.append((one.node, "facility", facility_label(instance, one)))
    return [
        {"at": drawing.point(node), "kind": kind, "label": label}
        for node, kind, label in sites
        if drawing.has_node(node)
    ]


def _route(
    navigator: Navigator, features: MapFeatures, route: Route, legs: Sequence[Leg]
) -> dict[str, Any]:
    instance, day = navigator.instance, WorkingDay.of(navigator.instance, route, legs)
    return {
        **({"timeline": timeline(instance, day, legs)} if day else {}),
        "vehicle": route.vehicle,
        "day": route.day,
        "cost": route.cost,
        "load": route.load,
        "pieces": route.pieces,
        "codes": [_code(leg, features.index(leg)) for leg in legs if not leg.facility],
        "trips": trip_loads(instance, route),
        "calls": [
            f"{facility_label(instance, call.facility)}: {call.text}"
            for call in calls(navigator, route, legs)
        ],
    }


def _code(leg: Leg, feature: int) -> int:
    """From the highest bits: the feature's index, the turn into it, served, and backwards."""
    turn = _TURNS.index(leg.turn) if leg.turn in _TURNS else 0
    return 16 * feature + 4 * turn + 2 * bool(leg.task) + bool(leg.arc and leg.arc.is_backwards)
