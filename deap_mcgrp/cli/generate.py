"""Make a seeded street-like instance in the NEARP format, with coordinates."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.formats.instances import nearp
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tasks", type=int, default=100, metavar="N", help="(default: 100)")
    parser.add_argument(
        "--tasks-per-route",
        type=int,
        default=12,
        metavar="N",
        help="sets the capacity: what N average tasks demand (default: 12)",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="(default: 1)")
    parser.add_argument("--out", type=Path, metavar="FILE", help="(default: standard output)")


def execute(arguments: argparse.Namespace) -> Exit:
    out = arguments.out
    if out and out.exists():
        raise InputError.at(out, None, "already exists; choose another name or remove it")
    name = f"town-{arguments.tasks}-{arguments.tasks_per_route}-{arguments.seed}"
    text = nearp.render(generate(arguments.tasks, arguments.seed, arguments.tasks_per_route, name))
    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_file(out, text)
        print(f"Written to {out}")
    else:
        print(text, end="")
    return Exit.DONE
