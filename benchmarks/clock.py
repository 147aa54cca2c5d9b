"""Plans by the clock, against PyVRP and the published costs. `check_day.py` prices each."""

import argparse
import csv
import random
import resource
import tempfile
import time
from pathlib import Path
from statistics import fmean

from days import cheapest_cost, judged, published

from deap_mcgrp.datasets.catalogue import locate

from common import SHARED, command, in_parallel, print_table

FEET = 5280
FLEET = """name,capacity,earliest,max_time,break,break_earliest,break_latest
truck,9000,6:00,8:00,0:30,10:30,12:00
"""
WINDOWS = ("", "9:00"), ("9:00", "11:00"), ("9:00", ""), ("11:00", "13:00")


def windows(seeds, jobs):
    peer = {k: row for k, row in published("windows/peer.csv").items() if row["cost"] != "no plan"}
    costs = in_parallel(cheapest_cost, [(name, 10, seed) for name in peer for seed in seeds], jobs)
    rows, gaps = [], []
    for name, own in zip(peer, _by_instance(costs, seeds), strict=True):
        rows.append(
            (name, peer[name]["cost"], ", ".join(f"{x:g}" if x else "no plan" for x in own))
        )
        gaps += [cost / float(peer[name]["cost"]) - 1 for cost in own if cost]
    print_table(("Instance", "PyVRP", "Ours"), rows)
    print(f"Mean {fmean(gaps):+.2%}, worst {max(gaps):+.2%}")


def vrptw(seeds, jobs):
    known = {
        k: row for k, row in published("vrplib/best_known.csv").items() if row["type"] == "VRPTW"
    }
    cases = [
        (solver, name, int(known[name]["seconds"]), seed)
        for name in known
        for seed in seeds
        for solver in (cheapest_cost, _pyvrp)
    ]
    costs = in_parallel(_call, cases, jobs)
    gaps = [
        cost / float(known[case[1]]["cost"]) - 1 for cost, case in zip(costs, cases, strict=True)
    ]
    ours, theirs = (list(map(fmean, _by_instance(gaps[first::2], seeds))) for first in (0, 1))
    rows = [*zip(known, ours, theirs, strict=True), ("Mean", fmean(ours), fmean(theirs))]
    print_table(
        ("Instance", "Ours", "PyVRP"), ((name, f"{a:.2%}", f"{b:.2%}") for name, a, b in rows)
    )


def waste(seeds, jobs):
    miles = {name: float(row["miles"]) for name, row in published("waste/published.csv").items()}
    costs = in_parallel(cheapest_cost, [(name, 60, seed) for name in miles for seed in seeds], jobs)
    ours = dict(zip(miles, (fmean(own) / FEET for own in _by_instance(costs, seeds)), strict=True))
    rows = [(x, miles[x], f"{ours[x]:.1f}", f"{ours[x] / miles[x] - 1:+.1%}") for x in miles]
    mean = fmean(ours[name] / miles[name] - 1 for name in miles)
    print_table(("Instance", "Published", "Ours", "Gap"), [*rows, ("Mean", "", "", f"{mean:+.1%}")])


def even(seeds, jobs):
    """What it costs to bring the working days within a share of their mean."""
    rows, shares = [], (0.25, 0.1, 0.02)
    for table, seconds in ("windows/peer.csv", 3), ("waste/published.csv", 20):
        cases = [(name, seconds, seed, shares) for name in published(table) for seed in seeds]
        found = list(filter(None, in_parallel(_price_of_even_days, cases, jobs)))
        cells = []
        for own in list(zip(*found, strict=True))[1:]:
            reached = [one for one in own if one is not None]
            cells.append(f"{fmean(reached or [0]):+.1%} ({len(reached)} of {len(own)})")
        rows.append((table.split("/")[0], f"{fmean(one[0] for one in found):.0%}", *cells))
    print_table(("Set", "Spread of the cheapest", *(f"Within {x:.0%}" for x in shares)), rows)


def city(seeds, jobs):
    with tempfile.TemporaryDirectory() as scratch:
        town, layers = Path(scratch, "town"), SHARED / "layers"
        command(
            *("convert", layers / "TRANS_Centerlines.geojson", "--service-speed=4", "--both-sides"),
            *("--columns=oneway=Direction,name=Street", f"--out={town}"),
            f"--points={layers / 'cambridge-sites.csv'}",
        )
        give_hours(town)
        for seed in seeds:
            started, run = time.perf_counter(), Path(scratch, str(seed))
            flags = "--service-cost", "--turn-costs=u=banned", "--compact", "--no-padding"
            command("run", town, *flags, f"--seed={seed}", f"--out={run}", "--quiet")
            seconds = time.perf_counter() - started
            megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
            command("check", town, run)
            plans = _rows(run / "front.csv")
            cheapest = f"{float(plans[0]['cost']) / 3600:.1f} h in {plans[0]['routes']} routes"
            print(f"{len(plans)} plans in {seconds:.0f} s and {megabytes:.0f} MB, from {cheapest}")


def give_hours(town):
    """Lunch, a tip that closes, and windows on a tenth of the streets, each drawn by its name."""
    (town / "fleet.csv").write_text(FLEET, encoding="utf-8")
    streets, nodes = _rows(town / "streets.csv"), _rows(town / "nodes.csv")
    for row in streets:
        rng = random.Random(row["name"])
        has_window = row["required"] == "yes" and rng.random() < 0.1
        row["earliest"], row["latest"] = rng.choice(WINDOWS) if has_window else ("", "")
    for row in nodes:
        row["latest"] = "14:00" * (row["tip"] == "yes")
    for name, rows in ("streets.csv", streets), ("nodes.csv", nodes):
        with (town / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)


def _price_of_even_days(name, seconds, seed, shares):
    if not (found := judged(name, "evenest", balance_of="time", time_limit=seconds, seed=seed)):
        return None
    plans, figures = found
    assert abs(figures["balance_of_time"] - plans[-1].balance) < 1e-2
    spreads = [plan.balance / fmean(route.time for route in plan.routes) for plan in plans]
    within = ((p.cost for p, own in zip(plans, spreads, strict=True) if own <= x) for x in shares)
    costs = [next(own, None) for own in within]
    return spreads[0], *(cost and cost / plans[0].cost - 1 for cost in costs)


def _pyvrp(name, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(locate(name), round_func="dimacs")
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost() / 10


def _call(function, *arguments):
    return function(*arguments)


def _by_instance(figures, seeds):
    return [figures[at : at + len(seeds)] for at in range(0, len(figures), len(seeds))]


def _rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


PARTS = {part.__name__: part for part in (windows, vrptw, waste, even, city)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    for part in arguments.parts:
        PARTS[part](range(711, 711 + arguments.seeds), arguments.jobs)
