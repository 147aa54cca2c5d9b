"""A whole sweep in pandas."""

import io
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from deap_mcgrp.experiments import run_folder
from deap_mcgrp.experiments.sweeps import outputs
from deap_mcgrp.experiments.sweeps.analysis import FIGURES
from deap_mcgrp.formats.table import whole_text
from deap_mcgrp.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    outputs.RESULTS: {FIGURES[0], "status", "run"},
    outputs.SUMMARY: {"instance", "runs"},
    outputs.COMPARISONS: {"measure", "verdict"},
    run_folder.FRONT: {"cost", "balance"},
    run_folder.HISTORY: {"generation", "best_cost"},
}


class SweepTables(NamedTuple):
    results: "pd.DataFrame"
    summary: "pd.DataFrame"
    comparisons: "pd.DataFrame"
    fronts: "pd.DataFrame"
    history: "pd.DataFrame"


def load_sweep(folder: str | PathLike[str]) -> SweepTables:
    """`fronts` and `history` hold every run's rows, after its instance, seed and setting."""
    import pandas as pd

    root = Path(folder)
    if not outputs.read_manifest(root)[1]:
        raise InputError.at(root, None, f"not a finished sweep: there is no {outputs.MANIFEST}")
    results, summary, comparisons = (
        _frame(root / name) for name in (outputs.RESULTS, outputs.SUMMARY, outputs.COMPARISONS)
    )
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

    source = io.StringIO(whole_text(path))
    with suppress(ValueError):  # which pandas also raises for an empty text
        frame = pd.read_csv(source, dtype={"instance": str}, keep_default_na=False, na_values=[""])
        if _COLUMNS[path.name] <= set(frame.columns):
            return frame
    raise InputError.at(path, None, "damaged: it is cut off, or lacks columns")
