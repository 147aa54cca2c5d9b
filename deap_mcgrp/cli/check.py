"""Recompute a run folder, a table of routes or a solution file, and name what is wrong."""

import argparse
from dataclasses import replace
from pathlib import Path

from deap_mcgrp.cli.flags import (
    add_instance_flags,
    add_parameter_flags,
    given_parameters,
    reading_options,
)
from deap_mcgrp.cli.summary import figures, pieces, unserved_note
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.datasets.catalogue import load
from deap_mcgrp.evolution.parameters import Parameters, instance_under, rules_of
from deap_mcgrp.formats.results.start_json import read_start
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.choice import evenest
from deap_mcgrp.model.plans.rules import RULES, Rules
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.checking import check_routes, check_run, check_solution
from deap_mcgrp.solving.start_sources import read_source
from deap_mcgrp.solving.starting import read_given

_FAULTS_SHOWN = 30


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, or a name such as CBMix19")
    parser.add_argument("result", type=Path, metavar="RUN_DIR|ROUTES.csv|SOLUTION_FILE")
    parser.add_argument(
        "--start",
        type=Path,
        metavar="ROUTES.csv|RUN_DIR|EXPORT_DIR",
        help="hold it to these routes and their locks",
    )
    add_parameter_flags(parser, only=RULES)
    add_instance_flags(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    path = arguments.result
    if path.is_dir() and not (path / run_folder.PLANS).exists():
        raise InputError.at(path, None, f"not a run folder: there is no {run_folder.PLANS}")
    stored = run_folder.read_parameters(path) if (path / run_folder.RUN).exists() else Parameters()
    # Any algorithm's plans can be held to any rule.
    parameters = Parameters(
        **{name: getattr(stored, name) for name in RULES} | given_parameters(arguments)
    )
    defaults = run_folder.street_defaults(path)
    instance = load(arguments.instance, reading_options(arguments, parameters), defaults)
    instance = instance_under(parameters, instance)
    rules = rules_of(parameters, instance)
    rules = replace(rules, start=_start(arguments, instance, rules))
    if is_table := path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        table = read_source(path, arguments.encoding, instance)
        plans, faults, notes = check_routes(instance, rules, table)
    else:
        check = check_run if path.is_dir() else check_solution
        plans, faults, notes = check(instance, rules, path)
    if faults and run_folder.is_of_another(path, instance):
        faults.insert(0, "it was made for another instance, or with other tables or --capacity")
    for fault in faults[:_FAULTS_SHOWN]:
        print(f"{path}: {fault}")
    if len(faults) > _FAULTS_SHOWN:
        print(f"{path}: and {len(faults) - _FAULTS_SHOWN} more faults")
    for note in notes:
        print(f"{path}: {note}")
    if is_table and plans:
        said = ", ".join(map(" ".join, figures(plans[0], instance).items()))
        print(f"{path}: {said}, {pieces(plans[0])}")
        for line in unserved_note("It", plans[0], instance):
            print(f"{path}: {line}")
    if faults:
        return Exit.FAILED
    subject = "1 plan is" if len(plans) == 1 else f"{len(plans)} plans are"
    cost = f"{plans[0].cost} {instance.units.cost}".strip()
    balance = f"{plans[evenest(plans)].balance} {instance.unit_of(parameters.balance_of)}".strip()
    print(f"{path}: {subject} correct; best cost {cost}, best balance {balance}")
    return Exit.DONE


def _start(arguments: argparse.Namespace, instance: Instance, rules: Rules) -> Start | None:
    if arguments.start and arguments.result.is_dir():
        raise InputError("a run folder keeps its own start, so --start does not go with it")
    if arguments.start:
        network = Network(instance, rules.service_cost)
        return read_given(read_source(arguments.start, arguments.encoding, instance), network).start
    start = read_start(arguments.result / run_folder.START)
    if rules.max_changes is not None and not start:
        raise InputError("--max-changes counts from today's routes: give them with --start")
    return start
