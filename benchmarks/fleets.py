"""Kinds of vehicle, optional tasks and districts of bins. `check_day.py` prices public files."""

import math
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import shapely
from days import LAYERS, best_known_gaps, by_instance, city_town, rows_of, run_city, run_parts

from deap_mcgrp import read, solve
from deap_mcgrp.model.plans.choice import imbalance

from common import SHARED, command, in_parallel, print_table

FLEET = "name,capacity,max_route_cost,mode\nlarge,9000,27000,truck\nsmall,4500,27000,car\n"
BINS = "barrels", "street barrels", "west-oakland.osm", "north-bayreuth.osm.pbf", "monaco.osm"
LONE_POINTS, SECONDS = 400, 20
ROUTES, SPARE_CAPACITY = 6, 1.1
MOST_IMBALANCE, MOST_DEARER = 0.2, 0.03


def sites(seeds, jobs):
    best_known_gaps("SDVRPTW", seeds, jobs, with_pyvrp=False)


def prizes(seeds, jobs):
    best_known_gaps("PCVRPTW", seeds, jobs)


def bins(seeds, jobs):
    """The cheapest even plan, and the tidiest even plan of --compact that is at most 3% dearer."""
    found, rows = in_parallel(_tidied, [(name, seed) for name in BINS for seed in seeds], jobs), []
    for name, own in zip(BINS, by_instance(found, seeds), strict=True):
        before, after, dearer, routes = zip(*own, strict=True)
        columns = routes, before, after, (f"{share:+.1%}" for share in dearer)
        rows.append((name, *(", ".join(map(str, figures)) for figures in columns)))
    print_table(("Town", "Routes", "Points intruding", "With --compact", "Dearer by"), rows)


def city(seeds, jobs):
    """Only the small truck may drive the streets that `Restriction` marks."""
    with tempfile.TemporaryDirectory() as scratch:
        (fleet := Path(scratch, "fleet.csv")).write_text(FLEET, encoding="utf-8")
        town = city_town(
            Path(scratch, "town"), f"--fleet={fleet}", columns=",closed_to=Restriction"
        )
        closed = {row["id"] for row in rows_of(town / "streets.csv") if row["closed_to"]}
        for seed in seeds:
            run_city(town, run := Path(scratch, str(seed)), seed)
            for plan in "cheapest", "evenest":
                command("export", run, f"--plan={plan}", "--format=csv", f"--out={run / plan}")
                rows = [row for row in rows_of(run / plan / "routes.csv") if row["id"] in closed]
                kinds = {row["vehicle"] for row in rows}
                print(f"  {plan}: {len(rows)} drives on {len(closed)} closed streets, by {kinds}")


def town_of_bins(name, seed):
    """Each is one unit of demand, and about six vehicles carry them."""
    with tempfile.TemporaryDirectory() as scratch:
        if name.endswith("barrels"):
            words = [LAYERS / "TRANS_Centerlines.geojson", "--columns=oneway=Direction,name=Street"]
            words += [f"--points={LAYERS / 'DPW_LitterBarrels.geojson'}"]
            words += ["--points-where=LOCATION=STREET"] * name.startswith("street")
        else:
            words = [SHARED / "osm" / name, f"--points={_scattered(name, seed, Path(scratch))}"]
        command("convert", *words, "--serve=none", f"--out={scratch}/bins")
        town = read(Path(scratch, "bins"), capacity=1)
    tasks = tuple(task._replace(demand=1) for task in town.tasks)
    return replace(town, tasks=tasks, capacity=math.ceil(SPARE_CAPACITY * len(tasks) / ROUTES))


def intruders(town, plan):
    """Counted with shapely, and so not by the product."""
    points = [
        shapely.points([town.coordinates[visit.start] for visit in route.visits])
        for route in plan.routes
    ]
    hulls = [shapely.convex_hull(shapely.multipoints(own)) for own in points]
    hulls = [hull if hull.area else shapely.Polygon() for hull in hulls]
    return sum(
        any(hull.contains(point) for other, hull in enumerate(hulls) if other != number)
        for number, own in enumerate(points)
        for point in own
    )


def before_and_after(town, seed):
    def even_plans(compact):
        plans = solve(town, compact=compact, seed=seed, time_limit=SECONDS).plans
        return [plan for plan in plans if imbalance(plan) <= MOST_IMBALANCE]

    before, plans = even_plans(False)[0], even_plans(True)
    affordable = [plan for plan in plans if plan.cost <= (1 + MOST_DEARER) * before.cost]
    return before, min(affordable or plans[:1], key=lambda plan: plan.intrusion)


def _tidied(name, seed):
    before, after = before_and_after(town := town_of_bins(name, seed), seed)
    figures = after.cost / before.cost - 1, len(after.routes)
    return intruders(town, before), intruders(town, after), *figures


def _scattered(name, seed, scratch):
    """A table of points, at random on the streets that would be served."""
    command("convert", SHARED / "osm" / name, f"--out={scratch / 'streets'}")
    rows = [row for row in rows_of(scratch / "streets/streets.csv") if row["required"] == "yes"]
    lines, rng = shapely.from_wkt([row["geometry"] for row in rows]), random.Random(seed)
    drawn = rng.choices(lines, shapely.length(lines), k=LONE_POINTS)
    points = (line.interpolate(rng.random(), normalized=True) for line in drawn)
    (path := scratch / "points.csv").write_text(
        "lat,lon\n" + "".join(f"{point.y},{point.x}\n" for point in points), encoding="utf-8"
    )
    return path


if __name__ == "__main__":
    run_parts(__doc__, sites, prizes, bins, city)
