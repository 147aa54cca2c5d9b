"""Recomputes a run folder or a solution file from its instance."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import le
from pathlib import Path

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.formats.results import vrplib_solution
from deap_mcgrp.formats.results.front_csv import front_row
from deap_mcgrp.formats.results.hgs import read_solution
from deap_mcgrp.formats.results.plans_json import read_plans
from deap_mcgrp.formats.results.route_table import RouteTable, UndrivableError
from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.model.audit.auditor import Verdict
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.given_routes import price_routes

NO_PLAN = f"{run_folder.PLANS} holds no plan"
_ADDED_COLUMNS = ("padding", "overlap", "intrusion")  # which older folders lack


def check_solution(instance: Instance, rules: Rules, path: Path) -> Verdict:
    if not vrplib_solution.is_solution(path):
        return Encoding.of(instance, rules).auditor.of_claim(read_solution(path, instance))
    table, stated = vrplib_solution.read_solution(path, instance)
    plans, faults, _ = check_routes(instance, rules, table)
    for plan in plans if stated is not None else ():
        if stated not in (plan.cost, plan.unit.ticks(plan.cost)):  # as some solvers scale theirs
            faults.append(f"the cost is given as {stated}, but is {plan.cost}")
    return Verdict(plans, faults)


def check_routes(instance: Instance, rules: Rules, table: RouteTable) -> Verdict:
    try:
        return price_routes(table, Encoding.of(instance, rules))
    except UndrivableError as error:
        return Verdict([], [str(error)])


def check_run(instance: Instance, rules: Rules, folder: Path) -> Verdict:
    claims, auditor = read_plans(folder / run_folder.PLANS), Encoding.of(instance, rules).auditor
    numbered: dict[int, Plan] = {}
    faults = [] if claims else [NO_PLAN]
    for number, verdict in enumerate(map(auditor.of_claim, claims), 1):
        faults += [f"plan {number}: {fault}" for fault in verdict.faults]
        if verdict.plans:
            numbered[number] = verdict.plans[0]
    faults += order_faults(numbered, rules.objectives)
    plans, rows = list(numbered.values()), read_table(folder / run_folder.FRONT)
    if not faults and len(rows) != len(plans):
        faults.append(f"{run_folder.FRONT} has {len(rows)} rows for {len(plans)} plans")
    return Verdict(plans, faults or list(_row_faults(rows, plans)))


def _row_faults(rows: list[dict[str, str]], plans: list[Plan]) -> Iterator[str]:
    for number, plan in enumerate(plans, 1):
        for column, value in front_row(number, plan).items():
            stated = rows[number - 1].get(
                column, str(value) if column in _ADDED_COLUMNS else "missing"
            )
            if not _is_number(stated, value):
                place = f"{run_folder.FRONT}:{number + 1}"
                yield f"{place}: {column} is given as {stated}, but is {value}"


def _is_number(word: str, number: float) -> bool:
    try:
        return float(word) == number
    except ValueError:
        return False


def order_faults(plans: dict[int, Plan], objectives: Sequence[str]) -> Iterator[str]:
    for (earlier, one), (later, other) in pairwise(plans.items()):
        if one.cost > other.cost:
            yield f"plan {later} is cheaper than plan {earlier}: the front is not sorted"
    points = {number: plan.point(objectives) for number, plan in plans.items()}
    kept = non_dominated(points, points.__getitem__)
    for number in sorted(points.keys() - kept):
        rival = next(one for one in kept if all(map(le, points[one], points[number])))
        verb = "repeats" if points[rival] == points[number] else "is dominated by"
        yield f"plan {number} {verb} plan {rival}"
