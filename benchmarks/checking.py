"""CPU seconds that `check` and `export` take on generated towns, here and in another checkout.

Both work on the same run folder, in turns, and must write the same bytes.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from deap_mcgrp.formats.text.table import read_table

from common import COMMAND, ROOT, RUN, command, print_table

TURNS = "--turn-costs=right=5,left=10,u=40"


def seconds(checkout: Path, *words: object) -> float:
    """Python looks for the package in the folder that it starts in."""
    before = os.times()
    subprocess.run([*COMMAND, *map(str, words)], cwd=checkout, check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])  # the children's user and system time


def rows(other: Path, tasks: int, flags: list[str], rounds: int) -> list[list[object]]:
    with tempfile.TemporaryDirectory() as name:
        town, run, found = Path(name, "town.dat"), Path(name, "run"), []
        command("generate", f"--tasks={tasks}", f"--out={town}")
        command(*RUN, town, *flags, f"--out={run}", "--quiet")
        plans = len(read_table(run / "front.csv"))
        for words in ["check", town, run], ["export", run, "--format=csv"]:
            times, written = {other: [], ROOT: []}, set()
            for checkout in [other, ROOT] * rounds:
                times[checkout].append(seconds(checkout, *words))
                written |= {path.read_bytes() for path in run.glob("*/routes.csv")}
            if len(written) > 1:
                raise RuntimeError("the two checkouts export different routes")
            found.append([tasks, plans, words[0], *(f"{min(own):.1f}" for own in times.values())])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout whose kernels are built in place")
    parser.add_argument("--tasks", type=int, nargs="+", default=[5000, 20_000])
    parser.add_argument("--seconds", type=float, default=60, help="of the search")
    parser.add_argument("--turns", action="store_true", help="give turns a cost")
    parser.add_argument("--rounds", type=int, default=3, help="of which the quickest counts")
    given = parser.parse_args()
    flags = [f"--time-limit={given.seconds}", *[TURNS] * given.turns]
    found = [row for tasks in given.tasks for row in rows(given.other, tasks, flags, given.rounds)]
    print_table(["Tasks", "Plans", "Command", "Other, s", "This, s"], found)


if __name__ == "__main__":
    main()
