"""The run folder."""

import platform
import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from functools import cache
from importlib.metadata import version
from itertools import count
from pathlib import Path

from deap_mcgrp.evolution.history import Sample, sample
from deap_mcgrp.evolution.parameters import Parameters, objectives_of
from deap_mcgrp.formats.instances import instance_json
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.results import front_csv
from deap_mcgrp.formats.results.plans_json import render_plans
from deap_mcgrp.formats.results.start_json import render_today
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.writing import encoded, make_writable, write_file
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import Objectives, Point
from deap_mcgrp.model.plans.rules import beyond_balance
from deap_mcgrp.report.front_view import FrontView
from deap_mcgrp.report.plots.front import front_png
from deap_mcgrp.solving.record import Record

FRONT = "front.csv"
PLANS = "plans.json"
HISTORY = "history.csv"
INSTANCE = "instance.json"
PAST_FRONTS = "past_fronts.csv"
CHECKPOINT = "checkpoint.json"
PLOT = "front.png"
RUN = "run.json"
START = "start.json"

_LIBRARIES = ("deap_mcgrp", "deap", "moocore", "numpy", "scipy")


def claim(folder: Path, instance: Instance) -> None:
    """Make sure, before any search, that a run can be written here and would replace nothing."""
    if (folder / CHECKPOINT).exists():
        raise InputError.at(folder, None, f"holds an unfinished run; go on with --resume {folder}")
    for name in (RUN, FRONT, PLANS, HISTORY, PAST_FRONTS, PLOT, INSTANCE):
        # A kill before the first checkpoint leaves the instance alone.
        if (folder / name).exists() and not (name == INSTANCE and _has_copy_of(folder, instance)):
            cause = f"already holds a run ({name}); choose another folder or remove this one"
            raise InputError.at(folder, None, cause)
    if (folder / START).exists() and not (folder / INSTANCE).exists():
        raise InputError.at(folder, None, f"already holds a {START}; choose another folder")
    make_writable(folder)
    (folder / START).unlink(missing_ok=True)  # of a run that was killed before it began


def claim_new(name: str, parent: Path = Path("runs")) -> Path:
    """A folder under `parent` that no other run has, even one started in the same second."""
    stem = re.sub(r"[^\w.-]+", "_", f"{name}-{datetime.now():%Y%m%d-%H%M%S}")
    make_writable(parent)
    for attempt in count(1):
        folder = parent / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        break
    return folder


def render(record: Record) -> dict[str, str]:
    """Every file but the plot. run.json comes last, so that a folder that has it is whole."""
    rows = front_csv.front_rows(record.plans)
    return {
        PLANS: render_plans(record.plans),
        FRONT: render_table(list(rows[0]), rows),
        **_render_history(record.history, record.past_fronts, record.parameters.objectives),
        INSTANCE: instance_json.render_instance(record.instance),
        **({START: render_today(record.today)} if record.today else {}),
        RUN: _render_run(record),
    }


def render_outside(front: list[Point], seconds: float) -> dict[str, str]:
    """What a sweep keeps of another solver's run, which has no plans."""
    columns = front_csv.COLUMNS[:3]
    rows = (dict(zip(columns, (n, *point), strict=True)) for n, point in enumerate(front, 1))
    return {
        FRONT: render_table(columns, rows),
        **_render_history([sample(0, front, 1.0, seconds)], [front]),
        RUN: render_stored({"stop_reason": "outside", "seconds": seconds}, indent=2),
    }


def _render_history(
    history: list[Sample], fronts: Sequence[Sequence[Objectives]], objectives: Sequence[str] = ()
) -> dict[str, str]:
    columns = "generation", "cost", "balance", *beyond_balance(objectives)
    points = (
        dict(zip(columns, (one.generation, *point), strict=True))
        for one, front in zip(history, fronts, strict=True)
        for point in front
    )
    return {
        HISTORY: render_table(Sample._fields, [one._asdict() for one in history]),
        PAST_FRONTS: render_table(columns, points),
    }


def write(folder: Path, record: Record) -> None:
    title = f"{record.instance.name}, {record.parameters.algorithm}"
    *results, summary = render(record).items()
    for name, text in results:
        write_file(folder / name, text)
    objectives = objectives_of(record.parameters, record.instance)
    view = FrontView(record.plans, objectives, record.instance, record.today)
    write_file(folder / PLOT, front_png(view, title))
    write_file(folder / summary[0], summary[1])


def read_parameters(folder: Path) -> Parameters:
    with open_stored(folder / RUN) as content:
        try:
            return Parameters.from_mapping(content["parameters"])
        except InputError as error:
            raise InputError.at(folder / RUN, None, error) from None


def read_seconds(folder: Path) -> float:
    with open_stored(folder / RUN) as content:
        return float(content["seconds"])


def is_of_another(folder: Path, instance: Instance) -> bool:
    if not (folder / RUN).exists():
        return False
    with open_stored(folder / RUN) as content:
        return bool(content["instance"]["checksum"] != instance_json.checksum(instance))


def street_defaults(folder: Path) -> Options | None:
    if not (folder / INSTANCE).exists():
        return None
    return Options(*instance_json.read_depot_and_capacity(folder / INSTANCE))


def _has_copy_of(folder: Path, instance: Instance) -> bool:
    return (folder / INSTANCE).read_bytes() == encoded(instance_json.render_instance(instance))


@cache  # reading them takes as long as a short run
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def _render_run(record: Record) -> str:
    instance = record.instance
    content = {
        "instance": {
            "name": instance.name,
            "tasks": len(instance.tasks),
            "checksum": instance_json.checksum(instance),
        },
        "seed": record.parameters.seed,
        "parameters": asdict(record.parameters),
        "operators": record.operators,
        **({"sources": record.sources} if record.sources else {}),
        "stop_reason": record.stop_reason,
        **({"bug": record.bug} if record.bug else {}),
        "generations": record.generations,
        "started": record.started.isoformat(timespec="seconds"),
        "seconds": round(record.seconds, 3),
        "cpu_seconds": round(record.cpu_seconds, 3),
        "versions": _versions(),
    }
    return render_stored(content, indent=2)
