"""Write a run's front and every plan's routes as one HTML page that works offline."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.choosing import add_plan_flags, chosen_plan
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.formats.text.writing import make_writable, write_file
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.report.exports.kinds import REPORT
from deap_mcgrp.solving.finished_run import open_run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN_DIR")
    add_plan_flags(parser, default="a compromise that is worth driving")
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"(default: RUN_DIR/{REPORT})")


def execute(arguments: argparse.Namespace) -> Exit:
    out = arguments.out or arguments.run
    if out.is_dir() or not out.suffix:
        out /= REPORT
    if out.exists() and out.suffix.lower() not in (".html", ".htm"):
        raise InputError.at(out, None, "already exists, and is no HTML page")
    run = open_run(arguments.run)
    wishes = arguments.plan, arguments.max_imbalance, arguments.max_overlap
    is_chosen = any(wish is not None for wish in wishes)
    page = run.report(chosen_plan(arguments, run) if is_chosen else None)
    make_writable(out.parent)
    write_file(out, page)
    print(f"Written to {out}")
    return Exit.DONE
