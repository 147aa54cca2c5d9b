"""Optuna's TPE sampler, which is told of all earlier trials afresh for each batch."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from deap_mcgrp.experiments.tuning.spec import Interval, TuningSpec
from deap_mcgrp.model.errors import needing


class Trial(NamedTuple):
    setting: dict[str, Any]  # empty for the defaults
    hypervolume: float | None  # None while one of its runs has failed


def propose(spec: TuningSpec, earlier: Sequence[Trial], count: int) -> list[dict[str, Any]]:
    """It depends on those trials alone, and not on the order of the ranges or of their choices."""
    with needing("tune", "tune"):
        import optuna
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    ranges = {
        name: own if isinstance(own, Interval) else sorted(own, key=repr)
        for name, own in sorted(spec.ranges.items())
    }
    space = {name: _distribution(own) for name, own in ranges.items()}
    sampler = optuna.samplers.TPESampler(seed=1 + len(earlier))
    study = optuna.create_study(direction="maximize", sampler=sampler)
    for setting, score in (trial for trial in earlier if trial.hypervolume is not None):
        values = {
            name: (own.clipped if isinstance(own, Interval) else own.index)(setting[name])
            for name, own in ranges.items()
        }
        study.add_trial(optuna.trial.create_trial(params=values, distributions=space, value=score))
    drawn = (study.ask(space).params for _ in range(count))
    return [{name: _value(ranges[name], one[name]) for name in spec.ranges} for one in drawn]


def _distribution(values: Interval | list[Any]) -> Any:
    from optuna import distributions

    if not isinstance(values, Interval):
        return distributions.CategoricalDistribution(range(len(values)))
    if isinstance(values.low, int):
        return distributions.IntDistribution(values.low, int(values.high), values.log)
    return distributions.FloatDistribution(*values)


def _value(values: Interval | list[Any], drawn: Any) -> Any:
    if not isinstance(values, Interval):
        return values[drawn]
    return drawn if isinstance(values.low, int) else values.rounded(drawn)
