"""The fronts of `plus` on the public instances, on one thread, beside PyVRP where it applies."""

import argparse
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from deap_mcgrp import read
from deap_mcgrp.datasets.families import checksums
from deap_mcgrp.datasets.reference import reference_cost
from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX

from common import in_parallel, print_table, require, scored_run
from peer import pyvrp_cost


class Suite(NamedTuple):
    instances: Sequence[str]
    seconds: int
    seeds: tuple[int, ...]  # none of them was used in tuning
    solvers: tuple[str, ...]


def rated(pattern: str) -> list[str]:
    """The public instances of such a name that have a reference cost."""
    names = (Path(file).stem for file in checksums())
    return [name for name in names if re.fullmatch(pattern, name) and reference_cost(name)]


SUITES = {
    "cbmix-10": Suite(CBMIX, 10, (11, 12, 13), ("plus", "pyvrp")),
    "cbmix-30": Suite(CBMIX, 30, (11,), ("plus",)),
    "small": Suite(rated(r"BHW(.|10)|mg(gdb|val)_0.25_.*"), 10, (11,), ("plus",)),
    "di-nearp": Suite(rated("DI-NEARP-n(240|442|833)-.*"), 60, (11,), ("plus", "pyvrp")),
}


def one_run(instance: str, seed: int, solver: str, seconds: int) -> dict[str, Any]:
    if solver == "pyvrp":
        return {"best_cost": pyvrp_cost(read(instance), seconds, seed)}
    return scored_run(instance, seed=seed, time_limit=seconds)


def report(suite: Suite, runs: dict[tuple[str, int, str], dict[str, Any]]) -> None:
    known = {name: reference_cost(name) for name in suite.instances}
    ours = [run for (_, _, solver), run in runs.items() if solver == "plus"]

    def values(name: str, key: str, solver: str = "plus") -> list[float]:
        return [runs[name, seed, solver][key] for seed in suite.seeds]

    def gap(name: str, solver: str = "plus") -> float:
        return 100 * (fmean(values(name, "best_cost", solver)) / known[name] - 1)

    print_table(
        ["Instance", "Reference", "Cheapest", *(f"Gap of {solver}" for solver in suite.solvers)],
        [
            [name, known[name], min(values(name, "best_cost"))]
            + [f"{gap(name, solver):+.2f}%" for solver in suite.solvers]
            for name in known
        ],
    )
    for solver in suite.solvers:
        print(f"{solver}: mean gap {fmean(gap(name, solver) for name in known):+.3f}%")
    if "pyvrp" in suite.solvers:
        wins = sum(gap(name) <= gap(name, "pyvrp") for name in known)
        print(f"At least as cheap as PyVRP on {wins} of {len(known)}")
    if suite.instances == CBMIX:
        ratios = {name: fmean(values(name, "hypervolume_ratio")) for name in CBMIX}
        worst = min(ratios, key=ratios.__getitem__)
        print(f"Hypervolume ratio: mean {fmean(ratios.values()):.4f}")
        print(f"Worst instance: {worst}, {ratios[worst]:.4f}")
        print(f"Worst single run: {min(run['hypervolume_ratio'] for run in ours):.4f}")
        print(f"Thesis points missed: {sum(run['thesis_points_missed'] for run in ours)}")
    seconds = [run["seconds"] for run in ours]
    print(f"A run took from {min(seconds):.2f} to {max(seconds):.2f} s\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once: at most one a core")
    parser.add_argument("--no-peer", action="store_true", help="leave PyVRP out")
    arguments = parser.parse_args()
    require(instance for name in arguments.suites for instance in SUITES[name].instances)
    for name in arguments.suites:
        suite = SUITES[name]._replace(solvers=("plus",)) if arguments.no_peer else SUITES[name]
        keys = list(product(suite.instances, suite.seeds, suite.solvers))
        runs = in_parallel(one_run, [(*key, suite.seconds) for key in keys], arguments.jobs)
        print(f"## {name}\n")
        report(suite, dict(zip(keys, runs, strict=True)))


if __name__ == "__main__":
    main()
