"""This checkout against another, such as a built clone of a release: speed, or fronts on a bed.

The two share one core at once, so a drift in the machine's speed falls on both. Each counts its
own CPU time, and its time limit too.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import quantiles
from typing import Any

from beds import BEDS, changes, scored, source_of

from common import COMMAND, ROOT, in_parallel, print_table

# Each run is long enough that reading the network and verifying the front count for little. The
# work of `plus` is counted in tasks placed, since a generation need not be the same in both.
SPEEDS = (
    ("CBMix19", {"generations": 15}),
    ("CBMix1", {"generations": 30}),
    ("DI-NEARP-n442-Q4k", {"generations": 10}),
    ("Hefei-10", {"generations": 8}),
    ("CBMix19", {"generations": 120, "algorithm": "thesis"}),
    ("CBMix19", {"generations": 200, "algorithm": "xnsga2"}),
)
# It makes one run for each seed that it is sent.
RUNNER = """
import json, os, sys, time, warnings
core, source, parameters = json.loads(sys.argv[1])
if hasattr(os, "sched_setaffinity"):
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {cores[core % len(cores)]})
time.perf_counter = time.process_time
warnings.simplefilter("ignore")
from deap_mcgrp import read, solve
from deap_mcgrp.evolution.plus.local_search import LocalSearch
run_now, efforts = LocalSearch._run_now, []
def counted(search, annealer, job):
    efforts.append(job.start.subproblem.effort)
    return run_now(search, annealer, job)
LocalSearch._run_now = counted
instance, size = read(source.pop("source"), **source), 2 + parameters.get("compact", 0)
for seed in sys.stdin:
    started, efforts = time.process_time(), []
    plans = solve(instance, seed=int(seed), **parameters).plans
    speed = (sum(efforts) or 1) / (time.process_time() - started)
    print(json.dumps([speed, [(p.cost, p.balance, p.overlap)[:size] for p in plans]]), flush=True)
"""


def pairs(other: Path, seeds: range, source: Any, parameters: Any) -> list[list[Any]]:
    """By seed: their speed and front, and ours. Python finds the package where it starts."""
    command = [sys.executable, "-c", RUNNER, json.dumps([os.getpid(), source, parameters])]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(command, cwd=other, **pipes) as theirs,
        subprocess.Popen(command, cwd=ROOT, **pipes) as ours,
    ):
        found = []
        for seed in seeds:
            for runner in (theirs, ours) if seed % 2 else (ours, theirs):
                print(seed, file=runner.stdin, flush=True)
            found.append([json.loads(runner.stdout.readline()) for runner in (theirs, ours)])
    return found


def speeds(other: Path, seeds: range) -> Iterator[list[str]]:
    for name, parameters in SPEEDS:
        # The first round loads the libraries.
        runs = pairs(other, range(seeds.start - 1, seeds.stop), source_of(name), parameters)[1:]
        low, middle, high = quantiles(ours[0] / theirs[0] for theirs, ours in runs)
        algorithm = parameters.get("algorithm", "plus")
        yield [name, algorithm, f"{middle:.3f}", f"{low:.3f} to {high:.3f}"]


def fronts(other: Path, seeds: range, beds: list[str], jobs: int) -> Iterator[list[str]]:
    def convert(*words: object) -> None:  # by the other, which may not read our newer tables
        call = partial(subprocess.run, check=True, capture_output=True, cwd=other)
        call([*COMMAND, "convert", *map(str, words)])

    cases = [(bed, case) for bed in beds for case in BEDS[bed]]
    scores: dict[str, list[tuple[float, float]]] = {bed: [] for bed in beds}
    with tempfile.TemporaryDirectory() as towns:
        work = [
            (other, seeds, source_of(name, Path(towns), convert), {"time_limit": seconds, **rules})
            for _, (name, seconds, rules) in cases
        ]
        for (bed, case), runs in zip(
            cases, in_parallel(pairs, work, jobs, logs=False), strict=True
        ):
            scores[bed] += scored(case, [front for pair in runs for _, front in pair])
    for bed, own in scores.items():
        yield [bed, *changes(own[1::2], own[::2])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout whose kernels are built in place")
    parser.add_argument("--beds", nargs="+", choices=BEDS, help="compare fronts, and not speed")
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--first-seed", type=int, default=601)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.rounds)
    if arguments.beds:
        rows = fronts(arguments.other, seeds, arguments.beds, arguments.jobs)
        print_table(["Bed", "Best cost, %", "Hypervolume, %"], rows)
    else:
        columns = ["Instance", "Algorithm", "Median ratio of speeds", "Quartiles"]
        print_table(columns, speeds(arguments.other, seeds))


if __name__ == "__main__":
    main()
