"""The TOML file of `tune`. All of it is checked before any run starts."""

import math
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.evolution.parameters import has_stop_rule
from deap_mcgrp.evolution.stopping import StopRules
from deap_mcgrp.experiments.sweeps.spec import Basis, Cell, blaming, read_basis
from deap_mcgrp.formats.text.toml import TomlFile
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.plans.rules import RULES
from deap_mcgrp.solving.config import checked, flattened

_BUDGET = (*StopRules._fields, "threads")
_LEAST_FRESH_SEEDS = 8  # Wilcoxon's test needs six


class Interval(NamedTuple):
    low: float
    high: float
    log: bool

    def clipped(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def rounded(self, value: float) -> float:
        """To three digits, or to more where the interval is narrow."""
        relative_width = (self.high - self.low) / max(abs(self.low), abs(self.high))
        digits = 3 + max(0, math.floor(-math.log10(relative_width)))
        return self.clipped(float(f"{value:.{digits}g}"))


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

    def within_ranges(self, stored: dict[str, Any]) -> dict[str, Any] | None:
        """A stored setting with its values as the ranges spell them, if it lies in those."""
        setting = {}
        for name, values in self.ranges.items():
            value: Any = stored.get(name)
            if isinstance(values, Interval):
                # Format 1 rounded to three digits, and so could leave the range.
                is_number = isinstance(value, int | float)
                if not (is_number and math.isclose(value, values.clipped(value), rel_tol=0.005)):
                    return None
                setting[name] = value
            elif alike := [own for own in values if _spelt(own) == _spelt(value) or own == value]:
                setting[name] = alike[0]
            else:
                return None
        return setting


def _spelt(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def read_tuning(path: Path) -> TuningSpec:
    file = TomlFile(path)
    basis = read_basis(file, "ranges")
    ranges = {name: _range(file, name, own) for name, own in flattened(file, "ranges").items()}
    if not ranges:
        raise InputError.at(path, None, "there is nothing to tune: add a [ranges] table")
    extremes = [
        {name: value}
        for name, values in ranges.items()
        for value in (values[:2] if isinstance(values, Interval) else values)
    ]
    first = {name: values[0] for name, values in ranges.items()}
    pairs = combinations_with_replacement(extremes, 2)  # no clash takes three
    with blaming(file):
        if not has_stop_rule(basis.parameters({})):
            raise InputError("tuning needs a budget: put time_limit or generations in [fixed]")
        settings = [{}, *(first | one | other for one, other in pairs)]
        return TuningSpec(basis.with_code(settings, path.parent), ranges)


def _range(file: TomlFile, name: str, value: object) -> Interval | list[Any]:
    if name in RULES:
        raise file.error(name, f"{name} changes the problem, and goes in [fixed]", "ranges")
    if name in _BUDGET:
        raise file.error(name, f"{name} is part of the budget, and goes in [fixed]", "ranges")
    if isinstance(value, list) and value:
        return checked(file, "ranges", name, value)
    if isinstance(value, dict) and value.keys() - {"log"} == {"low", "high"}:
        (low,), (high,) = (checked(file, "ranges", name, [value[end]]) for end in ("low", "high"))
        log, kinds = value.get("log", False), {type(low), type(high)}
        is_numeric = kinds <= {int, float} and type(log) is bool
        if is_numeric and (0 if log else -math.inf) < low < high < math.inf:
            kind = int if kinds == {int} else float
            return Interval(kind(low), kind(high), log)
    cause = f"{name} must be a list of choices, or {{ low = ..., high = ... }} with low below high"
    raise file.error(name, f"{cause}; log = true also needs low above 0", "ranges")
