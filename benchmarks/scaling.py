"""Speed by threads, and by size on generated towns. Each size is a whole default `run` command."""

import argparse
import heapq
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any
from unittest.mock import patch

from beds import BEDS, source_of

from deap_mcgrp import read, solve
from deap_mcgrp.evolution import search
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.model.distances import tables

from common import COMMAND, RUN, command, in_parallel, print_table

TOWNS = ((100, 12), (1000, 3), (1000, 300), (10_000, 12))  # tasks, and tasks a route
THREADED = (
    ("CBMix19", {"generations": 40}),
    ("N1_g-6", {"generations": 150}),
    ("K1_g-2", {"generations": 80}),
    ("Cambridge", {"generations": 80, **BEDS["city-job"][0].rules}),
    ("CBMix19", {"generations": 2000, "algorithm": "thesis"}),
)
MANY_CORES = 16


@contextmanager
def timed_jobs() -> Iterator[list[list[float]]]:
    """The seconds of the jobs that threads could share, by batch."""
    batches, share = [], Workers.map

    def timed(work):
        def timed_work(*arguments):
            started, outcome = time.perf_counter(), work(*arguments)
            seconds.append(time.perf_counter() - started)
            return outcome

        batches.append(seconds := [])
        return timed_work

    with (
        patch.object(Workers, "map", lambda own, work, *rest: share(own, timed(work), *rest)),
        patch.object(tables, "partial", lambda *fill: timed(partial(*fill))),  # shortest paths
    ):
        yield batches


@contextmanager
def timed_generations() -> Iterator[list[float]]:
    """When the first population was there, and each later one."""
    ends, evolve = [], search.evolve

    def timing(*arguments):
        for population in evolve(*arguments):
            ends.append(time.perf_counter())
            yield population

    with patch.object(search, "evolve", timing):
        yield ends


def speed_up(seconds: list[float]) -> str:
    return f"{fmean(seconds[1::2]) / fmean(seconds[::2]):.2f}"


def makespan(jobs: list[float]) -> float:
    ends = [0.0] * MANY_CORES
    for seconds in jobs:
        heapq.heapreplace(ends, ends[0] + seconds)
    return max(ends)


def threaded(source: dict[str, Any], parameters: dict[str, Any]) -> list[str]:
    """The serial share is timed on one thread: all but the batches of several jobs."""
    instance, seconds, evolving, fronts = read(source.pop("source"), **source), [], [], set()
    for count in 2, 1, 2, 1, 2:  # so that a drift in speed cancels
        started = time.perf_counter()
        with timed_jobs() as timings, timed_generations() as ends:
            fronts.add(solve(instance, threads=count, **parameters).front.to_csv())
        seconds.append(time.perf_counter() - started)
        evolving.append(ends[-1] - ends[0])
        if count == 1:
            batches, whole = timings, seconds[-1]
    assert len(fronts) == 1
    row = [", ".join(f"{one:.1f}" for one in seconds), speed_up(seconds), speed_up(evolving)]
    if parameters.get("algorithm") == "thesis":  # on one thread, its batch is one job
        return [*row, "", "", ""]
    serial = 1 - sum(sum(jobs) for jobs in batches if len(jobs) > 1) / whole
    forecast = whole / (whole - sum(sum(jobs) - makespan(jobs) for jobs in batches))
    parts = len(max(batches[: len(batches) // 2][-8:], key=sum))  # amid the run
    return [*row, f"{serial:.0%}", f"{parts:g}", f"{forecast:.1f}"]


def threads() -> None:
    solve(read("example"), generations=0)  # loads the libraries
    with tempfile.TemporaryDirectory() as towns:
        rows = [
            [name, own.get("algorithm", "plus"), *threaded(source, own)]
            for name, own in THREADED
            for source in [source_of(name, Path(towns), partial(command, "convert"))]
        ]
    times = "Two threads and one by turns, s", "Two are faster by", "In generations", "Serial"
    print_table(["Instance", "Algorithm", *times, "Jobs at once", f"{MANY_CORES} would be"], rows)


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
