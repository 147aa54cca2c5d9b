"""A whole sweep in pandas."""

import math
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from deap_mcgrp.experiments.sweeps import outputs
from deap_mcgrp.experiments.sweeps.analysis import FIGURES
from deap_mcgrp.formats.text.table import read_stored_table
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.solving import run_folder

if TYPE_CHECKING:
    import pandas as pd

# The columns of numbers and of text that each table must have.
_COLUMNS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    outputs.RESULTS: (("seed",), ("instance", "status")),
    outputs.SUMMARY: (("runs",), ("instance",)),
    outputs.COMPARISONS: ((), ("instance", "measure", "verdict")),
    run_folder.FRONT: (("cost", "balance"), ()),
    run_folder.HISTORY: (("generation",), ()),
}


class SweepTables(NamedTuple):
    """A sweep as DataFrames."""

    results: "pd.DataFrame"
    """A row for each run, with its indicators: results.csv."""
    summary: "pd.DataFrame"
    """A row for each instance and setting, over its seeds: summary.csv."""
    comparisons: "pd.DataFrame"
    """The tests of whether settings differ: comparisons.csv."""
    fronts: "pd.DataFrame"
    """The rows of every run's front.csv, each after its instance, seed and setting. A grid key that
    is also a column of the front gets `_setting` after its name.
    """
    history: "pd.DataFrame"
    """The rows of every run's history.csv, likewise."""


def load_sweep(folder: str | PathLike[str]) -> SweepTables:
    """Read the folder of a finished sweep. Raises `InputError` if it is none, or is damaged."""
    import pandas as pd

    root = Path(folder)
    if not outputs.read_manifest(root)[1]:
        raise InputError.at(root, None, f"not a finished sweep: there is no {outputs.MANIFEST}")
    results, summary, comparisons = (
        _frame(root / name) for name in (outputs.RESULTS, outputs.SUMMARY, outputs.COMPARISONS)
    )
    if not {FIGURES[0], "run"} <= set(results):
        raise InputError.at(root / outputs.RESULTS, None, "damaged: it lacks columns")
    labels = list(results.columns[: list(results.columns).index(FIGURES[0])])
    done = results.loc[results["status"] == "done", [*labels, "run"]]

    def stacked(name: str) -> pd.DataFrame:
        parts = [_frame(root / str(run) / name).assign(run=run) for run in done["run"].unique()]
        return done.merge(pd.concat(parts), on="run", suffixes=("_setting", "")) if parts else done

    return SweepTables(
        results, summary, comparisons, stacked(run_folder.FRONT), stacked(run_folder.HISTORY)
    )


def _frame(path: Path) -> "pd.DataFrame":
    import pandas as pd

    columns, rows = read_stored_table(path, *_COLUMNS[path.name])
    cells = [[math.nan if value is None else value for value in row.values()] for row in rows]
    return pd.DataFrame(cells, columns=columns)
