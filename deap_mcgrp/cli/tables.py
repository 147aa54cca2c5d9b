"""Reproduce the thesis's tables and figures, with the published values beside ours."""

import argparse
import re
from pathlib import Path

from deap_mcgrp.cli.batch import add_batch_flags, exit_status, working, workload
from deap_mcgrp.cli.flags import count
from deap_mcgrp.cli.terminal import Exit, say
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.experiments.thesis_tables.outputs import MARKUPS, needed_jobs, write_tables
from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX, Protocol


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tables", type=_numbers, metavar="22,37-40", help="(default: all)")
    parser.add_argument(
        "--instances", type=_names, default=CBMIX, metavar="CBMix1,CBMix23", help="(default: all)"
    )
    parser.add_argument(
        "--seeds", type=count, default=5, metavar="N", help="runs a row (default: 5)"
    )
    parser.add_argument("--generations", type=count, metavar="N", help="(default: the algorithm's)")
    parser.add_argument("--algorithm", choices=("thesis", "plus"), default="thesis")
    for name in MARKUPS:
        parser.add_argument(
            f"--{name}", action="store_true", help=f"write each table in {name} too"
        )
    parser.add_argument("--dry-run", action="store_true", help="print the estimate, and do no more")
    add_batch_flags(parser, "runs/tables-ALGORITHM")


def execute(arguments: argparse.Namespace) -> Exit:
    protocol = Protocol(
        arguments.algorithm, arguments.seeds, arguments.generations, arguments.instances
    )
    tables = {
        table: protocol.cases(table) for table in arguments.tables or protocol.default_tables()
    }
    jobs = needed_jobs(tables)
    store = Store(arguments.out or Path("runs", f"tables-{protocol.algorithm}"))
    (print if arguments.dry_run else say)(f"{protocol.budget}: {workload(jobs, store)}")
    if arguments.dry_run:
        return Exit.DONE
    with working(arguments, store, "tables") as complete:
        complete(jobs)
        markups = [name for name in MARKUPS if getattr(arguments, name)]
        files = write_tables(tables, protocol.budget, markups, store)
    print(f"{len(files)} files are written to {store.folder}")
    return exit_status(store)


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for word in text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,3})(?:-([0-9]{1,3}))?\s*", word)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise argparse.ArgumentTypeError(f"{word!r} is no number or range such as 37-40")
        numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
    return numbers


def _names(text: str) -> list[str]:
    words = [word.strip().casefold() for word in text.split(",")]
    for word in words:
        if word not in map(str.casefold, CBMIX):
            raise argparse.ArgumentTypeError(f"{word!r} is not one of CBMix1 to CBMix23")
    return [name for name in CBMIX if name.casefold() in words]
