"""Kills runs and sweeps at random moments, times the answer to SIGTERM, and watches memory."""

import argparse
import json
import random
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import product
from pathlib import Path

import psutil

from common import COMMAND, print_table, require

# Checkpoints come after every generation, so that many kills fall on a write.
EAGER = [
    sys.executable,
    "-c",
    "import sys; from deap_mcgrp.cli import main; from deap_mcgrp.solving import resuming;"
    "resuming.CHECKPOINT_SECONDS = 0; resuming._MOST_TIME_ON_CHECKPOINTS = 9; sys.exit(main())",
]
SPEC = 'instances = ["example"]\nseeds = 30\n[fixed]\nalgorithm = "thesis"\ngenerations = 15\n'
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def results(folder):
    """Raises if a file that is in place is not whole."""
    for path in folder.rglob("*.json"):
        json.loads(path.read_bytes())
    for path in folder.rglob("*.csv"):
        assert path.read_bytes().endswith(b"\n"), path
    for path in folder.rglob("*.png"):
        assert b"IEND" in path.read_bytes()[-12:], path
    same = ("plans.json", "front.csv", "past_fronts.csv")
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.name in same and path.read_bytes() for path in files}


def until_done(words, folder, rng):
    """Kill it again and again once it has taken the folder, ever later, so that it gets on."""
    kills = 0
    while True:
        has_checkpoint = (folder / "checkpoint.json").exists()
        if not has_checkpoint and (folder / "run.json").exists():
            (folder / ".lock").unlink(missing_ok=True)
            return kills
        own = ["run", f"--resume={folder}"] if has_checkpoint else [*words, f"--out={folder}"]
        process = subprocess.Popen([*EAGER, *own], **QUIET)
        while process.poll() is None and not holds(process, folder / ".lock"):
            time.sleep(0.05)
        with suppress(subprocess.TimeoutExpired):
            assert process.wait(rng.uniform(0, 3 + kills / 2)) == 0
            return kills
        kills += 1
        process.kill()
        process.wait()
        results(folder)


def holds(process, path):
    with suppress(psutil.Error):
        return any(file.path == str(path) for file in psutil.Process(process.pid).open_files())
    return False


def with_every_rule(root):
    """The words that run a grid of 420 streets, from routes that are partly locked."""
    rng, side, town = random.Random(1), 15, root / "every-rule"
    town.mkdir()
    places = list(product(range(side), repeat=2))
    nodes = ["node,x,y,depot,tip,latest,service_time (min),demand"]
    kinds = {0: "yes,,,,", side - 1: ",yes,18:00,5,", side**2 - 1: ",yes,16:00,5,"}
    for node, (x, y) in enumerate(places):
        nodes.append(f"{node},{x},{y},{kinds.get(node, ',,,,' + '1' * (node % 9 == 0))}")
    columns = "vehicles closed_to penalty frequency latest"
    streets = [f"id,from,to,cost (km),time (min),demand,demand:volume,{columns.replace(' ', ',')}"]
    odd = ["small,,,,", ",large,,,", ",,0.5,,", ",,,2,", ",,,,11:00", *[",,,,"] * 40]
    for node, (x, y) in enumerate(places):
        for other in [node + side] * (x < side - 1) + [node + 1] * (y < side - 1):
            demand, terms = (70, odd[-1]) if node == 50 else (rng.randint(1, 3), rng.choice(odd))
            ends, length = f"s{len(streets)},{node},{other}", rng.randint(1, 4)
            streets.append(f"{ends},0.{length},{length},{demand},1,{terms}")
    fleet = [
        "name,count,capacity,capacity:volume,earliest,max_time,break,break_earliest,break_latest",
        "large,3,60,40,6:00,7:00,0:30,9:00,10:00",
        "small,2,25,20,6:00,6:00,,,",
    ]
    for name, rows in {"nodes": nodes, "streets": streets, "fleet": fleet}.items():
        (town / f"{name}.csv").write_text("\n".join(rows))
    words = ["run", town, "--days=4", "--split-heavy", "--turn-costs=u=banned,left=0.1"]
    first, today = root / "first", root / "today"
    subprocess.run([*COMMAND, *words, "--generations=9", f"--out={first}"], check=True, **QUIET)
    subprocess.run([*COMMAND, "export", first, "--format=csv", f"--out={today}"], **QUIET)
    header, *rows = (today / "routes.csv").read_text("utf-8-sig").splitlines()
    locked = (f"{row},{'yes' * (',serve,s7,' in row or ',serve,s300,' in row)}" for row in rows)
    (root / "today.csv").write_text("\n".join([f"{header},locked", *locked]))
    rules = "--compact --no-padding --balance-of=time --max-changes=50% --generations=12"
    return [*words, f"--start={root / 'today.csv'}", *rules.split()]


def kills(root):
    rng, spec, rows = random.Random(1), root / "spec.toml", []
    spec.write_text(SPEC)
    for name, words, wanted in (
        ("run, plus", ["run", "--generations=60"], 15),
        ("run, thesis", ["run", "--algorithm=thesis", "--generations=120"], 15),
        ("run, every rule", with_every_rule(root), 15),
        ("sweep", ["sweep", spec, "--jobs=2"], 20),
    ):
        whole, done, rounds = root / name, 0, 0
        subprocess.run([*COMMAND, *words, f"--out={whole}"], check=True, **QUIET)
        while done < wanted:
            rounds += 1
            done += until_done(words, folder := root / f"{name} {rounds}", rng)
            assert results(folder) == results(whole), folder
        rows.append([name, done, rounds])
    print_table(["Command", "Kills", "Finished with the same bytes"], rows)


def stops(root):
    rows = []
    for tasks, seconds in ((100, 8), (1000, 35), (10_000, 36)):
        town, folder = root / f"{tasks}.dat", root / f"run{tasks}"
        subprocess.run([*COMMAND, "generate", f"--tasks={tasks}", f"--out={town}"], **QUIET)
        process = subprocess.Popen([*COMMAND, "run", town, f"--out={folder}"], **QUIET)
        time.sleep(seconds)
        started = time.perf_counter()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 130
        plans = len((folder / "front.csv").read_text().splitlines()) - 1
        rows.append([tasks, seconds, f"{time.perf_counter() - started:.2f}", plans])
    print_table(["Tasks", "Signal after, s", "Exit after that, s", "Plans written"], rows)


def memory(root):
    require(["CBMix19"])
    words = ["run", "CBMix19", "--time-limit=600", f"--out={root / 'run'}"]
    process, megabytes = psutil.Popen([*COMMAND, *words], **QUIET), []
    for _ in range(10):
        time.sleep(59)
        megabytes.append(round(process.memory_info().rss / 2**20, 1))
    assert process.wait() == 0
    print_table(["Minute", *range(1, 11)], [["Resident MB", *megabytes]])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["kills", "stops", "memory"])
    with tempfile.TemporaryDirectory() as scratch:
        {"kills": kills, "stops": stops, "memory": memory}[parser.parse_args().part](Path(scratch))
