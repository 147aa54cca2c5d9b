"""A sweep's finished runs: a run folder for each, named by its key."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.experiments.sweeps.executors import Executor
from deap_mcgrp.experiments.sweeps.jobs import MISJUDGED, Failure, Job
from deap_mcgrp.formats.text.stored import open_stored
from deap_mcgrp.formats.text.table import read_stored_table
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.front import Objectives, non_dominated
from deap_mcgrp.solving import run_folder


class StoredRun(NamedTuple):
    front: list[Objectives]  # by the parameter `objectives`, to which `compact` adds nothing
    history: list[dict[str, Any]]
    seconds: float
    stop_reason: str

    @property
    def final(self) -> dict[str, Any]:
        return self.history[-1]


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.failures: dict[str, str] = {}  # by key. They are tried again by the next command

    def place(self, key: str) -> Path:
        return self.folder / "runs" / key

    def has(self, job: Job) -> bool:
        return (self.place(job.key) / run_folder.RUN).exists()

    def stamp(self, job: Job) -> int | None:
        """It changes whenever the run is done again."""
        return (self.place(job.key) / run_folder.RUN).stat().st_mtime_ns if self.has(job) else None

    def missing(self, jobs: Iterable[Job]) -> list[Job]:
        """The longest come first, so that no process is left to finish one alone."""
        distinct = {job.key: job for job in jobs if not self.has(job)}
        return sorted(distinct.values(), key=lambda job: -job.estimated_seconds)

    def complete(
        self, jobs: Iterable[Job], executor: Executor, watch: Callable[[Job, Failure | None], None]
    ) -> None:
        """Do the jobs that are missing. `watch` is told of each, with the cause if it failed."""
        with closing(executor.results(self.missing(jobs))) as results:
            for job, output in results:
                if isinstance(output, Failure):
                    self.failures[job.key] = output.cause
                    if output.files:
                        self._keep(self.folder / MISJUDGED / job.key, output.files)
                else:
                    self.failures.pop(job.key, None)
                    self._keep(self.place(job.key), output)
                watch(job, output if isinstance(output, Failure) else None)

    def load(self, job: Job) -> StoredRun:
        place = self.place(job.key)
        rows = _numbers(place / run_folder.FRONT, job.parameters.objectives)
        front = non_dominated((_point(row, job) for row in rows), tuple)
        history = _numbers(place / run_folder.HISTORY, ("generation", "cpu_seconds"))
        with open_stored(place / run_folder.RUN) as run:
            return StoredRun(front, history, float(run["seconds"]), str(run["stop_reason"]))

    def past_fronts(self, job: Job) -> dict[int, list[Objectives]]:
        """By generation. One without a feasible plan gives an empty front."""
        fronts = defaultdict(list)
        path = self.place(job.key) / run_folder.PAST_FRONTS
        for row in _numbers(path, ("generation", *job.parameters.objectives)):
            fronts[row["generation"]].append(_point(row, job))
        return fronts

    def _keep(self, place: Path, files: dict[str, str]) -> None:
        shutil.rmtree(place, ignore_errors=True)  # what a kill in mid-write left
        place.mkdir(parents=True)
        for name, text in files.items():
            write_file(place / name, text)


def _point(row: dict[str, Any], job: Job) -> Objectives:
    return tuple(row[name] for name in job.parameters.objectives)


def _numbers(path: Path, filled: Collection[str]) -> list[dict[str, Any]]:
    advice = "; remove its folder, and that run is done again"
    rows = read_stored_table(path, filled, advice=advice).rows
    if not rows or any(isinstance(value, str) for row in rows for value in row.values()):
        raise InputError.at(path, None, f"damaged{advice}")
    return rows
