"""start.json: today's plan, and who served what before any repair."""

import json
from collections import Counter
from operator import index
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.results.plans_json import claims_of, render_plans
from deap_mcgrp.formats.text.stored import FORMAT, open_stored, render_stored
from deap_mcgrp.model.audit.auditor import Auditor
from deap_mcgrp.model.plans.start import Start, StartRoute, key_of
from deap_mcgrp.model.plans.today import Today

_WITH_ROUTES = 2  # the format that adds the given routes, with their names and locks
_WITH_PASSES = 3  # and days, and tasks that are left out or are listed once for each visit


def render_today(today: Today) -> str:
    content = {
        "plan": json.loads(render_plans([today.plan]))["plans"][0],
        "notes": today.notes,
        "is_repaired": today.is_repaired,
        "is_feasible": today.is_feasible,
    }
    if not today.start:
        return render_stored(content)
    routes = [
        {name: one for name, one in route._asdict().items() if one or name != "day"}
        for route in today.start.routes
    ]
    plan = today.plan
    is_newer = plan.penalty is not None or plan.days or any(one.passes for one in plan.routes)
    version = _WITH_PASSES if is_newer else _WITH_ROUTES
    return render_stored(content | {"routes": routes}, version=version)


def read_start(path: Path) -> Start | None:
    """None if the run had none, or is too old to have kept it."""
    if not path.exists():
        return None
    with open_stored(path, _WITH_PASSES) as content:
        if content["format"] == FORMAT:
            return None
        start = Start(tuple(map(_route, content["routes"])))
        numbers = {key_of(route) for route in start.routes if route.number > 0}
        if not numbers or len(numbers) < len(start.routes):
            raise ValueError("each route needs a number of its own")
        if content["format"] < _WITH_PASSES and max(map(len, start.homes.values()), default=1) > 1:
            raise ValueError("a task is on two routes")
        return start


def _route(stored: dict[str, Any]) -> StartRoute:
    tasks, locked = tuple(stored["tasks"]), tuple(stored["locked"])
    in_order = tuple((task, node) for task, node in stored["in_order"])
    if not Counter(task for task, _ in in_order) <= Counter(locked) <= Counter(tasks):
        raise ValueError("a route locks a task that it does not have")
    number, name, vehicle = index(stored["number"]), str(stored["name"]), str(stored["vehicle"])
    return StartRoute(number, name, tasks, locked, in_order, vehicle, index(stored.get("day", 0)))


def read_today(path: Path, auditor: Auditor) -> Today | None:
    """The auditor's rules must hold what `read_start` gives."""
    if not path.exists():
        return None
    with open_stored(path, _WITH_PASSES) as content:
        start, known = auditor.rules.start, Counter(task.id for task in auditor.instance.work)
        for task, homes in start.homes.items() if start else ():
            if len(homes) > known[task]:
                raise ValueError(f"the instance has no {'further ' * (task in known)}task {task}")
        days = len(auditor.instance.days)
        if start and not all(bool(days) <= route.day <= days for route in start.routes):
            raise ValueError("a route's day is not one of the instance's")
        (claim,) = claims_of([content["plan"]])
        plans, faults, _ = auditor.of_claim(claim)
        if not plans and content["is_feasible"]:
            raise ValueError(faults[0])
        if not plans:
            return None
        # A route that was given street by street keeps the cost of the way that it took.
        plan = auditor.with_padding(auditor.as_stated(claim).plans[0])
        notes = tuple(map(str, content["notes"]))
        return Today(plan, notes, bool(content["is_repaired"]), bool(content["is_feasible"]), start)
