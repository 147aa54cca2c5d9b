"""Sweeps on a Dask cluster on the loopback address, whose parts fail one after another."""

import json
import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import deap_mcgrp

from support import VILLAGE, read_rows, start, wait_for, written

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
MINE = """\
import os, random, time

def sample(kit, fate="live"):
    if fate == "die":
        os._exit(1)
    state = random.getstate()
    time.sleep(600 if fate == "hang" else 0.7)  # longer than a worker's heartbeat
    assert random.getstate() == state
    kit.split(kit.random_tour())
"""
SPEC = f"""\
instances = ['{VILLAGE}']
seeds = 1
[fixed]
generations = 2
[grid]
algorithm = ["thesis", "plus", "mine:sample", %s]
"""
# As if the package were not installed.
HIDING = "import sys\nsys.modules['deap_mcgrp'] = None\n"


class Cluster:
    def __init__(self, stack):
        self._stack = stack
        Path("bare").mkdir()
        Path("elsewhere").mkdir()  # the workers see neither the instance nor the sweep
        written(HIDING, "bare/sitecustomize.py")
        file = Path("dask.json").resolve()
        self.scheduler = self._dask("bare", "scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def worker(self, path="elsewhere"):
        return self._dask(path, "worker", self.address, "--nthreads", 1, "--no-nanny")

    def sweep(self, others, name):
        spec, log = written(SPEC % others, f"{name}.toml"), Path(f"{name}.log")
        words = "sweep", spec, "--out", name, "--scheduler", self.address
        errors = self._stack.enter_context(log.open("w"))
        return start(self._stack, "deap_mcgrp", *words, stderr=errors), log.read_text

    def _dask(self, path, *words):
        variables = os.environ | {"PYTHONPATH": str(Path(path).resolve())}
        options = {"cwd": "elsewhere", "env": variables, "stderr": subprocess.DEVNULL}
        return start(self._stack, "dask", *words, *LOCAL, **options)


def figures(folder):
    return [row["best_cost"] for row in read_rows(f"{folder}/results.csv")]


def test_a_cluster_s_faults(cli, monkeypatch):
    monkeypatch.setattr("deap_mcgrp.experiments.sweeps.outputs.figures", lambda *_: [])
    written(MINE, "mine.py")
    assert cli("sweep", written(SPEC % "", "calm.toml"), "--out", "calm", "--jobs", 1).status == 0
    with ExitStack() as stack:
        cluster = Cluster(stack)
        sweep, log = cluster.sweep("\"mine:sample(fate='die')\"", "deadly")
        wait_for(lambda: "waiting for a worker" in log())
        cluster.worker("bare")
        wait_for(lambda: "1 of 1 workers lack deap_mcgrp" in log())
        worker = cluster.worker()

        def has_ended():
            nonlocal worker
            worker = worker if worker.poll() is None else cluster.worker()
            return sweep.poll() is not None

        wait_for(has_ended)
        assert (sweep.returncode, "its worker died, also with no other run" in log()) == (1, True)
        assert figures("deadly") == [*figures("calm"), ""]

        other = shutil.copytree(Path(deap_mcgrp.__file__).parent, "other/deap_mcgrp")
        written("changed = True\n", Path(other, "more.py"))
        stranger = cluster.worker("other")
        sweep, log = cluster.sweep("\"mine:sample(fate='hang')\"", "refused")
        assert (sweep.wait(120), "has another version of deap_mcgrp" in log()) == (1, True)
        stranger.kill()
        worker.kill()

        cluster.worker()
        sweep, log = cluster.sweep("\"mine:sample(fate='hang')\"", "lost")
        wait_for(lambda: list(Path("lost").glob("runs/*/run.json")))
        cluster.scheduler.kill()
        assert sweep.wait(120) == 1
        assert "error: lost the Dask scheduler" in log()
        assert ("finished runs are kept" in log(), "Traceback" in log()) == (True, False)
