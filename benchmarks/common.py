"""What the benchmark scripts share."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from deap_mcgrp import InputWarning, read, solve
from deap_mcgrp.experiments.catalogue import VARIABLE, locate

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("DEAP_MCGRP_SHARED", ROOT.parent / "shared"))
CBMIX = [f"CBMix{number}" for number in range(1, 24)]
COMMAND = [sys.executable, "-m", "deap_mcgrp"]
T = TypeVar("T")

os.environ.setdefault(VARIABLE, str(SHARED / "benchmarks"))
warnings.simplefilter("ignore", InputWarning)


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def check_run(instance: str, folder: Path) -> dict[str, Any]:
    """The independent checker's scores. Raises if it finds a fault."""
    command = [sys.executable, SHARED / "tools/check_run.py", locate(instance), folder]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def scored_run(instance: str, **parameters: Any) -> dict[str, Any]:
    """Solve, write a run folder, and score what is in it."""
    with tempfile.TemporaryDirectory() as name:
        solve(read(instance), **parameters).save(name)
        run = json.loads(Path(name, "run.json").read_text(encoding="utf-8"))
        scores = check_run(instance, Path(name))
    return scores | {key: run[key] for key in ("seed", "generations", "seconds")}


def in_parallel(work: Callable[..., T], cases: Sequence[Sequence[Any]], jobs: int) -> list[T]:
    """Each result is also logged to stderr as it comes."""
    results = []
    with ProcessPoolExecutor(jobs) as pool:
        for case, result in zip(cases, pool.map(work, *zip(*cases, strict=True)), strict=True):
            print(*case, result, file=sys.stderr, flush=True)
            results.append(result)
    return results


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [columns, ["---"] * len(columns), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
