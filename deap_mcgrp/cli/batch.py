"""What sweep, tune and tables share: their flags, and doing jobs under one progress bar."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from functools import cache
from pathlib import Path

from deap_mcgrp.cli.cores import usable_cores
from deap_mcgrp.cli.flags import count
from deap_mcgrp.cli.terminal import Exit, on_interrupt, progress_bar, say
from deap_mcgrp.evolution.parameters import own_code
from deap_mcgrp.experiments.sweeps.cluster import DaskCluster
from deap_mcgrp.experiments.sweeps.executors import Executor, LocalProcesses
from deap_mcgrp.experiments.sweeps.jobs import Failure, Job
from deap_mcgrp.experiments.sweeps.outputs import read_manifest
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.model.errors import ClusterError
from deap_mcgrp.solving.locking import locked

_NOTHING_LOST = "The finished runs are kept; the same command goes on from here."


def add_batch_flags(parser: argparse.ArgumentParser, default_folder: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help=f"(default: {default_folder})")
    parser.add_argument(
        "--jobs", type=count, metavar="N", help="local processes (default: one a core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def store_for_spec(arguments: argparse.Namespace) -> Store:
    store = Store(arguments.out or Path("runs", arguments.spec.stem))
    read_manifest(store.folder)  # refuses a newer format before any work
    return store


def workload(jobs: Sequence[Job], store: Store) -> str:
    missing = store.missing(jobs)
    total = len({job.key for job in jobs})
    seconds = round(sum(job.estimated_seconds for job in missing))
    estimate = f", which take roughly {timedelta(seconds=seconds)} on one core" if missing else ""
    return f"{len(missing)} of {total} runs to do{estimate}"


@contextmanager
def working(
    arguments: argparse.Namespace, store: Store, title: str, threads: int = 1
) -> Iterator[Callable[..., None]]:
    """Yields `complete(jobs, span)`, which moves the bar over that span of its length."""

    def interrupt() -> None:
        say(_NOTHING_LOST)
        raise KeyboardInterrupt

    with ExitStack() as stack:
        stack.enter_context(locked(store.folder))
        stack.enter_context(on_interrupt(interrupt))
        show = stack.enter_context(progress_bar(title, arguments.quiet))

        shown: set[str] = set()  # where the user's code has failed

        @cache  # made only if there is work
        def executor() -> Executor:
            if arguments.scheduler:
                return stack.enter_context(closing(DaskCluster(arguments.scheduler, say)))
            processes = arguments.jobs or max(1, usable_cores() // threads)
            return stack.enter_context(closing(LocalProcesses(processes)))

        def complete(jobs: Sequence[Job], span: tuple[float, float] = (0, 1)) -> None:
            missing = store.missing(jobs)
            if not missing:
                return
            pace = (span[1] - span[0]) / sum(job.estimated_seconds for job in missing)
            share, left = span[0], len(missing)

            def watch(job: Job, failure: Failure | None) -> None:
                nonlocal share, left
                share, left = share + pace * job.estimated_seconds, left - 1
                if failure:
                    code = map(str, own_code(job.parameters).values())
                    run = ", ".join([job.instance.name, *code, f"seed {job.parameters.seed}"])
                    say(f"failed: {run}: {failure.cause}")
                if failure and failure.traceback and (place := _place(failure)) not in shown:
                    shown.add(place)
                    say(failure.traceback)
                show(min(1, share), f"{len(missing) - left} of {len(missing)} runs")

            show(share, f"0 of {len(missing)} runs")
            store.complete(missing, executor(), watch)

        try:
            yield complete
        except (OSError, ClusterError) as error:
            error.add_note(_NOTHING_LOST)
            raise


def exit_status(store: Store) -> Exit:
    if store.failures:
        say(f"error: {len(store.failures)} runs failed; the same command tries them again")
    return Exit.FAILED if store.failures else Exit.DONE


def _place(failure: Failure) -> str:
    return "".join(line for line in failure.traceback.splitlines() if line.startswith("  File"))
