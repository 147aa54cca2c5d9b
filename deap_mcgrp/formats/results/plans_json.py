"""plans.json: every plan of a front, route by route."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.stored import FORMAT, open_stored
from deap_mcgrp.model.audit import ClaimedPlan, ClaimedRoute
from deap_mcgrp.model.plan import Plan, Route, Visit


def render_plans(plans: Sequence[Plan]) -> str:
    """A line a route. Put together by hand because a front repeats each visit many times."""

    @cache
    def visit_text(visit: Visit) -> str:
        content = {"id": visit.task.id, "from": visit.start, "to": visit.end}
        return json.dumps(content, ensure_ascii=False)

    def route_text(route: Route) -> str:
        tasks = ", ".join(map(visit_text, route.visits))
        return f'\n  {{"cost": {route.cost}, "load": {route.load}, "tasks": [{tasks}]}}'

    def plan_text(number: int, plan: Plan) -> str:
        head = f'"plan": {number}, "cost": {plan.cost}, "balance": {plan.balance}'
        return f'\n {{{head}, "routes": [{",".join(map(route_text, plan.routes))}]}}'

    body = ",".join(plan_text(number, plan) for number, plan in enumerate(plans, 1))
    return f'{{"format": {FORMAT}, "plans": [{body}]}}\n'


def read_plans(path: Path) -> list[ClaimedPlan]:
    with open_stored(path) as content:
        return [
            ClaimedPlan(list(map(_route, plan["routes"])), *_figures(plan, "cost", "balance"))
            for plan in content["plans"]
        ]


def _route(route: dict[str, Any]) -> ClaimedRoute:
    visits = [(task["id"], task["from"], task["to"]) for task in route["tasks"]]
    if not all(isinstance(word, int | str) for visit in visits for word in visit):
        raise TypeError("an id or node is neither text nor a whole number")
    return ClaimedRoute(visits, *_figures(route, "cost", "load"))


def _figures(content: dict[str, Any], first: str, second: str) -> tuple[float, float]:
    for name in (first, second):
        if not isinstance(content[name], int | float):
            raise TypeError(f"a {name} is no number")
    return content[first], content[second]
