"""Writes the tables and figures. Each states the budget that it was made with."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

from deap_mcgrp.experiments.sweeps.jobs import Job
from deap_mcgrp.experiments.sweeps.store import Store, StoredRun
from deap_mcgrp.experiments.thesis_tables.protocol import Case
from deap_mcgrp.experiments.thesis_tables.rows import parameter_table, result_table
from deap_mcgrp.formats.text.markup import render_latex, render_markdown
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.plans.front import cost_and_balance
from deap_mcgrp.report.plots.sweep_plots import overlay

MARKUPS = {"markdown": (".md", render_markdown), "latex": (".tex", render_latex)}
_WITHOUT_RUNS = 17


def needed_jobs(tables: Mapping[int, Sequence[Case]]) -> list[Job]:
    cases = (case for table in tables if table != _WITHOUT_RUNS for case in tables[table])
    return [job for case in cases for job in case.jobs]


def write_tables(
    tables: Mapping[int, Sequence[Case]], budget: str, markups: Collection[str], store: Store
) -> list[Path]:
    files: dict[str, str | bytes] = {}
    figures: dict[int, tuple[Case, StoredRun]] = {}
    for number, cases in tables.items():
        best = list(_best_runs(cases, store))
        table = parameter_table(cases) if number == _WITHOUT_RUNS else result_table(number, best)
        rows = [row | {"budget": budget} for row in table.rows]
        files[f"table{number}.csv"] = render_table([*table.columns, "budget"], rows)
        for suffix, render in (MARKUPS[name] for name in markups):
            files[f"table{number}{suffix}"] = render(*table, f"Table {number} ({budget})")
        figures |= {figure: (case, run) for case, run in best for figure in case.figures}
    for number, (case, run) in figures.items():
        labels = {"instance": case.jobs[0].instance.name} | case.labels
        label = ", ".join(f"{name} = {value}" for name, value in labels.items())
        files[f"figure{number}.png"] = overlay(
            {label: cost_and_balance(run.front)}, f"Figure {number} ({budget})", "balance"
        )
    for name, content in files.items():
        write_file(store.folder / name, content)
    return [store.folder / name for name in files]


def _best_runs(cases: Sequence[Case], store: Store) -> Iterator[tuple[Case, StoredRun]]:
    """A case with a failed run is left out, since the stated budget would not hold for it."""
    for case in cases:
        if all(map(store.has, case.jobs)):
            yield case, max(map(store.load, case.jobs), key=lambda run: run.final["hypervolume"])
