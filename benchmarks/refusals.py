"""How soon input past each limit is refused, as a whole command under a 2 GB memory cap."""

import resource
import subprocess
import tempfile
import time
from pathlib import Path

from deap_mcgrp.formats.text.decoding import MOST_BYTES
from deap_mcgrp.model.instances.limits import MOST

from common import COMMAND, ROOT, print_table

CAP = 2 * 10**9
HEADER = "from,to,cost,demand\n"
VILLAGE = (ROOT / "instances/village.dat").read_text()


def streets(count, demand, step=1):
    return HEADER + "".join(f"{step * n},{step * n + 1},1,{demand}\n" for n in range(count))


def shaped_streets(count, demand):
    """About as wide as the rows that `convert` writes."""
    shape = ", ".join(["7.4189123 43.7325456"] * 6)
    rows = (f'{n},{n + 1},1,{demand},Avenue {n},"LINESTRING ({shape})"\n' for n in range(count))
    return "from,to,cost,demand,name,geometry\n" + "".join(rows)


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
    "Runs": (
        "spec.toml",
        lambda: 'instances = ["example"]\nseeds = 150000\n[grid]\nthreads = [1, 2]',
    ),
}


def refusal(path):
    words = ["sweep" if path.suffix == ".toml" else "run", path]
    words += ["--depot=0", "--capacity=9"] * (path.suffix == ".csv")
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
        for label, (name, content) in CASES.items():
            Path(scratch, name).write_text(content())
            rows.append([label, *refusal(Path(scratch, name))])
    print_table(["Past the limit", "Seconds", "Message"], rows)
