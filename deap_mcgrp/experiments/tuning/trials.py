"""Runs and scores a tuning's trials."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean

from deap_mcgrp.evolution.own.reference import is_argument
from deap_mcgrp.experiments.indicators import Scale
from deap_mcgrp.experiments.sweeps.analysis import grouped
from deap_mcgrp.experiments.sweeps.jobs import Job
from deap_mcgrp.experiments.sweeps.spec import Cell
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.experiments.tuning.sampling import Trial, propose
from deap_mcgrp.experiments.tuning.spec import TuningSpec
from deap_mcgrp.experiments.tuning.study import TRIALS, Study
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.toml import render_toml
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import NoPlanError

BEST = "best.toml"

_AT_ONCE = 4  # fixed, so that the trials do not depend on the number of workers
_MOST_PLAIN_SCORE = 2.0


def tune(
    spec: TuningSpec, trials: int, store: Store, complete: Callable[[Sequence[Job]], None]
) -> Iterator[Trial]:
    """Yields the defaults, then each trial. `complete` brings jobs' runs into the store."""
    study, defaults = Study.open(spec, store), spec.basis.cells([{}])
    study.save()
    complete([cell.job for cell in defaults])
    scales = _scales(study, defaults, store)

    def score(cells: list[Cell]) -> float | None:
        if not all(store.has(job) for _, job in cells):
            return None
        volumes = (scales[one.contest].hypervolume(store.load(one.job).front) for one in cells)
        return fmean(map(_damped, volumes))

    yield Trial({}, score(defaults))
    done: list[Trial] = []
    for first in range(0, trials := max(trials, len(study.settings)), _AT_ONCE):
        stop = min(first + _AT_ONCE, trials)
        if len(study.settings) < stop:
            proposed = propose(spec, done, _AT_ONCE)
            study.settings += proposed[len(study.settings) - first : stop - first]
        study.save()
        batch = [(setting, spec.basis.cells([setting])) for setting in study.settings[first:stop]]
        complete([cell.job for _, cells in batch for cell in cells])
        done += (Trial(setting, score(cells)) for setting, cells in batch)
        yield from done[first:]


def winner_of(trials: Sequence[Trial]) -> Trial:
    if not (scored := [trial for trial in trials[1:] if trial.hypervolume is not None]):
        raise NoPlanError("every trial has a run that failed")
    return max(scored, key=lambda trial: trial.hypervolume or 0)


def write_trials(folder: Path, spec: TuningSpec, trials: Sequence[Trial], winner: Trial) -> None:
    rows = [{"trial": n, "hypervolume": t.hypervolume} | t.setting for n, t in enumerate(trials)]
    write_file(folder / TRIALS, render_table(["trial", *spec.ranges, "hypervolume"], rows))
    values, parameters = spec.basis.fixed | winner.setting, spec.basis.parameters(winner.setting)
    plain = {name: getattr(parameters, name) for name in values if not is_argument(name)}
    write_file(folder / BEST, render_toml(plain))


def _damped(volume: float) -> float:
    """Where the defaults' fronts span very little, a better one would swamp the other instances."""
    most = _MOST_PLAIN_SCORE
    return volume if volume <= most else most + 1 - most / volume


def _scales(study: Study, defaults: list[Cell], store: Store) -> dict[str, Scale]:
    """Fixed by the first runs with the defaults, so that a trial's score never changes."""
    scales = {}
    for name, cells in grouped(defaults, lambda cell: cell.contest).items():
        if (key := cells[0].job.key) not in study.scales:
            fronts = (store.load(job).front for _, job in cells if store.has(job))
            if not (points := [point for front in fronts for point in front]):
                raise NoPlanError(f"no run of {name} with the defaults gave a front for a scale")
            study.scales[key] = Scale.of(points)
        scales[name] = study.scales[key]
    return scales
