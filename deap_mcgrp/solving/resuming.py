"""A run in a folder that can be killed at any moment, and go on from its last checkpoint."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

from deap_mcgrp.evolution.own.loading import own_traceback
from deap_mcgrp.evolution.parameters import Parameters, instance_under
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.evolution.stopping import INTERRUPTED
from deap_mcgrp.formats.instances.instance_json import (
    checksum,
    read_stored_instance,
    render_instance,
)
from deap_mcgrp.formats.results.start_json import read_start, read_today, render_today
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError, NoPlanError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import Point
from deap_mcgrp.report.plots.canvas import loading_matplotlib
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.checkpoint import read_checkpoint, render_checkpoint
from deap_mcgrp.solving.config import library_for
from deap_mcgrp.solving.record import Record, record_run
from deap_mcgrp.solving.run_folder import CHECKPOINT, INSTANCE, RUN, START

CHECKPOINT_SECONDS = 15.0
_MOST_TIME_ON_CHECKPOINTS = 0.02


def run_in_folder(search: Search, folder: Path, watch: Callable[[list[Point]], None]) -> Record:
    """The folder holds a checkpoint for as long as the run is unfinished."""
    due = 0.0

    def save() -> None:
        nonlocal due
        started = time.monotonic()
        write_file(folder / CHECKPOINT, render_checkpoint(search))
        took = time.monotonic() - started
        due = started + max(CHECKPOINT_SECONDS, took / _MOST_TIME_ON_CHECKPOINTS)

    def watch_and_save(front: list[Point]) -> None:
        watch(front)
        if time.monotonic() >= due and not search.budget.must_hurry():
            save()

    write_file(folder / INSTANCE, render_instance(search.instance))
    if search.today:
        write_file(folder / START, render_today(search.today))
    save()
    try:
        # A user's own code may import the same modules, or draw.
        with nullcontext() if search.functions else loading_matplotlib():
            record = record_run(search, watch_and_save)
    except Exception as error:
        if not (isinstance(error, NoPlanError) or own_traceback(error)):
            raise
        if search.budget.interrupted:
            save()
            raise KeyboardInterrupt from None
        # Code that is mended is other code, so its run could not be resumed either.
        (folder / CHECKPOINT).unlink()
        (folder / START).unlink(missing_ok=True)
        (folder / INSTANCE).unlink()
        raise
    if record.stop_reason == INTERRUPTED:
        save()
    run_folder.write(folder, record)
    if record.stop_reason != INTERRUPTED:
        (folder / CHECKPOINT).unlink()
    return record


def is_finished(folder: Path) -> bool:
    """Raises InputError if the folder holds no run at all."""
    if not ((folder / CHECKPOINT).exists() or (folder / RUN).exists()):
        raise InputError.at(folder, None, f"no run to resume: there is no {CHECKPOINT}")
    return not (folder / CHECKPOINT).exists()


def stored_parameters(folder: Path) -> Parameters:
    return read_checkpoint(folder / CHECKPOINT, read_stored_instance(folder / INSTANCE))[0]


def reopen(
    folder: Path, given: Mapping[str, Any], named: Instance | None, folders: Sequence[Path] = ()
) -> Search:
    """Whatever is `given` again must agree with the checkpoint, but for the number of threads."""
    instance = read_stored_instance(folder / INSTANCE)
    stored, snapshot, digests = read_checkpoint(folder / CHECKPOINT, instance)
    if named and checksum(instance_under(stored, named)) != checksum(instance):
        raise InputError.at(folder, None, "it was made for another instance")
    parameters = Parameters.from_mapping(asdict(stored) | dict(given))
    for name in {key.partition(".")[0] for key in given} - {"threads"}:
        if getattr(parameters, name) != getattr(stored, name):
            cause = (
                f"this run has {name} = {getattr(stored, name)}, which cannot change on resuming"
            )
            raise InputError.at(folder, None, cause)
    library = library_for([parameters], folders)
    for module in (module for module in digests if library.digests.get(module) != digests[module]):
        cause = f"the module {module} is not found here, or has changed since this run began"
        raise InputError.at(folder, None, cause)
    search = Search(instance, parameters, snapshot=snapshot, library=library)
    if start := read_start(folder / START):
        search.hold_to(start)
    search.today = read_today(folder / START, search.encoding.auditor)
    return search
