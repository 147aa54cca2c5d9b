"""Recomputes a run folder or a solution file from its instance."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.parameters import Parameters, rules_of
from deap_mcgrp.formats.results.front_csv import front_row
from deap_mcgrp.formats.results.hgs import read_solution
from deap_mcgrp.formats.results.plans_json import read_plans
from deap_mcgrp.formats.results.route_table import UndrivableError, read_route_table
from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.model.audit.audit import Audit, ClaimedPlan, audit
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.given_routes import price_routes

_ADDED_COLUMNS = ("padding", "overlap")  # which the first folders of format 1 lack


class Verdict(NamedTuple):
    plans: list[Plan]
    faults: list[str]
    notes: Sequence[str] = ()


def check_solution(network: Network, path: Path, parameters: Parameters) -> Verdict:
    ((plan, faults),) = audits(network, [read_solution(path, network.instance)], parameters)
    return Verdict([plan] if plan else [], faults)


def check_routes(
    network: Network, path: Path, parameters: Parameters, encoding: str | None = None
) -> Verdict:
    rules, table = rules_of(parameters, network.instance), read_route_table(path, encoding)
    try:
        plan, faults, notes = price_routes(table, Encoding(network, rules))
    except UndrivableError as error:
        return Verdict([], [str(error)])
    return Verdict([plan], faults, notes)


def check_plans(network: Network, folder: Path, parameters: Parameters) -> Verdict:
    """plans.json by itself."""
    claims = read_plans(folder / run_folder.PLANS)
    plans: dict[int, Plan] = {}
    faults = [] if claims else [f"{run_folder.PLANS} holds no plan"]
    for number, (plan, found) in enumerate(audits(network, claims, parameters), 1):
        faults += [f"plan {number}: {fault}" for fault in found]
        if plan:
            plans[number] = plan
    return Verdict(list(plans.values()), [*faults, *_order_faults(plans, parameters.compact)])


def check_run(network: Network, folder: Path, parameters: Parameters) -> Verdict:
    plans, faults, _ = check_plans(network, folder, parameters)
    rows = read_table(folder / run_folder.FRONT)
    if faults:
        return Verdict(plans, faults)
    if len(rows) != len(plans):
        return Verdict(plans, [f"{run_folder.FRONT} has {len(rows)} rows for {len(plans)} plans"])
    return Verdict(plans, list(_row_faults(rows, plans)))


def audits(network: Network, claims: Sequence[ClaimedPlan], parameters: Parameters) -> list[Audit]:
    rules = rules_of(parameters, network.instance)
    encoding = Encoding(network, rules)
    return [audit(network, claim, rules, encoding.with_padding) for claim in claims]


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


def _order_faults(plans: dict[int, Plan], is_compact: bool) -> Iterator[str]:
    if is_compact:
        kept = set(non_dominated(plans, lambda number: plans[number].objectives(True)))
        for number in (number for number in plans if number not in kept):
            yield f"plan {number} repeats another or is dominated by one"
    for (earlier, one), (later, other) in pairwise(plans.items()):
        if one.cost > other.cost:
            yield f"plan {later} is cheaper than plan {earlier}: the front is not sorted"
        elif is_compact:
            continue
        elif one.balance <= other.balance:
            yield f"plan {later} repeats plan {earlier} or is dominated by it"
        elif one.cost == other.cost:
            yield f"plan {earlier} is dominated by plan {later}"
