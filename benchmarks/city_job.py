"""A real city's refuse round, in this checkout and in another, each on a core of its own.

A plan counts if its routes are even and compact. Its figure is the time that it does not serve.
"""

import argparse
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from beds import source_of
from days import rows_of

from deap_mcgrp import read

from common import COMMAND, ROOT, RUN, command, print_table

RULES = "--service-cost --turn-costs=u=banned --max-route-cost=27000 --compact --no-padding"
MOST_IMBALANCE, MOST_OVERLAP = 0.1, 400


def call(checkout: Path, *words: object) -> None:
    subprocess.run([*COMMAND, *map(str, words)], cwd=checkout, check=True, capture_output=True)


def figures(run: Path, serving: float) -> list[str]:
    plans = [{key: float(row[key]) for key in row} for row in rows_of(run / "front.csv")]
    even = (x for x in plans if x["balance"] <= MOST_IMBALANCE * x["cost"] / x["routes"])
    counted = next((plan for plan in even if plan["overlap"] <= MOST_OVERLAP), None)
    return [f"{plan['cost'] - serving:,.0f}" if plan else "none" for plan in (counted, plans[0])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout whose kernels are built in place")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=711)
    arguments, rows = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        # By the other, which may not read our newer tables.
        source = source_of("Cambridge", Path(scratch), partial(call, arguments.other, "convert"))
        town, capacity = source.values()
        tasks = read(town, capacity=capacity).tasks
        serving = sum(task.cost + task.service_cost for task in tasks)
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
            words = *RUN, town, f"--capacity={capacity}", *RULES.split(), f"--seed={seed}"
            runs = {ROOT: Path(scratch, f"{seed}"), arguments.other: Path(scratch, f"other-{seed}")}
            for done in [pool.submit(call, x, *words, f"--out={run}") for x, run in runs.items()]:
                done.result()
            command("check", town, runs[ROOT])
            rows.append([seed, *(cell for run in runs.values() for cell in figures(run, serving))])
    print_table(["Seed", "Even and compact, s", "Cheapest", "The other's", "Its cheapest"], rows)


if __name__ == "__main__":
    main()
