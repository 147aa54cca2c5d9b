"""Tips and fleets: real rounds, whole districts, and generated towns beside PyVRP."""

import argparse
import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import mean

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.catalogue import locate
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.plans.choice import cheapest_within

from common import RUN, SHARED, command, in_parallel, print_table, require

ROUNDS = [
    *(f"Act-IF-TP-{name}" for name in ("a", "b-1", "b-3")),
    *(f"Cen-IF-TP-{name}" for name in "a-1 a-3 a-9 b-2 b-7 b-18 c-5 c-13 c-19".split()),  # noqa: SIM905
]
DISTRICTS = ["Lpr_IF-a-01", "Lpr_IF-c-03", "Act-IF-b", "Lpr_IF-b-04", "Cen-IF-a"]
SIZES = 60, 100, 150, 200, 300


def round_cost(name, seed):
    """As the independent checker prices the route sheet."""
    with tempfile.TemporaryDirectory() as folder:
        run, sheets = Path(folder, "run"), Path(folder, "sheets")
        flags = "--vehicles", 1, "--seed", seed, "--time-limit", 10, "--quiet"
        command(*RUN, name, *flags, "--out", run)
        command("export", run, "--format", "csv", "--out", sheets)
        checker = sys.executable, SHARED / "tools/check_tips.py"
        reply = subprocess.check_output([*checker, locate(name), sheets / "routes.csv"])
        ours = float((run / "front.csv").read_text().splitlines()[1].split(",")[1])
    if (cost := json.loads(reply)["cost"]) != ours:
        raise RuntimeError(f"{name}: the checker's cost is {cost}, and ours {ours}")
    return cost


def rounds(arguments):
    if not (table := SHARED / "benchmarks/tips/published.csv").exists():
        sys.exit(f"error: this needs the published costs, in {table}")
    require(ROUNDS)
    with table.open() as file:
        published = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    costs = in_parallel(round_cost, [(name, arguments.seed) for name in ROUNDS], arguments.jobs)
    gaps = [cost / published[name] - 1 for name, cost in zip(ROUNDS, costs, strict=True)]
    rows = zip(ROUNDS, map(published.get, ROUNDS), costs, map("{:+.2%}".format, gaps), strict=True)
    print_table(["Round", "Published", "plus, 10 s", "Difference"], rows)
    print(f"Mean difference {mean(gaps):+.2%}")


def district(name, seed):
    instance = read(name)
    result = solve(instance, seed=seed, time_limit=60)
    with tempfile.TemporaryDirectory() as folder:
        result.save(folder)
        command("check", name, folder)
    plans, row = result.plans, [name, len(instance.tasks), len(result.plans)]
    row += plans[0].cost, len(plans[0].routes), plans[0].balance
    for share in 0.05, 0.01:
        at = cheapest_within(plans, share)
        row.append("none" if at is None else f"{plans[at].cost / plans[0].cost - 1:+.2%}")
    return row


def districts(arguments):
    require(DISTRICTS)
    rows = in_parallel(district, [(name, arguments.seed) for name in DISTRICTS], arguments.jobs)
    heads = "District", "Tasks", "Plans", "Least cost", "Vehicles", "Its balance"
    print_table([*heads, "Days within 5%", "Within 1%"], rows)


def town_with_tips(tasks, seed):
    """Two tips, and a shift of about three trips."""
    town, rng = generate(tasks, seed), random.Random(seed)
    tips = [(node, rng.randint(100, 300)) for node in rng.sample(town.nodes, 2)]
    shift = round(3 * (1800 + 110 * math.sqrt(tasks)))
    return replace(town, tips=tips, max_route_cost=shift)


def town_with_a_fleet(tasks, seed):
    """Two depots. The three kinds together carry about 1.5 times the demand."""
    town, rng = generate(tasks, seed), random.Random(seed)
    yards, fleet = rng.sample(town.nodes, 2), []
    for name, size, yard in ("large", 1.5, 0), ("medium", 1, 1), ("small", 0.5, rng.randrange(2)):
        capacity = round(size * town.capacity)
        count, fixed_cost = (
            math.ceil(town.demand / 2 / capacity),
            round(rng.uniform(200, 400) * size),
        )
        fleet.append((name, count, capacity, yards[yard], None, None, fixed_cost))
    return replace(town, fleet=fleet)


def pair(kind, number, seed, seconds):
    from peer import pyvrp_cost

    town = TOWNS[kind](SIZES[number % len(SIZES)], seed + number)
    ours = solve(town, seed=seed, time_limit=seconds).plans[0]
    return len(town.tasks), len(ours.routes), ours.cost, pyvrp_cost(town, seconds, seed)


def towns(arguments):
    for kind in arguments.kinds:
        cases = [(kind, number, arguments.seed, arguments.seconds) for number in range(10)]
        rows = in_parallel(pair, cases, arguments.jobs)
        print_table(["Tasks", "Routes", "plus", "PyVRP"], rows)
        wins = sum(theirs is None or ours <= theirs for *_, ours, theirs in rows)
        gap = mean(ours / theirs - 1 for *_, ours, theirs in rows if theirs)
        print(f"{kind}: at least as cheap on {wins} of {len(rows)}; mean difference {gap:+.2%}\n")


TOWNS = {"tips": town_with_tips, "fleet": town_with_a_fleet}

if __name__ == "__main__":
    work = {"rounds": rounds, "districts": districts, "towns": towns}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", choices=work)
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10, help="for each solver on a town")
    parser.add_argument("--kinds", nargs="+", choices=TOWNS, default=list(TOWNS))
    arguments = parser.parse_args()
    work[arguments.work](arguments)
