"""Recomputes a run folder or a solution file from its instance."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.experiments import run_folder
from deap_mcgrp.formats.front_csv import front_row
from deap_mcgrp.formats.hgs import read_solution
from deap_mcgrp.formats.plans_json import read_plans
from deap_mcgrp.formats.table import read_table
from deap_mcgrp.model.audit import audit
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan


class Verdict(NamedTuple):
    plans: list[Plan]
    faults: list[str]


def check_solution(instance: Instance, path: Path, rules: Parameters) -> Verdict:
    claim = read_solution(path, instance)
    plan, faults = audit(Network(instance), claim, rules.fleet(instance.vehicles))
    return Verdict([plan] if plan else [], faults)


def check_run(instance: Instance, folder: Path, rules: Parameters) -> Verdict:
    claims = read_plans(folder / run_folder.PLANS)
    rows = read_table(folder / run_folder.FRONT)
    network, fleet = Network(instance), rules.fleet(instance.vehicles)
    plans: dict[int, Plan] = {}
    faults = [] if claims else [f"{run_folder.PLANS} holds no plan"]
    for number, claim in enumerate(claims, 1):
        plan, found = audit(network, claim, fleet)
        faults += [f"plan {number}: {fault}" for fault in found]
        if plan:
            plans[number] = plan
    if len(rows) == len(claims):
        faults += _row_faults(rows, plans)
    else:
        faults.append(f"{run_folder.FRONT} has {len(rows)} rows for {len(claims)} plans")
    return Verdict(list(plans.values()), [*faults, *_order_faults(plans)])


def _row_faults(rows: list[dict[str, str]], plans: dict[int, Plan]) -> Iterator[str]:
    for number, plan in plans.items():
        for column, value in front_row(number, plan).items():
            if (stated := rows[number - 1].get(column, "missing")) != str(value):
                place = f"{run_folder.FRONT}:{number + 1}"
                yield f"{place}: {column} is given as {stated}, but is {value}"


def _order_faults(plans: dict[int, Plan]) -> Iterator[str]:
    for (earlier, one), (later, other) in pairwise(plans.items()):
        if one.cost > other.cost:
            yield f"plan {later} is cheaper than plan {earlier}: the front is not sorted"
        elif one.balance <= other.balance:
            yield f"plan {later} repeats plan {earlier} or is dominated by it"
        elif one.cost == other.cost:
            yield f"plan {earlier} is dominated by plan {later}"
