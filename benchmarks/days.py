"""What the benchmarks of working days share: runs that the independent checker has priced."""

import argparse
import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from operator import call
from pathlib import Path
from statistics import fmean

from deap_mcgrp import InputError, NoPlanError, cli, read, solve
from deap_mcgrp.datasets.catalogue import locate

from common import RUN, SHARED, command, in_parallel, print_table

TOOLS, LAYERS = SHARED / "tools", SHARED / "layers"


def run_parts(description, *parts):
    """Each takes the seeds and the number of jobs."""
    parser, named = argparse.ArgumentParser(description=description), {x.__name__: x for x in parts}
    parser.add_argument("parts", nargs="+", choices=named)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--first-seed", type=int, default=711)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    for part in arguments.parts:
        first = arguments.first_seed
        named[part](range(first, first + arguments.seeds), arguments.jobs)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def by_instance(figures, seeds):
    return [figures[at : at + len(seeds)] for at in range(0, len(figures), len(seeds))]


def published(table):
    """Its rows by instance."""
    return {row["instance"]: row for row in rows_of(SHARED / "benchmarks" / table)}


def judged(name, plan="cheapest", **parameters):
    """The front and the checker's figures for one plan of it, or None if there is no plan."""
    try:
        result = solve(instance := read(name), **parameters)
    except (InputError, NoPlanError):  # one file has a window that nothing can reach
        return None
    with tempfile.TemporaryDirectory() as scratch, redirect_stdout(sys.stderr):
        run, town, out = (Path(scratch, part) for part in ("run", "town", "plan"))
        result.save(run)
        cli.main(["export", str(run), f"--plan={plan}", "--format=csv", f"--out={out}"])
        _tool("as_town.py", locate(name), town)
        days = str(len(instance.days) or 1)
        figures = json.loads(_tool("check_day.py", town, out / "routes.csv", days))
    if not any(abs(figures["cost"] - one.cost) < 1e-3 for one in result.plans):
        raise RuntimeError(f"{name}: the checker's cost of {figures['cost']} is not ours")
    return result.plans, figures


def cheapest_cost(name, seconds, seed):
    found = judged(name, objectives="cost", time_limit=seconds, seed=seed)
    return found and found[1]["cost"]


def best_known_gaps(kind, seeds, jobs, with_pyvrp=True):
    """Of the VRPLIB files of this type."""
    solvers = {"Ours": cheapest_cost, "PyVRP": _pyvrp} if with_pyvrp else {"Ours": cheapest_cost}
    known = {k: row for k, row in published("vrplib/best_known.csv").items() if row["type"] == kind}
    cases = [
        (solver, name, int(known[name]["seconds"]), seed)
        for name in known
        for seed in seeds
        for solver in solvers.values()
    ]
    costs = in_parallel(call, cases, jobs)
    gaps = [
        cost / float(known[case[1]]["cost"]) - 1 for cost, case in zip(costs, cases, strict=True)
    ]
    rows = []
    for at, solver in enumerate(solvers):
        own = list(map(fmean, by_instance(gaps[at :: len(solvers)], seeds)))
        rows.append([solver, *(f"{gap:.2%}" for gap in (*own, fmean(own)))])
    print_table(("", *known, "Mean"), rows)


def city_town(town, *flags, columns="", layer=LAYERS / "TRANS_Centerlines.geojson"):
    command(
        *("convert", layer, "--service-speed=4", "--both-sides"),
        *(f"--columns=oneway=Direction,name=Street{columns}", f"--out={town}", *flags),
        f"--points={LAYERS / 'cambridge-sites.csv'}",
    )
    return town


def run_city(town, run, seed, *flags):
    started = time.perf_counter()
    flags = *flags, "--service-cost", "--turn-costs=u=banned", "--compact", "--no-padding"
    command(*RUN, town, *flags, f"--seed={seed}", f"--out={run}", "--quiet")
    seconds = time.perf_counter() - started
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    command("check", town, run)
    plans = rows_of(run / "front.csv")
    cheapest = f"{float(plans[0]['cost']) / 3600:.1f} h in {plans[0]['routes']} routes"
    print(f"{len(plans)} plans in {seconds:.0f} s and {megabytes:.0f} MB, from {cheapest}")


def _pyvrp(name, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    rounding, scale = ("round", 1) if name.startswith("X-") else ("dimacs", 10)
    data = pyvrp.read(locate(name), round_func=rounding)
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost() / scale


def _tool(script, *words):
    words = [sys.executable, TOOLS / script, *words]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout
