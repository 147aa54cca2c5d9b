"""Searching under a rule, against making do with the default front, on equal time."""

import argparse
from dataclasses import replace
from itertools import product
from statistics import fmean, median

from deap_mcgrp import read, solve
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.experiments.indicators import ReferenceSet
from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules

from common import in_parallel, print_table, require

RIVALS = {
    "no padding": ("filtered", "repaired"),
    "longest": ("rescored as longest",),
    "deviation": ("rescored as deviation",),
}


def repaired(instance, plans):
    """Each route in its best order."""
    encoding = Encoding(Network(instance), Rules())
    return [Plan(tuple(map(encoding.padding.trimmed, plan.routes))) for plan in plans]


def fronts(name, seed, seconds):
    instance = read(name)

    def search(**rule):
        return solve(instance, seed=seed, time_limit=seconds, **rule).plans

    default = search()
    plans = {
        "no padding": search(padding=False),
        "filtered": [plan for plan in default if not plan.padding],
        "repaired": repaired(instance, default),
    }
    for measure in ("longest", "deviation"):
        plans[measure] = search(balance=measure)
        plans[f"rescored as {measure}"] = [replace(plan, measure=measure) for plan in default]
    return {
        label: non_dominated([(plan.cost, plan.balance) for plan in own], tuple)
        for label, own in plans.items()
    }, [plan.padding / plan.cost for plan in default]


def scores(name, seed, seconds):
    """Each rival's hypervolume as a share of the search's, on the scale of their own fronts."""
    found, padding = fronts(name, seed, seconds)
    shares = {}
    for rule, rivals in RIVALS.items():
        reference = ReferenceSet([found[label] for label in (rule, *rivals) if found[label]])
        for rival in rivals:
            shares[rival] = reference.hypervolume(found[rival]) / reference.hypervolume(found[rule])
    return shares | {"padded": fmean(map(bool, padding)), "most padding": max(padding)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once: at most one a core")
    arguments = parser.parse_args()
    require(CBMIX)
    runs = in_parallel(scores, list(product(CBMIX, [11], [arguments.seconds])), arguments.jobs)
    rows = []
    for rule, rivals in RIVALS.items():
        for rival in rivals:
            shares = [run[rival] for run in runs]
            wins = f"{sum(share < 1 for share in shares)} of {len(shares)}"
            rows.append([rule, rival, f"{median(shares):.2f}", wins])
    print_table(["Search", "Default front", "Median share", "Search wins"], rows)
    print(f"Padded: {fmean(run['padded'] for run in runs):.0%} of the default plans")
    print(f"Most padding: {max(run['most padding'] for run in runs):.1%} of a plan's cost")


if __name__ == "__main__":
    main()
