"""Writes a sweep's tables and figures."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from deap_mcgrp.experiments.indicators import ReferenceSet
from deap_mcgrp.experiments.significance import Comparison
from deap_mcgrp.experiments.sweeps import analysis
from deap_mcgrp.experiments.sweeps.analysis import FIGURES, RATIO, Contest
from deap_mcgrp.experiments.sweeps.figures import figures
from deap_mcgrp.experiments.sweeps.spec import Cell
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.plans.rules import OBJECTIVES, beyond_balance

RESULTS = "results.csv"
SUMMARY = "summary.csv"
COMPARISONS = "comparisons.csv"
MANIFEST = "sweep.json"
_ANALYSIS = 2  # raised when the same runs give other tables, so that those are written again


def write_outputs(
    cells: Sequence[Cell], store: Store, references: Mapping[str, ReferenceSet] | None = None
) -> None:
    """Does nothing if what is there was made from these very runs."""
    folder = store.folder
    work = [
        (cell.job.instance.name, cell.label, cell.job.key, store.stamp(cell.job)) for cell in cells
    ]
    digest = hashlib.sha256(
        json.dumps([_ANALYSIS, work, sorted(references or ())]).encode()
    ).hexdigest()
    made_from, old_files = read_manifest(folder)
    if made_from == digest and all((folder / name).exists() for name in old_files):
        return
    contests = analysis.contests_of(cells, store, references or {})
    files = []
    contents: Iterator[tuple[str, str | bytes]]
    contents = chain(_tables(cells, contests, store), figures(cells, contests, store))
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
        return manifest["made_from"], list(map(str, manifest["files"]))


def _tables(
    cells: Sequence[Cell], contests: dict[str, Contest], store: Store
) -> Iterator[tuple[str, str]]:
    keys = list(dict.fromkeys(key for cell in cells for key in cell.setting))
    columns = ["instance", "seed", *keys, *FIGURES, "stop_reason", "status", "error", "run", RATIO]
    yield RESULTS, render_table(columns, analysis.result_rows(cells, contests, store))
    spreads = [f"{measure}_{part}" for measure in FIGURES for part in ("median", "iqr")]
    columns = ["instance", *keys, "runs", "failed", *spreads, "reference_cost", "reference_balance"]
    columns += f"{RATIO}_median", f"{RATIO}_iqr"
    axes = {name for cell in cells for name in cell.job.parameters.objectives}
    columns += (f"reference_{name}" for name in beyond_balance(OBJECTIVES) if name in axes)
    yield SUMMARY, render_table(columns, analysis.summary_rows(cells, contests))
    columns = ["instance", "measure", *Comparison._fields]
    yield COMPARISONS, render_table(columns, analysis.comparison_rows(contests))
