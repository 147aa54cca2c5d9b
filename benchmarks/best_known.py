"""Whole `run` commands of this checkout and another, side by side, against the best-known costs.

Each has a core of its own. The other is a checkout whose kernels are built in place.
"""

import argparse
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

from deap_mcgrp import Link, Task, read
from deap_mcgrp.datasets.catalogue import locate
from deap_mcgrp.datasets.reference import best_known, reference_cost
from deap_mcgrp.experiments.thesis_tables.protocol import CBMIX
from deap_mcgrp.formats.instances import nearp
from deap_mcgrp.formats.text.table import read_table

from common import COMMAND, ROOT, RUN, command, print_table, require, scores

CITIES = "Hefei-4 Hefei-10 Beijing-5 Beijing-10 F1_g-4 S2_g-1 N1_g-6 K1_g-2"
EGLESE = "e1-A e2-B e3-A e4-C s1-A s2-B s3-C s4-C"
FOR_COST = "--objectives=cost"
SUITES = {  # instances, seconds, and flags that the other checkout may not have and does not get
    "cities": (CITIES.split(), 60, FOR_COST),
    "even-60": (["Beijing-10", "N1_g-6"], 60),
    "even-20": (["Beijing-10", "N1_g-6"], 20),
    "egl": ([f"egl-{name}" for name in EGLESE.split()], 10, FOR_COST),
    "egl-g": (["egl-g1-A", "egl-g1-B", "egl-g2-E"], 60, FOR_COST),
    "cbmix-1": (CBMIX, 1),
    "cbmix-10": (CBMIX, 10),
}
FIGURES = {
    "gap": ("Gap", "{:+.2f}%"),
    "hypervolume_ratio": ("Ratio", "{:.3f}"),
    "even": ("Even routes", "{:+.1f}%"),
    "soon": ("Within 10%, s", "{:.1f}"),
    "thesis_points_missed": ("Missed", "{:.2f}"),
    "wall": ("Command, s", "{:.1f}"),
}
EVEN = 0.2  # longest minus shortest, as a share of the mean route
Figures = dict[str, float]


def as_nearp(name: str, path: Path) -> Path:
    """The one dialect that every release reads."""
    if name in CBMIX:
        return locate(name)
    instance, links, tasks = read(name), [], []
    numbers = {node: number for number, node in enumerate(instance.nodes, 1)}
    work = {task.id: task for task in instance.tasks}
    for number, link in enumerate(instance.links, 1):
        kind = "Nr" * (link.id not in work) + ("E" if link.two_way else "A")
        links.append(Link(f"{kind}{number}", numbers[link.start], numbers[link.end], *link[3:5]))
        tasks += [Task(*links[-1], work[link.id].demand)] if link.id in work else []
    depot = numbers[instance.depot]
    path.write_text(nearp.render(replace(instance, depot=depot, links=links, tasks=tasks)))
    return path


def run(checkout: Path, path: Path, folder: Path, flags: list[str]) -> float:
    started = time.perf_counter()
    words = [*COMMAND, *RUN, path, *flags, f"--out={folder}", "--quiet"]
    subprocess.run(words, cwd=checkout, check=True, capture_output=True)
    return time.perf_counter() - started


def figures(name: str, path: Path, folder: Path, wall: float) -> Figures:
    command("check", path, folder)
    rows = read_table(folder / "front.csv")
    plans = [tuple(int(row[key]) for key in ("cost", "balance", "routes")) for row in rows]
    found = scores(name, [plan[:2] for plan in plans]) | {"wall": wall}
    known = reference_cost(name) if name in CBMIX else best_known(locate(name)).cost
    found["gap"] = 100 * (plans[0][0] / known - 1)
    even = [cost for cost, balance, routes in plans if balance <= EVEN * cost / routes]
    if even and name not in CBMIX and reference_cost(name):
        found["even"] = 100 * (even[0] / reference_cost(name) - 1)
    if name not in CBMIX and reference_cost(name):
        history, near = read_table(folder / "history.csv"), 1.1 * reference_cost(name)
        times = [row["cpu_seconds"] for row in history if int(row["best_cost"]) <= near]
        found |= {"soon": float(times[0])} if times else {}
    return found


def keep_record(name: str, folder: Path, records: Path) -> None:
    command("export", folder, "--format=hgs", f"--out={folder / 'cheapest'}")
    (solution,) = (folder / "cheapest").iterdir()
    records.mkdir(exist_ok=True)
    record = records / f"{name}.txt"
    if not record.exists() or stated_cost(solution) < stated_cost(record):
        shutil.copy(solution, record)


def stated_cost(solution: Path) -> int:
    return int(solution.read_text().split()[0])


def compare(
    name: str, seconds: float, own_flags: list[str], arguments: argparse.Namespace
) -> tuple[Figures, Figures]:
    """Checking waits until both have ended."""
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        paths = locate(name), as_nearp(name, Path(scratch, "copy.dat"))
        folders = Path(scratch, "ours"), Path(scratch, "other")
        both = [f"--time-limit={seconds}", f"--seed={arguments.seed}"]
        flags = both + own_flags, both
        walls = list(pool.map(run, (ROOT, arguments.other), paths, folders, flags))
        ours, other = pool.map(partial(figures, name), paths, folders, walls)
        if arguments.records and name not in CBMIX and ours["gap"] < 0:
            keep_record(name, folders[0], arguments.records)
    return ours, other


def cell(pairs: list[tuple[Figures, Figures]], key: str) -> str:
    sides = ([one[key] for one in side if key in one] for side in zip(*pairs, strict=True))
    ours, other = (FIGURES[key][1].format(fmean(own)) if own else "none" for own in sides)
    return "" if ours == other == "none" else f"{ours} ({other})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--seed", type=int, default=711)
    parser.add_argument("--records", type=Path, help="keep plans that beat a best-known cost here")
    arguments = parser.parse_args()
    require(name for suite in arguments.suites for name in SUITES[suite][0])
    for suite in arguments.suites:
        names, seconds, *flags = SUITES[suite]
        rows = {name: [compare(name, seconds, flags, arguments)] for name in names}
        rows["Mean"] = [pair for (pair,) in rows.values()]
        keys = [key for key in FIGURES if cell(rows["Mean"], key)]
        print_table(
            [suite, *(FIGURES[key][0] for key in keys)],
            [[name, *(cell(pairs, key) for key in keys)] for name, pairs in rows.items()],
        )


if __name__ == "__main__":
    main()
