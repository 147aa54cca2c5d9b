"""The memory of a Dask scheduler, a worker and the sweep while many runs pass, on loopback."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import psutil

from deap_mcgrp import Parameters
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.experiments.sweeps.cluster import DaskCluster
from deap_mcgrp.experiments.sweeps.jobs import Failure, jobs_for

from common import print_table

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def dask(stack, *words):
    command = [sys.executable, "-m", "dask", *map(str, words), *LOCAL]
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
    stack.callback(process.kill)
    return psutil.Process(process.pid)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20_000)
    runs = parser.parse_args().runs
    shortest = {"algorithm": "xnsga2", "generations": 0, "population": 2}
    jobs = jobs_for(generate(60), [Parameters(**shortest, seed=seed) for seed in range(runs)])
    with ExitStack() as stack:
        file = Path(stack.enter_context(tempfile.TemporaryDirectory()), "dask.json")
        scheduler = dask(stack, "scheduler", "--port", 0, "--scheduler-file", file)
        while not (file.exists() and file.read_text().endswith("}")):
            time.sleep(0.1)
        address, rows = json.loads(file.read_text())["address"], []
        workers = [dask(stack, "worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        cluster = stack.enter_context(closing(DaskCluster(address, print)))
        started = time.perf_counter()
        for done, (_, output) in enumerate(cluster.results(jobs), 1):
            if isinstance(output, Failure):
                raise RuntimeError(output.cause)
            if done % (runs // 5) == 0 or done == runs // 100:
                sizes = (
                    one.memory_info().rss >> 20 for one in (scheduler, workers[0], psutil.Process())
                )
                rows.append((done, round(time.perf_counter() - started), *sizes))
    print_table(["Runs done", "Seconds", "Scheduler, MB", "A worker, MB", "The sweep, MB"], rows)


if __name__ == "__main__":
    main()
