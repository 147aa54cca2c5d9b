"""`plus` with one part taken out at a time, on equal time."""

import argparse
from itertools import product
from math import inf
from statistics import fmean, stdev
from typing import Any

from deap_mcgrp.evolution.plus import tuning

from common import in_parallel, print_table, scored_run

INSTANCES = [f"CBMix{number}" for number in (2, 4, 7, 10, 12, 14, 19, 23)]
# Changes to the tuning, and to the parameters.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "All parts": ({}, {}),
    "No windows": ({"cost_child_share": 1.0}, {}),
    "No opening": ({"opening_share": (0.0, 0.0)}, {}),
    "No fronts by route count": ({"other_fleet_share": 0.0}, {}),
    "No leaps": ({"leap_share": 0.0, "patience": inf}, {}),
    "No 2-opt or 2-opt*": ({"reconnect_share": 0.0}, {}),
    "No crossover": ({"crossed_share": 0.0}, {}),
    "X-set for the route crossover": ({}, {"crossovers": "pmx,ox,erx"}),
    "No clone management": ({}, {"clone_management": False}),
}


def one_run(instance: str, seed: int, variant: str, seconds: float) -> tuple[float, float]:
    changes, parameters = VARIANTS[variant]
    tuning.TUNING = tuning.Tuning(**changes)
    run = scored_run(instance, seed=seed, time_limit=seconds, **parameters)
    return run["cost_gap_percent"], run["hypervolume_ratio"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    # Variants take turns, so that a slow spell of the machine falls on all of them.
    keys = product(INSTANCES, range(21, 21 + arguments.seeds), VARIANTS)
    runs = in_parallel(one_run, [(*key, arguments.seconds) for key in keys], arguments.jobs)

    def cell(variant: int, measure: int, digits: int) -> str:
        own, full = ([run[measure] for run in runs[at :: len(VARIANTS)]] for at in (variant, 0))
        if variant == 0:
            return f"{fmean(own):.{digits}f}"
        changes = [value - base for value, base in zip(own, full, strict=True)]
        return f"{fmean(changes):+.{digits}f} ± {stdev(changes) / len(changes) ** 0.5:.{digits}f}"

    print_table(
        ["Variant", "Cost gap, %", "Hypervolume ratio"],
        [(name, cell(at, 0, 2), cell(at, 1, 3)) for at, name in enumerate(VARIANTS)],
    )


if __name__ == "__main__":
    main()
