"""Plans by the clock, against PyVRP and the published costs. `check_day.py` prices each."""

import csv
import random
import tempfile
from pathlib import Path
from statistics import fmean

from days import (
    best_known_gaps,
    by_instance,
    cheapest_cost,
    city_town,
    judged,
    published,
    rows_of,
    run_city,
    run_parts,
)

from common import in_parallel, print_table

FEET = 5280
FLEET = """name,capacity,earliest,max_time,break,break_earliest,break_latest
truck,9000,6:00,8:00,0:30,10:30,12:00
"""
WINDOWS = ("", "9:00"), ("9:00", "11:00"), ("9:00", ""), ("11:00", "13:00")


def windows(seeds, jobs):
    peer = {k: row for k, row in published("windows/peer.csv").items() if row["cost"] != "no plan"}
    costs = in_parallel(cheapest_cost, [(name, 10, seed) for name in peer for seed in seeds], jobs)
    rows, gaps = [], []
    for name, own in zip(peer, by_instance(costs, seeds), strict=True):
        rows.append(
            (name, peer[name]["cost"], ", ".join(f"{x:g}" if x else "no plan" for x in own))
        )
        gaps += [cost / float(peer[name]["cost"]) - 1 for cost in own if cost]
    print_table(("Instance", "PyVRP", "Ours"), rows)
    print(f"Mean {fmean(gaps):+.2%}, worst {max(gaps):+.2%}")


def vrptw(seeds, jobs):
    best_known_gaps("VRPTW", seeds, jobs)


def cvrp(seeds, jobs):
    best_known_gaps("CVRP", seeds, jobs)


def waste(seeds, jobs):
    miles = {name: float(row["miles"]) for name, row in published("waste/published.csv").items()}
    costs = in_parallel(cheapest_cost, [(name, 60, seed) for name in miles for seed in seeds], jobs)
    ours = dict(zip(miles, (fmean(own) / FEET for own in by_instance(costs, seeds)), strict=True))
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
        give_hours(town := city_town(Path(scratch, "town")))
        for seed in seeds:
            run_city(town, Path(scratch, str(seed)), seed)


def give_hours(town):
    """Lunch, a tip that closes, and windows on a tenth of the streets, each drawn by its name."""
    (town / "fleet.csv").write_text(FLEET, encoding="utf-8")
    streets, nodes = rows_of(town / "streets.csv"), rows_of(town / "nodes.csv")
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


if __name__ == "__main__":
    run_parts(__doc__, windows, vrptw, cvrp, waste, even, city)
