"""Opens a run folder for `export` and `report`, which need nothing else."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.parameters import rules_of
from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.results.plans_json import read_plans
from deap_mcgrp.formats.results.start_json import read_start, read_today
from deap_mcgrp.formats.text.table import read_stored_table
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.amounts.validators import is_amount
from deap_mcgrp.model.audit.auditor import Auditor, Verdict
from deap_mcgrp.model.errors import InputError, NoPlanError
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.report.exports.kinds import TODAY, FinishedRun
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.checking import NO_PLAN, order_faults


def open_run(folder: Path) -> FinishedRun:
    """A plan is checked again before it is written, so that no damaged one reaches a driver."""
    if not (folder / run_folder.RUN).exists():
        unfinished = (folder / run_folder.CHECKPOINT).exists()
        cause = "unfinished; go on with run --resume" if unfinished else "not a run folder"
        raise InputError.at(folder, None, f"{cause}: there is no {run_folder.RUN}")
    parameters = run_folder.read_parameters(folder)
    instance = read_stored_instance(folder / run_folder.INSTANCE)
    rules = replace(rules_of(parameters, instance), start=read_start(folder / run_folder.START))
    path = folder / run_folder.PLANS
    encoding, claims = Encoding.of(instance, rules), read_plans(path)
    auditor, paddings = encoding.auditor, _recorded_paddings(folder / run_folder.FRONT)

    def sound(index: int, verdict: Verdict) -> Plan:
        for fault in verdict.faults:
            raise InputError.at(path, None, f"damaged: plan {index + 1}: {fault}")
        return verdict.plans[0]

    @cache
    def checked(index: int) -> Plan:
        if index == TODAY and today:
            return _fit_to_drive(folder, today, auditor)
        claim = claims[index]
        padding = paddings.get((index + 1, claim.cost, claim.balance))
        return sound(index, auditor.of_claim(claim, padding))

    stated = [sound(index, auditor.as_stated(claim)) for index, claim in enumerate(claims)]
    numbered = dict(enumerate(stated, 1))
    for fault in order_faults(numbered, rules.objectives) if claims else [NO_PLAN]:
        raise InputError.at(path, None, f"damaged: {fault}")
    seconds, today = (
        run_folder.read_seconds(folder),
        read_today(folder / run_folder.START, auditor),
    )
    return FinishedRun(folder, auditor.navigator, stated, checked, rules, seconds, today)


def _fit_to_drive(folder: Path, today: Today, auditor: Auditor) -> Plan:
    """With the shortest deadheading, as every export has it."""
    plans, faults, _ = auditor.of_routes(today.plan.routes)
    for fault in faults:
        raise NoPlanError(f"{folder}: {today.label} breaks a rule, so it is not written: {fault}")
    return plans[0]


def _recorded_paddings(path: Path) -> dict[tuple[int, float, float | None], Amount]:
    """By a plan's number, cost and balance. To measure one takes the whole table of distances."""
    try:
        rows = read_stored_table(path, ("plan", "cost", "balance", "padding")).rows
    except InputError:  # it is too old to have them, or a spreadsheet has saved it
        return {}
    usable = (row for row in rows if is_amount(row["padding"]))
    return {(row["plan"], row["cost"], row["balance"]): row["padding"] for row in usable}
