"""Turn costs: our cheapest plan against HGS-CARP's, and a large town with turn costs by angle."""

import argparse
import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

from deap_mcgrp.datasets.catalogue import locate

from common import RUN, SHARED, command, in_parallel, print_table, require


def checked_cost(name, seed, seconds):
    """As the independent checker prices the route sheet."""
    with tempfile.TemporaryDirectory() as folder:
        run, sheets = Path(folder, "run"), Path(folder, "sheets")
        command(*RUN, name, "--seed", seed, "--time-limit", seconds, "--out", run, "--quiet")
        command("export", run, "--plan", "cheapest", "--format", "csv", "--out", sheets)
        checker = sys.executable, SHARED / "tools/check_turns.py"
        reply = subprocess.check_output([*checker, locate(name), sheets / "routes.csv"])
    return json.loads(reply)["cost"]


def against_the_peer(arguments):
    if not (table := SHARED / "benchmarks/turns/peer.csv").exists():
        sys.exit(f"error: this needs HGS-CARP's costs, in {table}")
    with table.open() as file:
        peer = {row["instance"]: int(row["cost"]) for row in csv.DictReader(file)}
    require(peer)
    cases = [(name, arguments.seed, 10) for name in peer]
    ours = dict(zip(peer, in_parallel(checked_cost, cases, arguments.jobs), strict=True))
    gaps = {name: ours[name] / peer[name] - 1 for name in peer}
    rows = ((name, peer[name], ours[name], f"{gaps[name]:+.2%}") for name in peer)
    print_table(["Instance", "HGS-CARP, 40 s", "plus, 10 s", "Difference"], rows)
    print(f"Mean difference {mean(gaps.values()):+.2%}")


def large_town(arguments):
    flags = "--turn-costs", "straight=0,right=5,left=10,u=40"
    with tempfile.TemporaryDirectory() as folder:
        town, run = Path(folder, "town.dat"), Path(folder, "run")
        command("generate", "--tasks", 10_000, "--seed", arguments.seed, "--out", town)
        start = time.perf_counter()
        command(*RUN, town, *flags, "--out", run, "--quiet")
        seconds = time.perf_counter() - start
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        command("check", town, run)
        plans = len((run / "front.csv").read_text().splitlines()) - 1
    print_table(["Command, s", "Peak MB", "Plans"], [(f"{seconds:.1f}", f"{megabytes:.0f}", plans)])


if __name__ == "__main__":
    work = {"peer": against_the_peer, "large": large_town}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", choices=work)
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    work[arguments.work](arguments)
