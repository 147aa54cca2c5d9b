"""What the benchmarks of the clock share: a run whose plans the independent checker has priced."""

import csv
import json
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from deap_mcgrp import InputError, NoPlanError, cli, read, solve
from deap_mcgrp.datasets.catalogue import locate

from common import SHARED

TOOLS = SHARED / "tools"


def published(table):
    """Its rows by instance."""
    with (SHARED / "benchmarks" / table).open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def judged(name, plan="cheapest", **parameters):
    """The front and the checker's figures for one plan of it, or None if there is no plan."""
    try:
        result = solve(read(name), **parameters)
    except (InputError, NoPlanError):  # one file has a window that nothing can reach
        return None
    with tempfile.TemporaryDirectory() as scratch, redirect_stdout(sys.stderr):
        run, town, out = (Path(scratch, part) for part in ("run", "town", "plan"))
        result.save(run)
        cli.main(["export", str(run), f"--plan={plan}", "--format=csv", f"--out={out}"])
        _tool("as_town.py", locate(name), town)
        figures = json.loads(_tool("check_day.py", town, out / "routes.csv"))
    if not any(abs(figures["cost"] - one.cost) < 1e-3 for one in result.plans):
        raise RuntimeError(f"{name}: the checker's cost of {figures['cost']} is not ours")
    return result.plans, figures


def cheapest_cost(name, seconds, seed):
    found = judged(name, objectives="cost", time_limit=seconds, seed=seed)
    return found and found[1]["cost"]


def _tool(script, *words):
    command = [sys.executable, TOOLS / script, *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
