"""What a sweep costs beyond its runs: 2 jobs against 1, the overhead a run, and resuming."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import read_csv


def timed_sweep(folder: Path, seeds: int, generations: int, jobs: int) -> tuple[float, float]:
    """The whole command's seconds, and the sum of its searches' own."""
    spec = folder.with_suffix(".toml")
    fixed = f'algorithm = "thesis"\ngenerations = {generations}'
    spec.write_text(f'instances = ["example"]\nseeds = {seeds}\n[fixed]\n{fixed}\n')
    command = [
        sys.executable,
        "-m",
        "deap_mcgrp",
        "sweep",
        spec,
        f"--out={folder}",
        f"--jobs={jobs}",
    ]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    wall = time.perf_counter() - started
    return wall, sum(float(row["seconds"]) for row in read_csv(folder / "results.csv"))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        one, two = (timed_sweep(root / f"jobs{jobs}", 24, 600, jobs)[0] for jobs in (1, 2))
        print(f"24 runs: {one:.1f} s on 1 job, {two:.1f} s on 2, a ratio of {one / two:.2f}")
        wall, searching = timed_sweep(root / "many", 1000, 1, 1)
        print(f"Overhead over 1,000 runs: {wall - searching:.0f} ms a run")
        print(f"Resuming them when finished: {timed_sweep(root / 'many', 1000, 1, 1)[0]:.1f} s")


if __name__ == "__main__":
    main()
