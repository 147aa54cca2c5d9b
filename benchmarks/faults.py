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
from pathlib import Path

import psutil

from common import COMMAND, print_table, require

# Checkpoints come after every generation, so that many kills fall on a write.
EAGER = [
    sys.executable,
    "-c",
    "import sys; from deap_mcgrp.cli import main; from deap_mcgrp.experiments import resuming;"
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
    """Kill it again and again, up to three seconds after it has taken the folder."""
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
            assert process.wait(rng.uniform(0, 3)) == 0
            return kills
        kills += 1
        process.kill()
        process.wait()
        results(folder)


def holds(process, path):
    with suppress(psutil.Error):
        return any(file.path == str(path) for file in psutil.Process(process.pid).open_files())
    return False


def kills(root):
    rng, spec, rows = random.Random(1), root / "spec.toml", []
    spec.write_text(SPEC)
    for name, words, wanted in (
        ("run, plus", ["run", "--generations=60"], 15),
        ("run, thesis", ["run", "--algorithm=thesis", "--generations=120"], 15),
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
