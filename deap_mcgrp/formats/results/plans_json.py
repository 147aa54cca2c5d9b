"""plans.json: every plan of a front, route by route."""

import json
from collections.abc import Sequence
from functools import cache
from itertools import chain
from operator import index, itemgetter
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.stored import FORMAT, open_stored
from deap_mcgrp.model.audit.claims import ClaimedPlan, ClaimedRoute
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, Stop, Visit

_WITH_FLEET = 2  # the format that adds vehicles and stops
_WITH_TIMES = 3
_WITH_UNSERVED = 4  # and days
_VISIT = itemgetter("id", "from", "to")


def render_plans(plans: Sequence[Plan]) -> str:
    """A line a route. Put together by hand because a front repeats each visit many times."""

    @cache
    def visit_text(visit: Visit) -> str:
        content = {"id": visit.task.id, "from": visit.start, "to": visit.end}
        return json.dumps(content, ensure_ascii=False)

    def route_text(route: Route) -> str:
        tasks = ", ".join(map(visit_text, route.visits))
        head = f'{_vehicle_text(route)}"cost": {route.cost}, "load": {route.load}'
        head += "" if route.time is None else f', "time": {route.time}'
        return f'\n  {{{head}, "tasks": [{tasks}]}}'

    def plan_text(number: int, plan: Plan) -> str:
        head = f'"plan": {number}, "cost": {plan.cost}, "balance": {plan.balance}'
        if plan.penalty is not None:
            unserved = [{"id": one.task.id, "reason": one.reason} for one in plan.unserved]
            head += f', "unserved": {json.dumps(unserved, ensure_ascii=False)}'
        return f'\n {{{head}, "routes": [{",".join(map(route_text, plan.routes))}]}}'

    body = ",".join(plan_text(number, plan) for number, plan in enumerate(plans, 1))
    has_fleet = any(route.vehicle or route.stops for plan in plans for route in plan.routes)
    has_times = any(route.time is not None for plan in plans for route in plan.routes)
    version = _WITH_TIMES if has_times else _WITH_FLEET if has_fleet else FORMAT
    if any(plan.penalty is not None or plan.days for plan in plans):
        version = _WITH_UNSERVED
    return f'{{"format": {version}, "plans": [{body}]}}\n'


def _vehicle_text(route: Route) -> str:
    stops = [stop._asdict() for stop in route.stops]
    facts = {"day": route.day, "vehicle": route.vehicle, "fixed_cost": route.fixed_cost}
    return "".join(
        f'"{key}": {json.dumps(value, ensure_ascii=False)}, '
        for key, value in (*facts.items(), ("stops", stops))
        if value
    )


def read_plans(path: Path) -> list[ClaimedPlan]:
    with open_stored(path, _WITH_UNSERVED) as content:
        return claims_of(content["plans"])


def claims_of(plans: list[dict[str, Any]]) -> list[ClaimedPlan]:
    return [
        ClaimedPlan(
            list(map(_route, plan["routes"])),
            *_figures(plan, "cost", "balance"),
            {one["id"]: str(one["reason"]) for one in plan.get("unserved", ())},
        )
        for plan in plans
    ]


def _route(route: dict[str, Any]) -> ClaimedRoute:
    visits = tuple(map(_VISIT, route["tasks"]))
    stops = tuple(Stop(index(stop["after"]), stop["node"]) for stop in route.get("stops", ()))
    if not set(map(type, chain(*visits, *stops))) <= {int, str, bool}:
        raise TypeError("an id or node is neither text nor a whole number")
    time = _figures(route, "cost", "time")[1] if "time" in route else None
    vehicle, day = str(route.get("vehicle", "")), index(route.get("day", 0))
    return ClaimedRoute(visits, *_figures(route, "cost", "load"), vehicle, stops, time, day)


def _figures(content: dict[str, Any], first: str, second: str) -> tuple[float, float]:
    for name in (first, second):
        if not isinstance(content[name], int | float):
            raise TypeError(f"a {name} is no number")
    return content[first], content[second]
