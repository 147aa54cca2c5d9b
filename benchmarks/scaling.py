"""Speed by threads, and by size on generated towns. Each size is a whole default `run` command."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

from deap_mcgrp import read, solve
from deap_mcgrp.formats.text.table import read_table

from common import COMMAND, RUN, in_parallel, print_table, require

TOWNS = ((100, 12), (1000, 3), (1000, 300), (10_000, 12))  # tasks, and tasks a route
THREADED = (("CBMix19", "plus", 40), ("N1_g-6", "plus", 200), ("CBMix19", "thesis", 5000))


def threads() -> None:
    """Set-up is included. The serial share follows from Amdahl's law."""
    require(name for name, *_ in THREADED)
    solve(read("example"), generations=0)  # loads the libraries
    rows = []
    for name, algorithm, generations in THREADED:
        instance, seconds = read(name), []
        for count in 2, 1, 2:  # so that a drift in speed cancels
            started = time.perf_counter()
            solve(instance, algorithm=algorithm, generations=generations, threads=count)
            seconds.append(time.perf_counter() - started)
        ratio = seconds[1] / fmean(seconds[::2])
        shown = (f"{one:.1f}" for one in seconds)
        rows.append([name, algorithm, *shown, f"{ratio:.2f}", f"{2 / ratio - 1:.0%}"])
    times = "Two threads, s", "One, s", "Two again, s"
    print_table(["Instance", "Algorithm", *times, "Two are faster by", "Serial share"], rows)


def town(tasks: int, tasks_per_route: int) -> list[object]:
    with tempfile.TemporaryDirectory() as name:
        path, folder = Path(name, "town.dat"), Path(name, "run")
        size = [f"--tasks={tasks}", f"--tasks-per-route={tasks_per_route}"]
        subprocess.run(
            [*COMMAND, "generate", *size, f"--out={path}"], stdout=sys.stderr, check=True
        )
        started = time.perf_counter()
        run = [*COMMAND, *RUN, path, f"--out={folder}", "--quiet"]
        usage = os.wait4(subprocess.Popen(run, stdout=sys.stderr).pid, 0)[2]
        wall = time.perf_counter() - started
        record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        # The independent checker's shortest paths would take minutes and gigabytes here.
        subprocess.run([*COMMAND, "check", path, folder], stdout=sys.stderr, check=True)
        plans = len(read_table(folder / "front.csv"))
    times = f"{record['parameters']['time_limit']:g}", f"{record['seconds']:.1f}", f"{wall:.1f}"
    return [tasks, tasks_per_route, *times, round(usage.ru_maxrss / 1024), plans]


def sizes() -> None:
    columns = ["Tasks", "Tasks a route", "Limit, s", "Search, s", "Command, s", "Peak MB", "Plans"]
    print_table(columns, in_parallel(town, TOWNS[::-1], jobs=2)[::-1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["threads", "sizes"])
    {"threads": threads, "sizes": sizes}[parser.parse_args().part]()
