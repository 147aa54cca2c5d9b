"""How often settings that are all the same get a false "better", or "some settings differ"."""

import argparse

import numpy as np

from deap_mcgrp.experiments.significance import compare

from common import in_parallel, print_table

# Settings, seeds and sweeps. With few settings the level is nearly 5%, and takes many to tell.
SIZES = (2, 10, 20_000), (3, 8, 2000), (9, 20, 500), (27, 20, 500), (100, 30, 500)


def false_alarms(settings, seeds, sweeps):
    """Results are rounded, so that there are ties."""
    rng, better, differ = np.random.default_rng(settings), 0, 0
    for _ in range(sweeps):
        losses = rng.normal(size=(settings, seeds)).round(1).tolist()
        verdicts = [row.verdict for row in compare(dict(enumerate(losses)), "seed")]
        better += any(verdict.startswith("better") for verdict in verdicts)
        differ += "some settings differ" in verdicts
    return (
        settings,
        seeds,
        sweeps,
        f"{better / sweeps:.1%}",
        f"{differ / sweeps:.1%}" if settings > 2 else "",
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    heads = "Settings", "Seeds", "Sweeps", "Any pair", "Friedman"
    print_table(heads, in_parallel(false_alarms, SIZES, arguments.jobs))
