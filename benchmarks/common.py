"""What the benchmark scripts share."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from deap_mcgrp.experiments.catalogue import VARIABLE, locate

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("DEAP_MCGRP_SHARED", ROOT.parent / "shared"))
CBMIX = [f"CBMix{number}" for number in range(1, 24)]
T = TypeVar("T")

os.environ.setdefault(VARIABLE, str(SHARED / "benchmarks"))


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def run_command(instance: str, folder: Path, **parameters: object) -> list[str]:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in parameters.items()]
    return [sys.executable, "-m", "deap_mcgrp.run", instance, f"--out={folder}", "--quiet", *flags]


def check_run(instance: str, folder: Path) -> dict[str, Any]:
    """The independent checker's scores. Raises if it finds a fault."""
    command = [sys.executable, SHARED / "tools/check_run.py", locate(instance), folder]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def scored_run(instance: str, **parameters: object) -> dict[str, Any]:
    """Run the command line as a user would, and score what it wrote."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(run_command(instance, folder, **parameters), check=True, capture_output=True)
        run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        return check_run(instance, folder) | {key: run[key] for key in ("generations", "seconds")}


def in_parallel(work: Callable[..., T], cases: Iterable[Sequence[Any]], jobs: int) -> list[T]:
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(lambda case: work(*case), cases))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [columns, ["---"] * len(columns), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
