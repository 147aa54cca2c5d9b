"""The route sheet: every street in order, served or only driven, and every stop."""

from collections.abc import Iterator, Sequence

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route

_COLUMNS = [
    "route",
    "step",
    "action",
    "id",
    "name",
    "from",
    "to",
    "cost",
    "demand",
    "cumulative_cost",
    "cumulative_load",
    "turn",
    "turn_cost",
]


def route_sheet(navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]]) -> str:
    rows = (
        dict(zip(_COLUMNS, row, strict=True), vehicle=route.vehicle)
        for number, (route, legs) in enumerate(zip(plan.routes, routes, strict=True), 1)
        for row in _rows(navigator, number, route, legs)
    )
    return render_table(_COLUMNS + ["vehicle"] * bool(navigator.instance.fleet), rows)


def _rows(
    navigator: Navigator, number: int, route: Route, legs: Sequence[Leg]
) -> Iterator[tuple[object, ...]]:
    instance = navigator.instance
    costs, demands = instance.cost_unit, instance.demand_unit
    for step, (leg, cost, total, load, _) in enumerate(progress(navigator, legs), 1):
        action = instance.stop_kind if leg.facility else "serve" if leg.task else "drive"
        name = leg.facility.name if leg.facility else instance.names.get(leg.id)
        yield (
            *(number, step, action, leg.id, name, leg.start, leg.end, costs.amount(cost)),
            demands.amount(instance.demand_ticks[leg.id] if leg.task else 0),
            costs.amount(total + costs.ticks(route.fixed_cost)),
            demands.amount(load),
            *(leg.turn, costs.amount(costs.ticks(leg.turn_cost or 0))),
        )
