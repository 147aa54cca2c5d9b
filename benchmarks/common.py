"""What the benchmark scripts share: instances, verified and scored runs, and tables."""

import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, TypeVar

import moocore

from deap_mcgrp import InputError, InputWarning, cli, read, solve
from deap_mcgrp.datasets.catalogue import VARIABLE, locate
from deap_mcgrp.datasets.reference import reference_cost, reference_front, reference_point
from deap_mcgrp.experiments.thesis_tables.published import published_rows
from deap_mcgrp.model.plans.front import Point

ROOT = Path(__file__).resolve().parent.parent
# Optional: a folder with copies of the instances, and a checker that shares no code with ours.
SHARED = Path(os.environ.get("DEAP_MCGRP_SHARED", ROOT.parent / "shared"))
COMMAND = [sys.executable, "-m", "deap_mcgrp"]
RUN = "run", "--threads=1"  # it would take every core
T = TypeVar("T")

if (SHARED / "benchmarks").is_dir():
    os.environ.setdefault(VARIABLE, str(SHARED / "benchmarks"))
warnings.simplefilter("ignore", InputWarning)


def require(instances: Iterable[str]) -> None:
    """Stop before any work if one is missing, with the `fetch` command that brings it."""
    try:
        for name in instances:
            locate(name)
    except InputError as error:
        sys.exit(f"error: {error}")


def command(*words: object) -> None:
    subprocess.run([*COMMAND, *map(str, words)], check=True, stdout=subprocess.DEVNULL)


def verify(instance: str, folder: Path) -> None:
    """By our `check`, and by the independent checker where there is one."""
    with redirect_stdout(sys.stderr):
        if cli.main(["check", instance, str(folder)]):
            raise RuntimeError(f"the run of {instance} fails its check")
    if (checker := SHARED / "tools/check_run.py").exists():
        command = [sys.executable, checker, locate(instance), folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def thesis_points(instance: str) -> list[Point]:
    """Every point that the thesis prints of its final front: all for CBMix19, else the two ends."""
    if instance == "CBMix19":
        return [(int(row["cost"]), int(row["balance"])) for row in published_rows(24)]
    ends = ("best_cost", "balance_at_best_cost"), ("cost_at_best_balance", "best_balance")
    return [
        (int(row[cost]), int(row[balance]))
        for row in published_rows(22)
        if (row["instance"], row["algorithm"]) == (instance, "thesis")
        for cost, balance in ends
    ]


def scores(instance: str, front: Sequence[Point]) -> dict[str, float]:
    """As far as the instance has reference values."""
    found = {"best_cost": front[0][0]}
    if cost := reference_cost(instance):
        found["cost_gap_percent"] = 100 * (front[0][0] / cost - 1)
    if corner := reference_point(instance):
        whole = moocore.hypervolume(reference_front(instance), ref=corner)
        found["hypervolume_ratio"] = moocore.hypervolume(front, ref=corner) / whole
    if published := thesis_points(instance):
        covered = (any(c <= cost and b <= balance for c, b in front) for cost, balance in published)
        found["thesis_points_missed"] = len(published) - sum(covered)
    return found


def scored_run(instance: str, **parameters: Any) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        result = solve(read(instance), **parameters)
        result.save(name)
        verify(instance, Path(name))
        run = json.loads(Path(name, "run.json").read_text(encoding="utf-8"))
    front = [(plan.cost, plan.balance) for plan in result.plans]
    return scores(instance, front) | {key: run[key] for key in ("seed", "generations", "seconds")}


def in_parallel(
    work: Callable[..., T], cases: Sequence[Sequence[Any]], jobs: int, logs: bool = True
) -> list[T]:
    """Each result may also be logged to stderr as it comes."""
    results = []
    with ProcessPoolExecutor(jobs) as pool:
        for case, result in zip(cases, pool.map(work, *zip(*cases, strict=True)), strict=True):
            if logs:
                print(*case, result, file=sys.stderr, flush=True)
            results.append(result)
    return results


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [columns, ["---"] * len(columns), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
