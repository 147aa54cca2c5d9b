"""How much of the saving do the first few changes bring? It starts from wedges round the depot."""

import argparse
import math
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from beds import source_of

from deap_mcgrp import Instance, read, solve
from deap_mcgrp.datasets.synthetic import generate

from common import command

SHARES = 0, 0.01, 0.02, 0.05, 0.1, 0.2, 1  # of the tasks
FULL = 0.85  # of a vehicle's capacity, in a wedge
_BY_TRUCK = {"turn_costs": "u=banned", "service_cost": True, "padding": False}
# The rules, and how many loads a wedge has.
TOWNS = {"generated": ({}, 1), "Bayreuth": (_BY_TRUCK, 1), "Cambridge": (_BY_TRUCK, 1.5)}


def wedges(town: Instance, loads: float = 1) -> pd.DataFrame:
    """As a planner might draw them: the tasks by their bearing from the depot, in equal loads."""
    places = town.coordinates
    x, y = places[town.depot]
    tasks = sorted(town.tasks, key=lambda t: math.atan2(places[t.end][1] - y, places[t.end][0] - x))
    count = math.ceil(town.demand / (FULL * loads * town.capacity))
    served = pd.Series([task.demand for task in tasks]).cumsum().shift(fill_value=0)
    routes = 1 + (served * count // town.demand).clip(upper=count - 1).astype(int)
    return pd.DataFrame({"route": routes, "id": [task.id for task in tasks]}).sort_values("id")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("towns", nargs="*", default=list(TOWNS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=45)
    parser.add_argument("--out", type=Path, help="keep the run folders, with their plots, here")
    arguments = parser.parse_args()
    print("| Town | Tasks | Routes |", " | ".join(f"{share:.0%}" for share in SHARES), "|")
    for name in arguments.towns:
        with TemporaryDirectory() as folder:
            town = generate(400, tasks_per_route=40) if name == "generated" else _map(name, folder)
        rules, loads = TOWNS[name]
        limits = {"time_limit": arguments.time_limit, "seed": arguments.seed}
        result = solve(
            town, start=wedges(town, loads), objectives="cost,changes", **rules, **limits
        )
        if arguments.out:
            result.save(arguments.out / name)
        front, size = result.front, len(town.tasks)
        costs = (front.cost[front.changes <= share * size].min() for share in SHARES)
        savings = " | ".join(
            "no plan" if math.isnan(cost) else f"{1 - cost / result.start.cost:.1%}"
            for cost in costs
        )
        print(f"| {name} | {size:,} | {len(result.start.routes)} | {savings} |", flush=True)


def _map(name: str, folder: str) -> Instance:
    options = source_of(name, Path(folder), partial(command, "convert"))
    return read(options.pop("source"), **options)


if __name__ == "__main__":
    main()
