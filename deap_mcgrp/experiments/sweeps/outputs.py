"""Writes a sweep's tables and figures."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from deap_mcgrp.experiments.significance import Comparison
from deap_mcgrp.experiments.sweeps import analysis
from deap_mcgrp.experiments.sweeps.analysis import MEASURES, Scored, Study
from deap_mcgrp.experiments.sweeps.spec import Cell
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.formats.stored import open_stored, render_stored
from deap_mcgrp.formats.table import render_table
from deap_mcgrp.formats.text import write_file
from deap_mcgrp.report import sweep_plots

RESULTS = "results.csv"
SUMMARY = "summary.csv"
COMPARISONS = "comparisons.csv"
MANIFEST = "sweep.json"

_MOST_SETTINGS_DRAWN = 10


def write_outputs(cells: Sequence[Cell], store: Store) -> None:
    """Does nothing if what is there was made from these very runs."""
    folder = store.folder
    work = [
        (cell.job.instance.name, cell.label, cell.job.key, store.has(cell.job)) for cell in cells
    ]
    digest = hashlib.sha256(json.dumps(work).encode()).hexdigest()
    made_from, old_files = read_manifest(folder)
    if made_from == digest and all((folder / name).exists() for name in old_files):
        return
    studies = analysis.study_runs(cells, store)
    files = []
    contents: Iterator[tuple[str, str | bytes]]
    contents = chain(_tables(cells, studies, store), _figures(cells, studies, store))
    for name, content in contents:
        (folder / name).parent.mkdir(exist_ok=True)
        write_file(folder / name, content)
        files.append(name)
    for figure in folder.glob("plots/*.png"):
        if (name := f"plots/{figure.name}") in old_files and name not in files:
            figure.unlink()
    write_file(folder / MANIFEST, render_stored({"made_from": digest, "files": files}, indent=2))


def read_manifest(folder: Path) -> tuple[str | None, list[str]]:
    if not (folder / MANIFEST).exists():
        return None, []
    with open_stored(folder / MANIFEST) as manifest:
        return manifest["made_from"], list(manifest["files"])


def _tables(
    cells: Sequence[Cell], studies: dict[str, Study], store: Store
) -> Iterator[tuple[str, str]]:
    keys = list(dict.fromkeys(key for cell in cells for key in cell.setting))
    columns = ["instance", "seed", *keys, *MEASURES, "stop_reason", "status", "error", "run"]
    yield RESULTS, render_table(columns, analysis.result_rows(cells, studies, store))
    spreads = [f"{measure}_{part}" for measure in MEASURES for part in ("median", "iqr")]
    columns = ["instance", *keys, "runs", "failed", *spreads, "reference_cost", "reference_balance"]
    yield SUMMARY, render_table(columns, analysis.summary_rows(cells, studies))
    columns = ["instance", "measure", *Comparison._fields]
    yield COMPARISONS, render_table(columns, analysis.comparison_rows(studies))


def _figures(
    cells: Sequence[Cell], studies: dict[str, Study], store: Store
) -> Iterator[tuple[str, bytes]]:
    for name, study in studies.items():
        ranking = sorted(
            study.settings, key=lambda label: -_hypervolume(_typical(study.settings[label]))
        )
        drawn = {
            label: runs
            for label, runs in study.settings.items()
            if label in ranking[:_MOST_SETTINGS_DRAWN]
        }
        title = name if len(drawn) == len(ranking) else f"{name}, the best {len(drawn)} settings"
        stem = "plots/" + re.sub(r"[^\w.-]", "_", name)
        typical = {label: _typical(runs).run.front for label, runs in drawn.items()}
        yield f"{stem}-fronts.png", sweep_plots.overlay(typical, f"{title}: median runs")
        fronts = {label: [one.run.front for one in runs] for label, runs in drawn.items()}
        yield f"{stem}-attainment.png", sweep_plots.attainment(fronts, title)
        curves = {
            label: [_curve(one, study, store) for one in runs] for label, runs in drawn.items()
        }
        yield f"{stem}-convergence.png", sweep_plots.convergence(curves, title)
    finished = [
        one for study in studies.values() for runs in study.settings.values() for one in runs
    ]
    for key in cells[0].setting if finished else ():
        by_value = analysis.grouped(finished, lambda one, key=key: str(one.cell.setting[key]))  # type: ignore[misc]
        samples = {value: list(map(_hypervolume, runs)) for value, runs in by_value.items()}
        yield f"plots/effect-of-{key}.png", sweep_plots.effect(samples, key)


def _hypervolume(one: Scored) -> float:
    return float(one.figures["hypervolume"])


def _typical(runs: list[Scored]) -> Scored:
    return sorted(runs, key=_hypervolume)[len(runs) // 2]


def _curve(one: Scored, study: Study, store: Store) -> list[tuple[float, float, float]]:
    fronts = store.past_fronts(one.cell.job)
    return [
        (
            row["cpu_seconds"],
            row["best_cost"],
            study.yardstick.hypervolume(fronts[row["generation"]]),
        )
        for row in one.run.history
        if row["best_cost"] is not None
    ]
