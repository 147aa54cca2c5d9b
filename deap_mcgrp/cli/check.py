"""Recompute a run folder or an HGS-CARP solution file, and name what is wrong."""

import argparse
from dataclasses import replace
from pathlib import Path

from deap_mcgrp.cli.flags import add_parameter_flags, given_parameters
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.experiments import run_folder
from deap_mcgrp.experiments.catalogue import read
from deap_mcgrp.experiments.checking import check_run, check_solution

_FAULTS_SHOWN = 30


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, or a name such as CBMix19")
    parser.add_argument("result", type=Path, metavar="RUN_DIR|SOLUTION_FILE")
    add_parameter_flags(parser, only=["vehicles"])


def execute(arguments: argparse.Namespace) -> Exit:
    path = arguments.result
    stored = run_folder.read_parameters(path) if (path / run_folder.RUN).exists() else Parameters()
    rules = replace(stored, **given_parameters(arguments))
    check = check_run if path.is_dir() else check_solution
    plans, faults = check(read(arguments.instance), path, rules)
    for fault in faults[:_FAULTS_SHOWN]:
        print(f"{path}: {fault}")
    if len(faults) > _FAULTS_SHOWN:
        print(f"{path}: and {len(faults) - _FAULTS_SHOWN} more faults")
    if faults:
        return Exit.FAILED
    subject = "1 plan is" if len(plans) == 1 else f"{len(plans)} plans are"
    print(f"{path}: {subject} correct; best cost {plans[0].cost}, best balance {plans[-1].balance}")
    return Exit.DONE
