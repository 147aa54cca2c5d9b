"""Our cheapest plans after 5,000 generations, beside the thesis's at the same point."""

import argparse
from statistics import fmean

from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX
from deap_mcgrp.experiments.thesis_tables.published import evolution_tables, published_rows

from common import in_parallel, print_table, require, scored_run

GENERATIONS = 5000


def cheapest(instance: str, algorithm: str, seed: int) -> int:
    return scored_run(instance, algorithm=algorithm, generations=GENERATIONS, seed=seed)[
        "best_cost"
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    require(CBMIX)
    published = {
        row["instance"]: int(row["best_cost"])
        for table in evolution_tables()
        for row in published_rows(table)
        if int(row["generation"]) == GENERATIONS
    }
    cases = [
        (name, algorithm, arguments.seed) for name in CBMIX for algorithm in ("thesis", "xnsga2")
    ]
    costs = in_parallel(cheapest, cases, arguments.jobs)
    ours, basic = costs[::2], costs[1::2]
    gaps = [100 * (cost / published[name] - 1) for name, cost in zip(CBMIX, ours, strict=True)]
    print_table(
        ["Instance", "Published", "`thesis`", "Difference", "`xnsga2`"],
        [
            (name, published[name], cost, f"{gap:+.1f}%", other)
            for name, cost, gap, other in zip(CBMIX, ours, gaps, basic, strict=True)
        ],
    )
    print(f"Mean difference {fmean(gaps):+.2f}%, mean absolute {fmean(map(abs, gaps)):.2f}%")
    wins = sum(cost < other for cost, other in zip(ours, basic, strict=True))
    print(f"thesis is cheaper than xnsga2 on {wins} of {len(CBMIX)}")


if __name__ == "__main__":
    main()
