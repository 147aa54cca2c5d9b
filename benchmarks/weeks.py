"""Several days in one search. `check_day.py` prices the plans of the public files."""

import json
import math
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from days import LAYERS, by_instance, cheapest_cost, city_town, published, run_parts

from deap_mcgrp import NoPlanError, read, solve
from deap_mcgrp.model.plans.choice import imbalance

from common import in_parallel, print_table

SECONDS, DAYS, TRUCKS, SHIFT = 10, 5, 5, 27000
FLEET = f"name,count,capacity,max_route_cost\ntruck,{TRUCKS},9000,{SHIFT}\n"
CITY = {"service_cost": True, "turn_costs": "u=banned", "compact": True, "padding": False}
CITY_SECONDS = 45  # the default
MOST_IMBALANCE = 0.2


def public(seeds, jobs):
    known = published("weeks/published.csv")
    costs = in_parallel(cheapest_cost, [(x, SECONDS, seed) for x in known for seed in seeds], jobs)
    rows, gaps = [], []
    for (name, row), own in zip(known.items(), by_instance(costs, seeds), strict=True):
        gaps.append(fmean(own) / float(row["cost"]) - 1)
        ours = ", ".join(f"{cost:g}" for cost in own)
        rows.append((name, row["cost"], row["optimal"], ours, f"{gaps[-1]:+.2%}"))
    rows.append(("Mean", "", "", "", f"{fmean(gaps):+.2%}"))
    print_table(("Instance", "Published", "Proven", "Ours", "Gap"), rows)


def city(seeds, jobs):
    """One search of the week, and five of a day each. Those share its time, or each has as much."""
    with tempfile.TemporaryDirectory() as scratch:
        town = read(weekly_town(Path(scratch)), days=DAYS)
    rows = []
    for seed in seeds:
        limits = CITY_SECONDS / DAYS, CITY_SECONDS
        days = [(day, seed, seconds) for seconds in limits for day in wedges(town)]
        week, *alone = in_parallel(_front, [(town, seed, CITY_SECONDS), *days], jobs, logs=False)
        even = next((plan for plan in week if imbalance(plan) <= MOST_IMBALANCE), None)
        ways = {"One search": week[:1], "Its even plan": [even] * bool(even)}
        for seconds, own in zip(limits, by_instance(alone, range(DAYS)), strict=True):
            ways[f"Five wedges, {seconds:g} s each"] = [x[0] for x in own] if all(own) else []
        rows += [(seed, name, *_figures(town, plans)) for name, plans in ways.items()]
    heads = "Hours", "Of those, not serving", "Routes", "Routes a day", "Shortest to longest"
    print_table(("Seed", "Plan", *heads, "Corners between days"), rows)


def weekly_town(scratch):
    """The layer's major roads are served twice."""
    layer = json.loads((LAYERS / "TRANS_Centerlines.geojson").read_text(encoding="utf-8"))
    for facts in (feature["properties"] for feature in layer["features"]):
        facts["frequency"] = 2 if facts.get("MajorRoad") else None
    (path := scratch / "streets.geojson").write_text(json.dumps(layer), encoding="utf-8")
    (fleet := scratch / "fleet.csv").write_text(FLEET, encoding="utf-8")
    return city_town(scratch / "town", f"--fleet={fleet}", layer=path)


def wedges(town):
    """Round the town's middle, with equal work. A second visit comes two days after the first.

    They are numbered like a pentagram, so that it falls to the day of the next wedge. A day may
    have more trucks than the week has, so that each gets a plan.
    """
    middle = [fmean(town.coordinates[x.start][side] for x in town.tasks) for side in (0, 1)]

    def bearing(task):
        x, y = town.coordinates[task.start]
        return math.atan2(y - middle[1], (x - middle[0]) * math.cos(math.radians(y)))

    work = {x.id: (x.cost + x.service_cost) * town.visits(x.id) for x in town.tasks}
    days, done, total = [[] for _ in range(DAYS)], 0, sum(work.values())
    for task in sorted(town.tasks, key=bearing):
        for visit in range(town.visits(task.id)):
            days[2 * (int(DAYS * done / total) + visit) % DAYS].append(task)
        done += work[task.id]
    fleet = [kind._replace(count=None) for kind in town.fleet]
    return [replace(town, tasks=own, terms={}, days=(), fleet=fleet) for own in days]


def _front(town, seed, seconds):
    try:
        return solve(town, seed=seed, time_limit=seconds, **CITY).plans
    except NoPlanError:
        return []


def _figures(town, plans):
    if not plans:
        return ["none", *[""] * 5]
    routes = [(route.day or at, route) for at, one in enumerate(plans, 1) for route in one.routes]
    costs, corners = [route.cost / 3600 for _, route in routes], defaultdict(set)
    for day, route in routes:
        for node in (x for one in route.visits if town.visits(one.task.id) == 1 for x in one[1:]):
            corners[node].add(day)
    serving = sum(task.cost + task.service_cost for task in town.work) / 3600
    daily = " ".join(str(sum(own == day for own, _ in routes)) for day in range(1, DAYS + 1))
    hours = f"{sum(costs):.1f}", f"{sum(costs) - serving:.1f}"
    borders = sum(len(days) > 1 for days in corners.values())
    return *hours, len(routes), daily, f"{min(costs):.1f} to {max(costs):.1f} h", borders


if __name__ == "__main__":
    run_parts(__doc__, public, city)
