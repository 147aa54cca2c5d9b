"""Generations a second of this checkout against another, such as a built clone of a release.

The two share one core at once and count CPU time, so a drift in the machine's speed falls on both.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from statistics import quantiles

from deap_mcgrp.datasets.catalogue import locate

from common import ROOT, print_table, require

# Each run is long enough that reading the network and verifying the front count for little.
WORK = (
    ("CBMix19", "plus", 15),
    ("CBMix1", "plus", 30),
    ("CBMix19", "thesis", 120),
    ("CBMix19", "xnsga2", 200),
)
# It times one run for each line that it is sent.
TIMER = """
import os, sys, time
if hasattr(os, "sched_setaffinity"):  # cores may differ in speed
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
from deap_mcgrp import read, solve
instance, algorithm, generations = read(sys.argv[1]), sys.argv[2], int(sys.argv[3])
for seed in sys.stdin:
    started = time.process_time()
    solve(instance, algorithm=algorithm, generations=generations, seed=int(seed))
    print(time.process_time() - started, flush=True)
"""


def ratios(
    other: Path, rounds: int, instance: str, algorithm: str, generations: int
) -> list[float]:
    """Python looks for the package in the folder that it starts in."""
    command = [sys.executable, "-c", TIMER, locate(instance).resolve(), algorithm, str(generations)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(command, cwd=other, **pipes) as theirs,
        subprocess.Popen(command, cwd=ROOT, **pipes) as ours,
    ):
        found = []
        for seed in range(1 + rounds):
            for timer in (theirs, ours) if seed % 2 else (ours, theirs):
                print(seed, file=timer.stdin, flush=True)
            found.append(float(theirs.stdout.readline()) / float(ours.stdout.readline()))
    return found[1:]  # the first round loads the libraries


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout whose kernels are built in place")
    parser.add_argument("--rounds", type=int, default=10)
    arguments = parser.parse_args()
    require(instance for instance, *_ in WORK)
    rows = []
    for work in WORK:
        low, middle, high = quantiles(ratios(arguments.other, arguments.rounds, *work))
        rows.append([*work[:2], f"{middle:.3f}", f"{low:.3f} to {high:.3f}"])
    print_table(["Instance", "Algorithm", "Median ratio", "Quartiles"], rows)


if __name__ == "__main__":
    main()
