"""Search for an instance's Pareto front, and write a run folder."""

import argparse
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from deap_mcgrp.cli.flags import add_parameter_flags, given_parameters
from deap_mcgrp.cli.terminal import Exit, progress_bar, say
from deap_mcgrp.evolution.algorithms import has_stop_rule
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.evolution.stopping import INTERRUPTED, Budget
from deap_mcgrp.experiments import run_folder
from deap_mcgrp.experiments.catalogue import EXAMPLE, read
from deap_mcgrp.experiments.record import Record, record_run
from deap_mcgrp.model.errors import NoPlanError
from deap_mcgrp.model.front import Point


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        nargs="?",
        metavar="INSTANCE",
        help="a file, or a name such as CBMix19 (default: the bundled example)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the run folder (default: a new one under runs/)"
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add_parameter_flags(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    parameters = Parameters(**given_parameters(arguments))
    search = Search(read(arguments.instance or EXAMPLE), parameters)
    is_new = not (arguments.out and arguments.out.exists())
    folder = arguments.out or run_folder.claim_new(search.instance.name)
    run_folder.claim(folder)
    if not arguments.quiet and not has_stop_rule(parameters):
        say(f"No stop rule was given: {_stop_rules(search.parameters)}.")
    try:
        with _stop_on_signal(search.budget):
            record = _run_with_progress(search, arguments.quiet)
            run_folder.write(folder, record)
    except NoPlanError:
        if search.budget.interrupted:
            raise KeyboardInterrupt from None
        raise
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if nothing was written
    print(_summary(record, folder))
    return Exit.INTERRUPTED if record.stop_reason == INTERRUPTED else Exit.DONE


def _run_with_progress(search: Search, quiet: bool) -> Record:
    with progress_bar(search.instance.name, quiet) as show:

        def watch(front: list[Point]) -> None:
            ends = f"cheapest {front[0]}  evenest {front[-1]}" if front else "no feasible plan yet"
            show(search.budget.spent, ends)

        return record_run(search, watch)


@contextmanager
def _stop_on_signal(budget: Budget) -> Iterator[None]:
    """Ctrl-C and SIGTERM end the search like any stop rule, so the front so far is written."""

    def stop(*_: object) -> None:
        budget.interrupted = True

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop_rules(parameters: Parameters) -> str:
    if parameters.time_limit:
        return f"the time limit is {parameters.time_limit:g} s, from the instance's size"
    return (
        f"stopping after {parameters.generations} generations, "
        f"or {parameters.stall_generations} without a change in I_H"
    )


def _summary(record: Record, folder: Path) -> str:
    plans = record.plans
    ends = (("cheapest", plans[0]), ("evenest", plans[-1]))
    return "\n".join(
        [
            f"{record.instance.name}: {len(plans)} plan{'s' * (len(plans) != 1)} by "
            f"{record.parameters.algorithm}, {record.generations} generations in "
            f"{record.seconds:.1f} s (stop: {record.stop_reason.replace('_', ' ')})",
            *(
                f"  {label:<8}  cost {plan.cost}  balance {plan.balance}  routes {len(plan.routes)}"
                for label, plan in ends
            ),
            f"Written to {folder}",
        ]
    )
