"""Runs whose plans were recorded with the release, as digests in fixtures/format-1/plans.csv."""

import hashlib
import re
from dataclasses import replace

from deap_mcgrp import read, solve

from support import FIXTURES, ROOT

# An ellipsis stands for the instance's own limit.
LIMITS = {
    "village": {"vehicles": 5, "max_route_cost": 1500},
    "example": {"vehicles": 10, "max_route_cost": 2600},
    "streets": {"vehicles": 5, "max_route_cost": 3.6},
}
FLEET = {"vehicles": ...}
RULES = {
    "free": {},
    "vehicles": FLEET,
    "service": {"service_cost": True},
    "all-vehicles": FLEET | {"use_all_vehicles": True},
    "shift": {"max_route_cost": ...},
    "longest": {"balance": "longest"},
    "deviation": {"balance": "deviation"},
    "no-padding": {"padding": False},
    "x-set": {"crossovers": "pmx,ox,erx", "local_search_probability": 0.5},
}


def label(row):
    return "-".join(list(row.values())[:-1])


def instance_named(name):
    town = FIXTURES / "streets" / "instance.json"
    instance = read(town if name == "streets" else ROOT / "instances" / f"{name}.dat")
    tasks = [
        task._replace(service_cost=at % 7 * task.cost / 4) for at, task in enumerate(instance.tasks)
    ]
    return replace(instance, tasks=tasks)


def digest(folder):
    front = re.sub(rb",\w+\n", b"\n", (folder / "front.csv").read_bytes())  # without the overlap
    content = (folder / "plans.json").read_bytes() + front
    return hashlib.sha256(content).hexdigest()[:16]


def run(algorithm, name, rules, seed, folder):
    options = {k: LIMITS[name][k] if v is ... else v for k, v in RULES[rules].items()}
    instance = instance_named(name)
    solve(instance, algorithm=algorithm, seed=seed, generations=25, **options).save(folder)
    return digest(folder)
