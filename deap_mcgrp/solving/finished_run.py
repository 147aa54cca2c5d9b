"""Opens a run folder for `export` and `report`, which need nothing else."""

from functools import cache
from pathlib import Path

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.parameters import rules_of
from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.results.plans_json import read_plans
from deap_mcgrp.model.audit.auditor import Verdict
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.report.exports.kinds import FinishedRun
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.checking import NO_PLAN, order_faults
from deap_mcgrp.solving.starting import read_today


def open_run(folder: Path) -> FinishedRun:
    """A plan is checked again before it is written, so that no damaged one reaches a driver."""
    if not (folder / run_folder.RUN).exists():
        unfinished = (folder / run_folder.CHECKPOINT).exists()
        cause = "unfinished; go on with run --resume" if unfinished else "not a run folder"
        raise InputError.at(folder, None, f"{cause}: there is no {run_folder.RUN}")
    parameters = run_folder.read_parameters(folder)
    instance = read_stored_instance(folder / run_folder.INSTANCE)
    rules, path = rules_of(parameters, instance), folder / run_folder.PLANS
    encoding, claims = Encoding.of(instance, rules), read_plans(path)
    auditor = encoding.auditor

    def sound(index: int, verdict: Verdict) -> Plan:
        for fault in verdict.faults:
            raise InputError.at(path, None, f"damaged: plan {index + 1}: {fault}")
        return verdict.plans[0]

    @cache
    def checked(index: int) -> Plan:
        return sound(index, auditor.of_claim(claims[index]))

    stated = [sound(index, auditor.as_stated(claim)) for index, claim in enumerate(claims)]
    for fault in order_faults(dict(enumerate(stated, 1)), rules.compact) if claims else [NO_PLAN]:
        raise InputError.at(path, None, f"damaged: {fault}")
    seconds, today = (
        run_folder.read_seconds(folder),
        read_today(folder / run_folder.START, encoding),
    )
    return FinishedRun(folder, auditor.navigator, stated, checked, rules, seconds, today)
