"""Starts a search from today's routes."""

import time

from deap_mcgrp.evolution.algorithms import algorithm_of, first_that
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.plus.repair import repaired
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.formats.results.route_table import RouteTable, UndrivableError
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.amounts.quantities import counted, spoken
from deap_mcgrp.model.audit.faults import broken_rules
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.today import Today, moved_tasks
from deap_mcgrp.solving.given_routes import GivenRoutes
from deap_mcgrp.solving.start_sources import read_source

_FAULTS_SHOWN = 8


def start_from(
    search: Search, source: "Source | RouteTable", text_encoding: str | None = None
) -> None:
    if "start" not in algorithm_of(name := search.parameters.algorithm).rules:
        other = first_that(lambda other: "start" in other.rules)
        raise InputError(f"{name} cannot start from given routes; {other} can")
    started = time.perf_counter()
    table = (
        source
        if isinstance(source, RouteTable)
        else read_source(source, text_encoding, search.instance)
    )
    given = read_given(table, search.encoding.network)
    search.hold_to(start := given.start)
    (plan,), faults, notes = given.priced(search.encoding)
    today = Today(plan, (*given.findings, *notes), is_repaired=False, is_feasible=True, start=start)
    today = _mended(search.encoding, today, faults) if faults else today
    plan = search.encoding.explained(today.plan) if today.is_feasible else today.plan
    search.today = today._replace(plan=plan)
    search.budget.charge(time.perf_counter() - started)


def read_given(table: RouteTable, network: Network) -> GivenRoutes:
    try:
        given = GivenRoutes(table, network)
    except UndrivableError as error:
        raise InputError.at(table.source, None, error) from None
    if not given.start.homes:
        cause = ": ".join(
            ["it names no task of this instance", *[*given.unread, *given.findings][:1]]
        )
        raise InputError.at(table.source, None, cause)
    return given


def _mended(encoding: Encoding, given: Today, faults: list[str]) -> Today:
    instance, plan = encoding.instance, repaired(encoding, given.plan)
    notes = [*given.notes, *faults[:_FAULTS_SHOWN]]
    notes += [f"and {len(faults) - _FAULTS_SHOWN} more faults"] * (len(faults) > _FAULTS_SHOWN)
    had, has = ({x.task.id for own in one.routes for x in own.visits} for one in (given.plan, plan))
    dropped = f", {len(had - has)} left out" * bool(had - has)
    before, after = (spoken(one.cost, instance.units.cost) for one in (given.plan, plan))
    notes.append(
        f"repaired: {counted(len(has - had), 'task')} added{dropped} and "
        f"{moved_tasks(given.plan, plan)} moved to other routes. "
        f"{counted(len(given.plan.routes), 'route')} became {len(plan.routes)}, "
        f"and the cost went from {before} to {after}"
    )
    left = list(broken_rules(instance, plan, encoding.rules))
    notes += [f"the repair was not enough: {fault}" for fault in left[:1]]
    return given._replace(plan=plan, notes=tuple(notes), is_repaired=True, is_feasible=not left)
