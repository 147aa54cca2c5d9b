"""How soon input past each limit is refused, as a whole command under a 2 GB memory cap."""

import resource
import subprocess
import tempfile
import time
from itertools import combinations
from pathlib import Path

from deap_mcgrp.formats.text.decoding import MOST_BYTES
from deap_mcgrp.model.instances.limits import MOST, MOST_FURTHER_LOADS, MOST_KINDS, MOST_PROFILES

from common import COMMAND, ROOT, print_table

CAP = 2 * 10**9
PATTERNS = ";".join(" ".join(map(str, days)) for days in combinations(range(1, 32), 3))
HEADER = "from,to,cost,demand\n"
VILLAGE = (ROOT / "instances/village.dat").read_text()


def streets(count, demand, step=1):
    return HEADER + "".join(f"{step * n},{step * n + 1},1,{demand}\n" for n in range(count))


def shaped_streets(count, demand):
    """About as wide as the rows that `convert` writes."""
    shape = ", ".join(["7.4189123 43.7325456"] * 6)
    rows = (f'{n},{n + 1},1,{demand},Avenue {n},"LINESTRING ({shape})"\n' for n in range(count))
    return "from,to,cost,demand,name,geometry\n" + "".join(rows)


def with_column(names, cells, count=1):
    rows = (f"{n},{n + 1},1,1,{cells}\n" for n in range(count))
    return f"{HEADER.strip()},{names}\n" + "".join(rows)


def fleet(kinds):
    return "name,count,capacity\n" + "".join(f"k{n},1,9\n" for n in range(kinds))


def closures(kinds):
    rows = "".join(f"{n},{n + 1},1,1,k{n}\n" for n in range(kinds))
    return {"streets": f"{HEADER.strip()},closed_to\n{rows}", "fleet": fleet(kinds)}


def matrix(nodes):
    row = ",1" * nodes + "\n"
    header = "node," + ",".join(map(str, range(nodes))) + "\n"
    return {"matrix": header + "".join(f"{n}{row}" for n in range(nodes))}


LOADS = [f"demand:l{n}" for n in range(MOST_FURTHER_LOADS + 1)]
# A file's name and content, or a folder's and its tables, and any flags.
CASES = {
    "File size": ("big.dat", lambda: "x" * (MOST_BYTES + 1)),
    "Lines": ("blank.csv", lambda: HEADER + "\n" * (MOST_BYTES - 100)),
    "Lines of NEARP": ("long.dat", lambda: VILLAGE + "x\n" * 1_900_000),
    "Size of TOML": ("big.toml", lambda: "#" * 2_000_000),
    "A header with a billion nodes": (
        "n.dat",
        lambda: VILLAGE.replace("#Nodes:\t", "#Nodes:\t10000000"),
    ),
    "Tasks": ("tasks.csv", lambda: streets(MOST["tasks"] + 1, 1)),
    "Tasks, on the most streets": ("many.csv", lambda: streets(MOST["streets"], 1)),
    "The same, with shapes": ("wide.csv", lambda: shaped_streets(MOST["streets"], 1)),
    "Streets": ("streets.csv", lambda: streets(MOST["streets"] + 1, 0)),
    "Streets, with shapes": ("shaped.csv", lambda: shaped_streets(MOST["streets"] + 1, 0)),
    "Nodes": ("nodes.csv", lambda: streets(MOST["nodes"] // 2 + 1, 0, step=2)),
    "Days": ("days.csv", lambda: streets(9, 1), "--days=1000000000"),
    "Visits": ("daily.csv", lambda: with_column("frequency", 31, MOST["tasks"]), "--days=31"),
    "Patterns": ("patterns.csv", lambda: with_column("days", PATTERNS), "--days=31"),
    "Passes": ("heavy.csv", lambda: streets(9, 10**11), "--split-heavy"),
    "Further loads": ("loads.csv", lambda: with_column(",".join(LOADS), "1," * 8 + "1")),
    "Kinds": ("kinds", lambda: {"streets": streets(9, 1), "fleet": fleet(MOST_KINDS + 1)}),
    "Closures": ("closures", lambda: closures(MOST_PROFILES + 1)),
    "A matrix": ("matrix", lambda: matrix(5001)),
    "Runs": (
        "spec.toml",
        lambda: 'instances = ["example"]\nseeds = 150000\n[grid]\nthreads = [1, 2]',
    ),
}


def write(path, content):
    if isinstance(content, str):
        path.write_text(content)
        return
    path.mkdir()
    for table, text in content.items():
        (path / f"{table}.csv").write_text(text)


def refusal(path, flags):
    words = ["sweep" if path.suffix == ".toml" else "run", path, *flags]
    words += ["--depot=0"] * (path.suffix in ("", ".csv"))
    words += ["--capacity=9"] * (path.suffix in ("", ".csv") and not (path / "fleet.csv").exists())
    started = time.perf_counter()
    reply = subprocess.run(
        [*COMMAND, *words],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    assert reply.returncode == 2, reply.stderr
    return f"{time.perf_counter() - started:.2f}", reply.stderr.rpartition(": ")[2].strip()


if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for label, (name, content, *flags) in CASES.items():
            write(Path(scratch, name), content())
            rows.append([label, *refusal(Path(scratch, name), flags)])
    print_table(["Past the limit", "Seconds", "Message"], rows)
