"""Starts a search from today's routes, and stores them in the run folder as start.json."""

import json
import time
from pathlib import Path

from deap_mcgrp.evolution.algorithms import algorithm_of, first_that
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.plus.repair import repaired
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.formats.results.plans_json import claims_of, render_plans
from deap_mcgrp.formats.results.route_table import UndrivableError, read_route_table
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.model.amounts.quantities import counted, spoken
from deap_mcgrp.model.audit.faults import broken_rules
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.today import Today, moved_tasks
from deap_mcgrp.solving.given_routes import price_routes

_FAULTS_SHOWN = 8


def start_from(search: Search, routes: Source, text_encoding: str | None = None) -> None:
    if "start" not in algorithm_of(name := search.parameters.algorithm).rules:
        other = first_that(lambda other: "start" in other.rules)
        raise InputError(f"{name} cannot start from given routes; {other} can")
    started, source = time.perf_counter(), routes if isinstance(routes, str | Path) else "start"
    try:
        table = read_route_table(routes, text_encoding)
        (plan,), faults, notes = price_routes(table, search.encoding)
    except UndrivableError as error:
        raise InputError.at(source, None, error) from None
    if not any(route.visits for route in plan.routes):
        cause = "it names no task of this instance" + (f": {faults[0]}" if faults else "")
        raise InputError.at(source, None, cause)
    today = Today(plan, tuple(notes), is_repaired=False, is_feasible=True)
    search.today = _mended(search.encoding, today, faults) if faults else today
    search.budget.charge(time.perf_counter() - started)


def _mended(encoding: Encoding, given: Today, faults: list[str]) -> Today:
    instance, plan = encoding.instance, repaired(encoding, given.plan)
    notes = [*given.notes, *faults[:_FAULTS_SHOWN]]
    notes += [f"and {len(faults) - _FAULTS_SHOWN} more faults"] * (len(faults) > _FAULTS_SHOWN)
    served = {visit.task.id for route in given.plan.routes for visit in route.visits}
    before, after = (spoken(one.cost, instance.units.cost) for one in (given.plan, plan))
    notes.append(
        f"repaired: {counted(len(instance.tasks) - len(served), 'task')} added and "
        f"{moved_tasks(given.plan, plan)} moved to other routes. "
        f"{counted(len(given.plan.routes), 'route')} became {len(plan.routes)}, "
        f"and the cost went from {before} to {after}"
    )
    left = list(broken_rules(instance, plan, encoding.rules))
    notes += [f"the repair was not enough: {fault}" for fault in left[:1]]
    return Today(plan, tuple(notes), is_repaired=True, is_feasible=not left)


def render_today(today: Today) -> str:
    stored = json.loads(render_plans([today.plan]))
    return render_stored(today._asdict() | {"plan": stored["plans"][0]})


def read_today(path: Path, encoding: Encoding) -> Today | None:
    if not path.exists():
        return None
    auditor = encoding.auditor
    with open_stored(path) as content:
        (claim,) = claims_of([content["plan"]])
        plans, faults, _ = auditor.of_claim(claim)
        if not plans and content["is_feasible"]:
            raise ValueError(faults[0])
        if not plans:
            return None
        # A route that was given street by street keeps the cost of the way that it took.
        plan = auditor.with_padding(auditor.as_stated(claim).plans[0])
        notes = tuple(map(str, content["notes"]))
        return Today(plan, notes, bool(content["is_repaired"]), bool(content["is_feasible"]))
