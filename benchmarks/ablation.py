"""`plus` with one part taken out, or one setting changed, on equal time."""

import argparse
import tempfile
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

from beds import BEDS, Case, changes, points_of, scored, source_of

from deap_mcgrp import read, solve
from deap_mcgrp.evolution.plus import tuning

from common import command, in_parallel, print_table

# Changes to the tuning.
PARTS: dict[str, dict[str, Any]] = {
    "No bands": {"cost_child_share": 1, "narrowing_share": 0},
    "No cost phase": {"cost_phase_share": (0, 0)},
    "No narrowing phase": {"narrowing_share": 0},
    "No filling in": {"filling_share": 0},
    "No decomposition": {"most_parts": 1},
    "No child for the even end": {"even_child_share": 0},
    "No perturbation": {"patience": inf, "perturbed_share": 0},
    "Neither of those two": {"even_child_share": 0, "patience": inf, "perturbed_share": 0},
    "No crossover": {"crossed_share": 0},
    "No 2-opt": {"two_opt_share": 0},
    "`--temperature 0.3`": {"temperature": 0.3},
    "`--temperature 3`": {"temperature": 3},
    "`--string-length 2`": {"string_length": 2},
    "`--band-penalty 0.3`": {"band_penalty": 0.3},
    "`--effort-per-task 10`": {"effort_per_task": 10},
}
OF_CITIES = "No narrowing phase", "No filling in", "No decomposition"
# The other beds try all parts but those of cities.
TRIED_ON = {
    "cities": (*OF_CITIES, "No cost phase", "No 2-opt", "`--temperature 0.3`"),
    **dict.fromkeys(
        ("brief", "long"), ("No child for the even end", "No perturbation", "Neither of those two")
    ),
}


def one_run(case: Case, source: dict[str, Any], seed: int, variant: str) -> list[list[float]]:
    tuning.TUNING = tuning.Tuning(**PARTS.get(variant, {}))
    return points_of(
        solve(
            read(source["source"], capacity=source.get("capacity")),
            seed=seed,
            time_limit=case.seconds,
            **case.rules,
        )
    )


def cells(bed: str, seeds: range, jobs: int, towns: Path) -> dict[str, str]:
    """By variant: its changes in the best cost and in the hypervolume."""
    own = [name for name in PARTS if name not in OF_CITIES]
    variants = ["All parts", *TRIED_ON.get(bed, own)]
    scores = []
    for case in BEDS[bed]:
        source = source_of(case.name, towns, lambda *words: command("convert", *words))
        # Variants take turns, so that a slow spell of the machine falls on all of them.
        runs = [(case, source, *key) for key in product(seeds, variants)]
        scores += scored(case, in_parallel(one_run, runs, jobs, logs=False))
    groups = [scores[at :: len(variants)] for at in range(len(variants))]
    found = (", ".join(changes(group, groups[0])) for group in groups[1:])
    return dict(zip(variants[1:], found, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("beds", nargs="+", choices=BEDS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    seeds = range(201, 201 + arguments.seeds)
    with tempfile.TemporaryDirectory() as towns:
        columns = [cells(bed, seeds, arguments.jobs, Path(towns)) for bed in arguments.beds]
    rows = ([name, *(column.get(name, "") for column in columns)] for name in PARTS)
    print_table(["Variant", *arguments.beds], (row for row in rows if any(row[1:])))


if __name__ == "__main__":
    main()
