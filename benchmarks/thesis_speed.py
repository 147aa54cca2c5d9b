"""CBMix19 under `thesis`: incremental against from-scratch pricing, threads, Python and memory.

Each variant is a whole `run` command in a process of its own, one after another.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from deap_mcgrp import cli
from deap_mcgrp.evolution import toolbox
from deap_mcgrp.evolution.thesis import operators as thesis

from common import print_table, require

VARIANTS = ("incremental", "from scratch", "2 threads", "timed kernels")
KERNELS = (
    (thesis, "Dblsp", "improve"),
    (thesis, "Decoder", "decode"),
    (thesis, "XSet", "cross"),
    (toolbox, "Similarity", "between"),
)


class KernelClock:
    """Adds up the time inside compiled calls. Its own overhead is charged to Python."""

    seconds = 0.0

    def wrap(self, kernel: Callable[..., Any], method: str, *arguments: Any) -> SimpleNamespace:
        call = getattr(kernel(*arguments), method)

        def timed(*values: Any) -> Any:
            started = time.perf_counter()
            result = call(*values)
            self.seconds += time.perf_counter() - started
            return result

        return SimpleNamespace(**{method: timed})


def run_variant(variant: str, generations: int, skipping: bool, folder: Path) -> None:
    clock = KernelClock()
    thesis.Dblsp = partial(thesis.Dblsp, incremental=variant != "from scratch", skipping=skipping)
    if variant == "timed kernels":
        for module, name, method in KERNELS:
            setattr(module, name, partial(clock.wrap, getattr(module, name), method))
    threads = 2 if variant == "2 threads" else 1
    flags = f"--algorithm thesis --generations {generations} --threads {threads} --quiet".split()
    cli.main(["run", "CBMix19", "--out", str(folder), *flags])
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    (folder / "usage.json").write_text(json.dumps({"kernels": clock.seconds, "peak": megabytes}))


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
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
    runs = {variant: measure(variant) for variant in VARIANTS}
    base, timed = runs["incremental"], runs["timed kernels"]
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
    python = 1000 * (timed["search"] - timed["kernels"]) / arguments.generations
    print(f"Cheapest plan: {json.loads(base['plans'])['plans'][0]['cost']}")
    print(f"Python's share: {python:.2f} ms a generation")


if __name__ == "__main__":
    main()
