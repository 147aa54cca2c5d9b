"""study.json: a tuning's trials and scales. What is in it is never proposed or scaled again."""

from dataclasses import dataclass, field
from operator import pos
from pathlib import Path
from typing import Any, Self

from deap_mcgrp.experiments.indicators import Scale
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.experiments.tuning.spec import TuningSpec
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.formats.text.table import read_stored_table
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.solving import run_folder

STUDY, TRIALS = "study.json", "trials.csv"


@dataclass
class Study:
    folder: Path
    settings: list[dict[str, Any]] = field(default_factory=list)  # of each trial, in order
    scales: dict[str, Scale] = field(default_factory=dict)  # by the key of a run with the defaults

    @classmethod
    def open(cls, spec: TuningSpec, store: Store) -> Self:
        study, path = cls(store.folder), store.folder / STUDY
        if path.exists():
            with open_stored(path) as content:
                stored = list(map(dict, content["trials"]))
                for key, (ideal, span) in content["scales"].items():
                    if len(ideal) != len(span):
                        raise ValueError("a scale's ideal point and span differ in length")
                    study.scales[key] = Scale(tuple(map(pos, ideal)), tuple(map(pos, span)))
        elif (path := store.folder / TRIALS).exists():
            rows = read_stored_table(path, ("trial",)).rows[1:]
            names = rows[0].keys() - {"trial", "hypervolume"} if rows else ()
            stored = [{name: row[name] for name in names} for row in rows]
        else:
            stored = _from_runs(spec, store)
        for number, own in enumerate(stored, 1):
            if own.keys() != spec.ranges.keys() or not (setting := spec.within_ranges(own)):
                cause = f"trial {number} lies outside these [ranges]; tune them in another folder"
                raise InputError.at(path, None, cause)
            study.settings.append(setting)
        return study

    def save(self) -> None:
        content = {"scales": self.scales, "trials": self.settings}
        write_file(self.folder / STUDY, render_stored(content, indent=1))


def _from_runs(spec: TuningSpec, store: Store) -> list[dict[str, Any]]:
    """A folder of format 1 whose tuning was cut short has only its runs to tell of its trials."""
    paths = store.folder.glob(f"runs/*/{run_folder.RUN}")
    found, known = [], {cell.job.key for cell in spec.basis.cells([{}])}
    for path in sorted(paths, key=lambda path: path.stat().st_mtime_ns):
        if path.parent.name in known:
            continue
        with open_stored(path) as run:
            setting = spec.within_ranges(run.get("parameters", {}))
        keys = {cell.job.key for cell in spec.basis.cells([setting])} if setting else set()
        if setting and path.parent.name in keys:
            found.append(setting)
            known |= keys
    return found
