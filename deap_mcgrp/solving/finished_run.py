"""Opens a run folder for `export` and `report`, which need nothing else."""

from pathlib import Path

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.parameters import rules_of
from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.report.exports.kinds import FinishedRun
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.checking import check_plans
from deap_mcgrp.solving.starting import read_today


def open_run(folder: Path) -> FinishedRun:
    """Every plan is checked again, so that no damaged one reaches a driver."""
    if not (folder / run_folder.RUN).exists():
        unfinished = (folder / run_folder.CHECKPOINT).exists()
        cause = "unfinished; go on with run --resume" if unfinished else "not a run folder"
        raise InputError.at(folder, None, f"{cause}: there is no {run_folder.RUN}")
    parameters = run_folder.read_parameters(folder)
    instance = read_stored_instance(folder / run_folder.INSTANCE)
    network = Network(instance, parameters.service_cost)
    plans, faults, _ = check_plans(network, folder, parameters)
    if faults:
        raise InputError.at(folder / run_folder.PLANS, None, f"damaged: {faults[0]}")
    seconds = run_folder.read_seconds(folder)
    rules = rules_of(parameters, instance)
    today = read_today(folder / run_folder.START, Encoding(network, rules))
    return FinishedRun(folder, network, plans, rules, seconds, today)
