"""CBMix19 under `thesis`: incremental against from-scratch pricing, and memory.

Each variant is a whole `run` command in a process of its own, one after another.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from deap_mcgrp import cli
from deap_mcgrp.datasets.catalogue import locate
from deap_mcgrp.evolution.thesis import operators as thesis
from deap_mcgrp.evolution.workers import Workers

from common import COMMAND, RUN, print_table, require

VARIANTS = ("incremental", "from scratch")


def run_words(generations: int, folder: Path) -> list[str]:
    flags = f"--algorithm thesis --generations {generations} --quiet".split()
    return [*RUN, str(locate("CBMix19").resolve()), "--out", str(folder), *flags]


def run_variant(variant: str, generations: int, skipping: bool, folder: Path) -> None:
    thesis.Dblsp = partial(thesis.Dblsp, incremental=variant != "from scratch", skipping=skipping)
    shared, share_out = 0.0, Workers.map

    def timed(*arguments: Any) -> list[Any]:
        nonlocal shared
        started = time.perf_counter()
        outcomes = share_out(*arguments)
        shared += time.perf_counter() - started
        return outcomes

    Workers.map = timed
    cli.main(run_words(generations, folder))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    (folder / "usage.json").write_text(json.dumps({"shared": shared, "peak": megabytes}))


def measure(variant: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flags = [*sys.argv[1:], f"--variant={variant}", f"--out={folder}"]
        started = time.perf_counter()
        subprocess.run([sys.executable, __file__, *flags], check=True, capture_output=True)
        return {
            "wall": time.perf_counter() - started,
            "search": json.loads((folder / "run.json").read_text())["seconds"],
            "plans": (folder / "plans.json").read_bytes(),
            **json.loads((folder / "usage.json").read_text()),
        }


def beside(other: Path, generations: int) -> tuple[float, list[list[int]]]:
    """The same command's seconds and front in another checkout."""
    with tempfile.TemporaryDirectory() as folder:
        words = [*COMMAND, *run_words(generations, Path(folder))]
        started = time.perf_counter()
        subprocess.run(words, cwd=other, check=True, capture_output=True)
        return time.perf_counter() - started, points(Path(folder, "plans.json").read_bytes())


def points(plans: bytes) -> list[list[int]]:
    return [[plan["cost"], plan["balance"]] for plan in json.loads(plans)["plans"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, nargs="?", help="a checkout to compare with")
    parser.add_argument("--generations", type=int, default=5000)
    parser.add_argument("--no-skipping", action="store_true", help="repeat fruitless phases too")
    parser.add_argument("--variant", choices=VARIANTS, help=argparse.SUPPRESS)
    parser.add_argument("--out", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.variant:
        skipping = not arguments.no_skipping
        run_variant(arguments.variant, arguments.generations, skipping, arguments.out)
        return
    require(["CBMix19"])
    other = arguments.other and beside(arguments.other, arguments.generations)
    runs = {variant: measure(variant) for variant in VARIANTS}
    base = runs["incremental"]
    print_table(
        ["Variant", "Seconds", "Ratio", "Peak MB", "Same plans"],
        [
            (
                variant,
                f"{run['wall']:.1f}",
                f"{run['wall'] / base['wall']:.2f}",
                f"{run['peak']:.0f}",
                run["plans"] == base["plans"],
            )
            for variant, run in runs.items()
        ],
    )
    serial = 1000 * (base["search"] - base["shared"]) / arguments.generations
    print(f"Cheapest plan: {json.loads(base['plans'])['plans'][0]['cost']}")
    print(f"Outside the threads' work: {serial:.2f} ms a generation")
    if other:
        is_same = other[1] == points(base["plans"])
        print(f"The other: {other[0] / base['wall']:.2f} times as long. Same front: {is_same}")


if __name__ == "__main__":
    main()
