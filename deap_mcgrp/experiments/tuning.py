"""Searches parameter ranges with Optuna, for the most hypervolume at a fixed budget.

A study keeps no state of its own. Its sampler is seeded and its runs are stored, so starting again
replays the finished trials without running them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

from deap_mcgrp.evolution.parameters import Parameters, has_stop_rule
from deap_mcgrp.evolution.stopping import StopRules
from deap_mcgrp.experiments.indicators import ReferenceSet
from deap_mcgrp.experiments.sweeps.jobs import Job
from deap_mcgrp.experiments.sweeps.spec import Basis, Cell, read_basis
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.toml import TomlFile, render_toml
from deap_mcgrp.formats.text.writing import write_file
from deap_mcgrp.model.errors import InputError, NoPlanError, needing
from deap_mcgrp.model.rules import RULES
from deap_mcgrp.solving.config import checked

if TYPE_CHECKING:
    import optuna

BEST = "best.toml"

_BUDGET = (*StopRules._fields, "threads")
_TRIALS_AT_ONCE = 4  # fixed, so that the trials do not depend on the number of workers
_LEAST_FRESH_SEEDS = 8  # Wilcoxon's test needs six


class Interval(NamedTuple):
    low: float
    high: float
    log: bool


class Trial(NamedTuple):
    setting: dict[str, Any]  # empty for the defaults
    hypervolume: float


@dataclass(frozen=True)
class TuningSpec:
    basis: Basis
    ranges: dict[str, Interval | list[Any]]

    def validation(self, winner: dict[str, Any]) -> list[Cell]:
        """The winner and the defaults, on seeds that the tuning never saw."""
        first = max(self.basis.seeds) + 1
        count = max(_LEAST_FRESH_SEEDS, len(self.basis.seeds))
        fresh = replace(self.basis, seeds=list(range(first, first + count)))
        return [
            Cell({"setting": name}, cell.job)
            for name, setting in (("defaults", {}), ("tuned", winner))
            for cell in fresh.cells([setting])
        ]


def read_tuning(path: Path) -> TuningSpec:
    file = TomlFile(path)
    basis = read_basis(file, "ranges")
    ranges = {name: _range(file, name, value) for name, value in file.table("ranges").items()}
    if not ranges:
        raise InputError.at(path, None, "there is nothing to tune: add a [ranges] table")
    try:
        if not has_stop_rule(Parameters(**basis.fixed)):
            raise InputError("tuning needs a budget: put time_limit or generations in [fixed]")
        extremes = [
            {name: value}
            for name, values in ranges.items()
            for value in (values[:2] if isinstance(values, Interval) else values)
        ]
        for one, other in combinations_with_replacement(extremes, 2):  # no clash takes three
            Parameters.from_mapping(basis.fixed | one | other)
    except InputError as error:
        raise InputError.at(path, None, error) from None
    return TuningSpec(basis, ranges)


def tune(
    spec: TuningSpec, trials: int, store: Store, complete: Callable[[Sequence[Job]], None]
) -> Iterator[Trial]:
    """Yields the defaults, then each trial. `complete` brings jobs' runs into the store."""
    study = _new_study()
    cells = spec.basis.cells([{}])
    complete([cell.job for cell in cells])
    references = _reference_sets(cells, store)

    def merit(cells: list[Cell]) -> float:
        return fmean(
            references[job.instance.name].hypervolume(store.load(job).front)
            if store.has(job)
            else 0
            for _, job in cells
        )

    yield Trial({}, merit(cells))
    for done in range(0, trials, _TRIALS_AT_ONCE):
        batch = []
        for _ in range(min(_TRIALS_AT_ONCE, trials - done)):
            trial = study.ask()
            setting = {name: _suggest(trial, name, values) for name, values in spec.ranges.items()}
            batch.append((trial, setting, spec.basis.cells([setting])))
        complete([cell.job for *_, cells in batch for cell in cells])
        for trial, setting, cells in batch:
            outcome = Trial(setting, merit(cells))
            study.tell(trial, outcome.hypervolume)
            yield outcome


def write_trials(folder: Path, spec: TuningSpec, trials: Sequence[Trial], winner: Trial) -> None:
    rows = [{"trial": n, "hypervolume": t.hypervolume} | t.setting for n, t in enumerate(trials)]
    write_file(folder / "trials.csv", render_table(["trial", *spec.ranges, "hypervolume"], rows))
    write_file(folder / BEST, render_toml(spec.basis.fixed | winner.setting))


def _new_study() -> "optuna.Study":
    with needing("tune", "tune"):
        import optuna
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    sampler = optuna.samplers.TPESampler(seed=1)
    return optuna.create_study(direction="maximize", sampler=sampler)


def _reference_sets(defaults: list[Cell], store: Store) -> dict[str, ReferenceSet]:
    """Fixed by the runs with the defaults, so that a trial's score never changes."""
    references = {}
    for name in dict.fromkeys(cell.study for cell in defaults):
        jobs = (cell.job for cell in defaults if cell.study == name)
        fronts = [store.load(job).front for job in jobs if store.has(job)]
        if not fronts:
            raise NoPlanError(f"no run of {name} with the defaults gave a front to compare with")
        references[name] = ReferenceSet(fronts)
    return references


def _range(file: TomlFile, name: str, value: object) -> Interval | list[Any]:
    if name in RULES:
        raise file.error(name, f"{name} changes the problem, and goes in [fixed]", "ranges")
    if name in _BUDGET:
        raise file.error(name, f"{name} is part of the budget, and goes in [fixed]", "ranges")
    if isinstance(value, list) and value:
        return checked(file, "ranges", name, value)
    if isinstance(value, dict) and value.keys() - {"log"} == {"low", "high"}:
        (low,), (high,) = (checked(file, "ranges", name, [value[end]]) for end in ("low", "high"))
        log = value.get("log", False)
        numeric = type(low) in (int, float) and type(high) is type(low) and type(log) is bool
        if numeric and low < high and (low > 0 or not log):
            return Interval(low, high, log)
    cause = f"{name} must be a list of choices, or {{ low = ..., high = ... }} with low below high"
    raise file.error(name, f"{cause}; log = true also needs low above 0", "ranges")


def _suggest(trial: "optuna.Trial", name: str, values: Interval | list[Any]) -> Any:
    if not isinstance(values, Interval):
        return values[trial.suggest_categorical(name, range(len(values)))]
    if isinstance(values.low, int):
        return trial.suggest_int(name, values.low, int(values.high), log=values.log)
    return float(f"{trial.suggest_float(name, values.low, values.high, log=values.log):.3g}")
