"""Run instances by settings by seeds from a TOML file, and compare the settings."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.batch import add_batch_flags, exit_status, store_for_spec, working, workload
from deap_mcgrp.cli.terminal import Exit, say
from deap_mcgrp.experiments.sweeps import outputs
from deap_mcgrp.experiments.sweeps.sweep import read_sweep
from deap_mcgrp.formats.text.table import read_table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC.toml")
    parser.add_argument("--dry-run", action="store_true", help="list the work, and do none")
    add_batch_flags(parser, "runs/SPEC")


def execute(arguments: argparse.Namespace) -> Exit:
    cells, references = read_sweep(arguments.spec)
    jobs = [cell.job for cell in cells]
    store = store_for_spec(arguments)
    if arguments.dry_run:
        for cell in cells:
            state = "done " if store.has(cell.job) else "to do"
            print(
                f"{state}  {cell.job.instance.name}  seed={cell.job.parameters.seed}  {cell.label}"
            )
        print(workload(jobs, store))
        return Exit.DONE
    if not arguments.quiet:
        say(workload(jobs, store))
    threads = max(job.parameters.threads for job in jobs)
    with working(arguments, store, arguments.spec.stem, threads) as complete:
        complete(jobs)
        outputs.write_outputs(cells, store, references)
    verdicts = [row["verdict"] for row in read_table(store.folder / outputs.COMPARISONS)]
    too_few = {own.partition(":")[0]: own for own in verdicts if own.startswith("too few")}
    for verdict in too_few.values():
        print(f"Some comparisons have {verdict}")
    print(f"{sum(map(store.has, jobs))} of {len(jobs)} runs are done. Written to {store.folder}")
    return exit_status(store)
