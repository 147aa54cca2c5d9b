"""`plus` with one part taken out at a time, on equal time."""

import argparse
from itertools import product
from math import inf
from statistics import fmean, stdev
from typing import Any, NamedTuple

from deap_mcgrp.evolution.plus import tuning
from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX

from common import in_parallel, print_table, require, scored_run

# Changes to the tuning, and to the parameters.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "All parts": ({}, {}),
    "No bands": ({"cost_child_share": 1.0}, {}),
    "No cost phase": ({"cost_phase_share": (0.0, 0.0)}, {}),
    "No narrowing phase": ({"narrowing_share": 0.0}, {}),
    "No decomposition": ({"least_to_decompose": (inf, inf)}, {}),
    "No fronts by route count": ({"other_route_count_share": 0.0}, {}),
    "No child for the even end": ({"even_child_share": 0.0}, {}),
    "No perturbation": ({"perturbed_share": 0.0, "patience": inf}, {}),
    "No 2-opt or 2-opt*": ({"two_opt_share": 0.0, "long_route_two_opt_share": 0.0}, {}),
    "No crossover": ({"crossed_share": 0.0}, {}),
    "X-set for the route crossover": ({}, {"crossovers": "pmx,ox,erx"}),
    "No clone management": ({}, {"clone_management": False}),
}
OF_CITIES = ("No narrowing phase", "No decomposition")
OF_ALL_SIZES = [name for name in VARIANTS if name not in OF_CITIES]


class Bed(NamedTuple):
    instances: list[str]
    seconds: float
    seeds: int
    variants: list[str]


BEDS = {
    "cbmix": Bed([f"CBMix{n}" for n in (2, 4, 7, 10, 12, 14, 19, 23)], 4, 2, OF_ALL_SIZES),
    "cities": Bed(["N1_g-6", "Beijing-10"], 60, 1, ["All parts", *OF_CITIES]),
    # Two numbers of routes compete along these fronts.
    "route-counts": Bed(
        ["CBMix7", "CBMix12", "CBMix13"], 5, 4, ["All parts", "No fronts by route count"]
    ),
    # These fronts soon stand still.
    "small": Bed(["CBMix1", "CBMix22", "CBMix23"], 3, 4, ["All parts", "No perturbation"]),
    # So short a run is slow to reach the even end.
    "brief": Bed(list(CBMIX), 1, 2, ["All parts", "No child for the even end"]),
    "long-routes": Bed(
        [f"DI-NEARP-n{size}-Q{load}k" for size in (442, 833) for load in (4, 8, 16)],
        3,
        2,
        ["All parts", "No 2-opt or 2-opt*"],
    ),
}
MEASURES = {"cost_gap_percent": 2, "hypervolume_ratio": 3, "thesis_points_missed": 2}


def one_run(instance: str, seed: int, variant: str, seconds: float) -> dict[str, Any]:
    changes, parameters = VARIANTS[variant]
    tuning.TUNING = tuning.Tuning(**changes)
    return scored_run(instance, seed=seed, time_limit=seconds, **parameters)


def cell(runs: list[dict[str, Any]], full: list[dict[str, Any]], measure: str) -> str:
    """The mean for all parts, and for a variant the mean change ± its standard error."""
    digits = MEASURES[measure]
    if measure not in runs[0]:
        return ""
    if runs is full:
        return f"{fmean(run[measure] for run in runs):.{digits}f}"
    changes = [run[measure] - base[measure] for run, base in zip(runs, full, strict=True)]
    return f"{fmean(changes):+.{digits}f} ± {stdev(changes) / len(changes) ** 0.5:.{digits}f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("beds", nargs="+", choices=BEDS)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    require(instance for name in arguments.beds for instance in BEDS[name].instances)
    for name in arguments.beds:
        bed = BEDS[name]
        # Variants take turns, so that a slow spell of the machine falls on all of them.
        keys = product(bed.instances, range(201, 201 + bed.seeds), bed.variants)
        runs = in_parallel(one_run, [(*key, bed.seconds) for key in keys], arguments.jobs)
        groups = [runs[at :: len(bed.variants)] for at in range(len(bed.variants))]
        print_table(
            [name, "Cost gap, %", "Hypervolume ratio", "Thesis points missed"],
            [
                (variant, *(cell(group, groups[0], measure) for measure in MEASURES))
                for variant, group in zip(bed.variants, groups, strict=True)
            ],
        )


if __name__ == "__main__":
    main()
