"""What --compact costs and gains, among plans whose routes differ by at most 20% of their mean."""

import argparse
import math
import tempfile
from pathlib import Path
from statistics import mean

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.plans.choice import imbalance

from common import ROOT, SHARED, command, in_parallel, print_table

MAPS = "west-oakland.osm", "monaco.osm", "north-bayreuth.osm.pbf"
TOWNS = "200", "500", "1000"  # tasks
ROUTES, SPARE_CAPACITY = 6, 1.1
MOST_IMBALANCE, MOST_DEARER = 0.2, 0.03


def town(name, seed):
    if name.isdecimal():
        return generate(int(name), seed, math.ceil(SPARE_CAPACITY * int(name) / ROUTES))
    with tempfile.TemporaryDirectory() as folder:
        command("convert", SHARED / "osm" / name, "--out", Path(folder, "town"))
        tasks = read(Path(folder, "town"), capacity=10**9).tasks
        share = SPARE_CAPACITY * sum(task.demand for task in tasks) / ROUTES
        capacity = math.ceil(max(share, *(task.demand for task in tasks)))
        return read(Path(folder, "town"), capacity=capacity)


def even_plans(name, compact, seed, seconds):
    plans = solve(town(name, seed), compact=compact, seed=seed, time_limit=seconds).plans
    return [plan for plan in plans if imbalance(plan) <= MOST_IMBALANCE]


def before_and_after(name, seed, seconds):
    """The cheapest even plan, and the even plan of least overlap that is at most 3% dearer."""
    before, *_ = even_plans(name, False, seed, seconds)
    plans = even_plans(name, True, seed, seconds)
    affordable = [plan for plan in plans if plan.cost <= (1 + MOST_DEARER) * before.cost]
    halved = next((plan for plan in plans if 2 * plan.overlap <= before.overlap), None)
    return before, min(affordable or plans[:1], key=lambda plan: plan.overlap), halved


def row(name, seed, seconds):
    before, after, halved = before_and_after(name, seed, seconds)
    pieces = (mean(route.pieces for route in plan.routes) for plan in (before, after))
    return (
        name,
        f"{len(before.routes)}, {len(after.routes)}",
        f"{before.overlap}, {after.overlap}",
        ", ".join(map("{:.1f}".format, pieces)),
        f"{after.cost / before.cost - 1:+.1%}",
        f"{halved.cost / before.cost - 1:+.1%}" if halved else "not found",
    )


def draw(name, seed, seconds, out):
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    instance, figure = town(name, seed), Figure(figsize=(10, 5.3), dpi=100, layout="constrained")

    def line(street):
        ends = [instance.coordinates[street.start], instance.coordinates[street.end]]
        return instance.shapes.get(street.id, ends)

    plans = before_and_after(name, seed, seconds)[:2]
    for axes, title, plan in zip(
        figure.subplots(1, 2), ("Default", "--compact"), plans, strict=True
    ):
        axes.add_collection(LineCollection(map(line, instance.links), colors="0.85", linewidths=1))
        for number, route in enumerate(plan.routes):
            tasks, colour = [visit.task for visit in route.visits], f"C{number}"
            axes.add_collection(LineCollection(map(line, tasks), colors=colour, linewidths=2.5))
            points = [line(task)[0] for task in tasks if task.start == task.end]
            axes.scatter([x for x, _ in points], [y for _, y in points], 20, colour, zorder=2)
        axes.plot(*instance.coordinates[instance.depot], "ks", markersize=9)
        axes.set(title=f"{title}: cost {plan.cost:,}, overlap {plan.overlap}", aspect="equal")
        axes.autoscale()
        axes.set_axis_off()
    figure.savefig(out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("towns", nargs="*", default=[*MAPS, *TOWNS], help="maps, or sizes")
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--picture", type=Path, nargs="?", const=ROOT / "docs/how-to/compact.png")
    arguments = parser.parse_args()
    cases = [(name, arguments.seed, arguments.seconds) for name in arguments.towns]
    if arguments.picture:
        draw(*cases[0], arguments.picture)
    else:
        heads = "Town", "Routes", "Overlap", "Pieces a route", "Dearer by", "Half the overlap costs"
        print_table(heads, in_parallel(row, cases, arguments.jobs))
