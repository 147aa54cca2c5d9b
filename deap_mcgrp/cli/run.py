"""Search for an instance's Pareto front, and write a run folder."""

import argparse
import shlex
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from deap_mcgrp.cli.cores import usable_cores
from deap_mcgrp.cli.flags import (
    add_instance_flags,
    add_parameter_flags,
    given_parameters,
    reading_options,
    street_options,
)
from deap_mcgrp.cli.summary import front_ends, stop_rules, summary
from deap_mcgrp.cli.terminal import Exit, on_interrupt, progress_bar, say
from deap_mcgrp.datasets.catalogue import EXAMPLE, load, locate
from deap_mcgrp.datasets.reference import best_known
from deap_mcgrp.evolution.parameters import Parameters, has_stop_rule
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.evolution.stopping import INTERRUPTED
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.front import Point
from deap_mcgrp.solving import resuming, run_folder
from deap_mcgrp.solving.config import library_for, read_config
from deap_mcgrp.solving.locking import locked
from deap_mcgrp.solving.starting import start_from

_MOST_THREADS = 32  # no generation has more jobs, and each thread takes memory


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        nargs="?",
        metavar="INSTANCE",
        help="a file, a town's folder, or a name such as CBMix19 (default: the bundled example)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the run folder (default: a new one under runs/)"
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    parser.add_argument(
        "--config", type=Path, metavar="FILE", help="parameters in TOML; flags overrule them"
    )
    parser.add_argument("--resume", type=Path, metavar="DIR", help="go on with an unfinished run")
    parser.add_argument(
        "--start",
        type=Path,
        metavar="ROUTES.csv|RUN_DIR|EXPORT_DIR",
        help="search from these routes",
    )
    add_parameter_flags(parser, threads="the cores that it may use")
    add_instance_flags(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    flags, config = given_parameters(arguments), arguments.config
    stored = read_config(config) if config else {}
    given = {key: stored[key] for key in stored if key.partition(".")[0] not in flags} | flags
    if arguments.resume:
        return _resume(arguments, given)
    parameters = Parameters.from_mapping({"threads": min(usable_cores(), _MOST_THREADS)} | given)
    path = locate(arguments.instance or EXAMPLE)
    instance = load(path, reading_options(arguments, parameters))
    search = Search(instance, parameters, library=library_for([parameters], _beside(arguments)))
    is_new = not (arguments.out and arguments.out.exists())
    folder = arguments.out or run_folder.claim_new(search.instance.name)
    try:
        with locked(folder):
            run_folder.claim(folder, search.instance)
            if arguments.start:
                start_from(search, arguments.start, arguments.encoding)
            if not arguments.quiet and not has_stop_rule(parameters):
                say(f"No stop rule was given: {stop_rules(search.parameters)}.")
            return _run(search, folder, arguments.quiet, path)
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if nothing was written


def _resume(arguments: argparse.Namespace, given: dict[str, Any]) -> Exit:
    folder = arguments.resume
    if arguments.out not in (None, folder):
        raise InputError("a resumed run stays in its folder, so --out does not go with --resume")
    if arguments.start:
        raise InputError("a resumed run keeps its own start, so --start does not go with --resume")
    if resuming.is_finished(folder):
        print(f"{folder} is finished already")
        return Exit.DONE
    instance = path = None
    if arguments.instance:
        options = reading_options(arguments, resuming.stored_parameters(folder))
        instance = load(path := locate(arguments.instance), options)
    elif any(option is not None for option in street_options(arguments)):
        raise InputError("a resumed run keeps its own depot, capacity and tables")
    with locked(folder):
        search = resuming.reopen(folder, given, instance, _beside(arguments))
        return _run(search, folder, arguments.quiet, path)


def _beside(arguments: argparse.Namespace) -> list[Path]:
    return [arguments.config.parent] if arguments.config else []


def _run(search: Search, folder: Path, quiet: bool, path: Path | None) -> Exit:
    with _stop_on_signal(search), progress_bar(search.instance.name, quiet) as show:

        def watch(front: list[Point]) -> None:
            show(search.budget.spent, front_ends(front, search.instance, search.parameters))

        try:
            record = resuming.run_in_folder(search, folder, watch)
        except OSError as error:
            if (folder / run_folder.CHECKPOINT).exists():
                error.add_note(f"The last checkpoint is kept. {_how_to_resume(folder)}")
            raise
    print(summary(record, folder, best_known(path) if path else None))
    if record.stop_reason == INTERRUPTED:
        say(f"Interrupted. {_how_to_resume(folder)}")
        return Exit.INTERRUPTED
    return Exit.FAILED if record.bug else Exit.DONE


def _how_to_resume(folder: Path) -> str:
    return f"Go on with: python -m deap_mcgrp.run --resume {shlex.quote(str(folder))}"


def _stop_on_signal(search: Search) -> AbstractContextManager[None]:
    """Ctrl-C and SIGTERM end the search like any stop rule, so the front so far is written."""

    def stop() -> None:
        is_stuck = search.budget.interrupted and bool(search.functions)  # in a user's own code
        search.budget.interrupted = True
        if is_stuck or not search.is_under_way:
            raise KeyboardInterrupt

    return on_interrupt(stop)
