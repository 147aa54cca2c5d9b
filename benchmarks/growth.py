"""How time and memory grow when an input is ten times its usual size, under a 2 GB memory cap.

A run has a fixed number of generations, so what grows is reading, setting up and verifying.
"""

import math
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path

from refusals import CAP, write

from common import COMMAND, in_parallel, print_table

TASKS = 1000
TRUCK = "name,count,capacity\ntruck,,110\n"  # with room to spare, so that a plan comes at once


def grid(
    count: int, names: str = "note", cells: Callable[[int], object] = lambda _: "", demand: int = 2
) -> str:
    """So many streets to serve, with further columns."""
    side, rng = math.isqrt(count // 2) + 2, random.Random(1)
    ways = [(x * side + y, step) for x, y in product(range(side), repeat=2) for step in (1, side)]
    ways = [(at, at + step) for at, step in ways if at + step < side**2]
    ways = [(one, other) for one, other in ways if other - one > 1 or other % side][:count]
    rows = (
        f"S{n},{one},{other},{rng.randint(5, 15)},{demand},{cells(n)}\n"
        for n, (one, other) in enumerate(ways)
    )
    return f"id,from,to,cost,demand,{names}\n" + "".join(rows)


def windows(scale: int) -> dict[str, str]:
    streets = grid(
        TASKS * scale, "earliest,latest", lambda n: f"{n % 3 * 900},{n % 3 * 900 + 4000}"
    )
    header = "name,count,capacity,break,break_earliest,break_latest"
    return {"streets": streets, "fleet": f"{header}\ntruck,,100,30,1000,1500\n"}


def loads(scale: int) -> dict[str, str]:
    streets = grid(TASKS * scale, "demand:a,demand:b", lambda n: f"{n % 5},{n % 7}")
    return {"streets": streets, "fleet": "name,count,capacity,capacity:a,capacity:b\nx,,100,90,140"}


def kinds(scale: int) -> dict[str, str]:
    fleet = "".join(f"k{n},,{100 + n}\n" for n in range(3 * scale))
    streets = grid(TASKS, "vehicles", lambda n: f"k{n % (3 * scale)}" * (n % 10 == 0))
    return {"streets": streets, "fleet": f"name,count,capacity\n{fleet}"}


def closures(scale: int) -> dict[str, str]:
    streets = grid(4 * TASKS, "closed_to", lambda n: "truck" * (n % (100 // scale) == 7))
    return {"streets": streets, "fleet": f"{TRUCK}van,,50\n"}


def matrix(scale: int) -> dict[str, str]:
    rng = random.Random(1)
    places = [(rng.random(), rng.random()) for _ in range(math.isqrt(scale * TASKS**2))]
    rows = (",".join(str(int(999 * math.dist(one, x))) for x in places) for one in places)
    header = "node," + ",".join(map(str, range(len(places)))) + "\n"
    nodes = "node,demand\n" + "".join(f"{n},2\n" for n in range(1, len(places)))
    cells = header + "".join(f"{n},{row}\n" for n, row in enumerate(rows))
    return {"matrix": cells, "nodes": nodes, "fleet": TRUCK}


def today(scale: int) -> dict[str, str]:
    rows = "".join(f"{1 + n // 40},S{n},{'yes' * (n % 9 == 0)}\n" for n in range(TASKS * scale))
    return {"streets": grid(TASKS * scale), "fleet": TRUCK, "../today": f"route,id,locked\n{rows}"}


def heavy(scale: int) -> dict[str, str]:
    return {"streets": grid(500, demand=219 * scale), "fleet": TRUCK}


def each(count: int, name: str, cell: object) -> dict[str, str]:
    return {"streets": grid(count, name, lambda _: cell), "fleet": TRUCK}


# The tables, and any flags, at a scale of 1 or 10.
CASES = {
    "Plain tasks, from 1,000": lambda x: [each(TASKS * x, "note", "")],
    "Tasks with windows, and a break": lambda x: [windows(x)],
    "Tasks with two further loads": lambda x: [loads(x)],
    "Optional tasks": lambda x: [each(TASKS * x, "penalty", 40)],
    "Tasks on today's routes, with locks": lambda x: [today(x), "--start=today.csv"],
    "Days, from 3, of 300 daily tasks": lambda x: [
        each(300, "frequency", 3 * x),
        f"--days={3 * x}",
    ],
    "Passes, from 2, of 500 tasks": lambda x: [heavy(x), "--split-heavy"],
    "Kinds of vehicle, from 3": lambda x: [kinds(x)],
    "Closed streets, from 40 of 4,000": lambda x: [closures(x)],
    "Cells of a matrix, from a million": lambda x: [matrix(x)],
}


def usage(case: str, scale: int) -> tuple[float, float]:
    """CPU seconds and peak MB of the whole command."""
    tables, *flags = CASES[case](scale)
    words = "run", "town", "--depot=0", "--generations=3", "--threads=1", "--quiet", *flags
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch, "town"), tables)
        del tables  # a child's peak starts from its parent's memory
        run = subprocess.Popen(
            [*COMMAND, *words],
            cwd=scratch,
            stdout=sys.stderr,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
        )
        _, status, used = os.wait4(run.pid, 0)
    assert status == 0, case
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def row(case: str) -> list[str]:
    (seconds, memory), (more_seconds, more_memory) = usage(case, 1), usage(case, 10)
    times = f"{seconds:.1f}", f"{more_seconds:.1f}"
    return [case, *times, f"{memory:.0f}", f"{more_memory:.0f}"]


if __name__ == "__main__":
    columns = ["Ten times the", "CPU s before", "After", "Peak MB before", "After"]
    print_table(columns, in_parallel(row, [(case,) for case in CASES], jobs=2))
