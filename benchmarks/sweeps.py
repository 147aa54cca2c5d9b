"""What a sweep costs beyond its runs: 2 jobs against 1, the overhead a run, and resuming."""

import subprocess
import tempfile
import time
from pathlib import Path

from deap_mcgrp.formats.text.table import read_table

from common import COMMAND


def timed_sweep(folder: Path, seeds: int, generations: int, jobs: int) -> tuple[float, float]:
    """The whole command's seconds, and the sum of its searches' own."""
    spec = folder.with_suffix(".toml")
    fixed = f'algorithm = "thesis"\ngenerations = {generations}'
    spec.write_text(f'instances = ["example"]\nseeds = {seeds}\n[fixed]\n{fixed}\n')
    command = [*COMMAND, "sweep", spec, f"--out={folder}", f"--jobs={jobs}"]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    wall = time.perf_counter() - started
    return wall, sum(float(row["seconds"]) for row in read_table(folder / "results.csv"))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        # Two jobs go before and after one, so that a drift in the machine's speed cancels.
        before, one, after = (
            timed_sweep(root / f"turn{turn}", 20, 600, jobs) for turn, jobs in enumerate((2, 1, 2))
        )
        two = [(first + last) / 2 for first, last in zip(before, after, strict=True)]
        print(f"20 runs: {one[0]:.1f} s on 1 job, {before[0]:.1f} and {after[0]:.1f} s on 2")
        print(f"Throughput: {one[0] / two[0]:.2f} times", flush=True)
        print(f"The searches themselves take {two[1] / one[1]:.2f} times as long", flush=True)
        wall, searching = timed_sweep(root / "many", 1000, 0, 1)
        print(f"Overhead over 1,000 runs: {wall - searching:.0f} ms a run")
        print(f"Resuming them when finished: {timed_sweep(root / 'many', 1000, 0, 1)[0]:.1f} s")


if __name__ == "__main__":
    main()
