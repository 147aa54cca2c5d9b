"""Runs a researcher's whole algorithm, one generation after another."""

import inspect
import warnings
from collections.abc import Generator, Iterator
from contextlib import suppress
from random import Random

from deap_mcgrp.evolution.own.kit import Kit, TimeIsUp
from deap_mcgrp.evolution.own.loading import Operator, call_own, lending
from deap_mcgrp.model.errors import InputWarning

_ENDED = object()


def generations(algorithm: Operator, kit: Kit, rng: Random) -> Iterator[bool]:
    """Yields whether the algorithm has ended: at each of its own yields, and then once more."""
    with suppress(TimeIsUp):
        with lending(rng):
            steps = call_own(algorithm, kit)
        while isinstance(steps, Generator):
            with lending(rng):
                if call_own(next, steps, _ENDED) is _ENDED:
                    break
            yield False
    yield True


def warn_if_endless(algorithm: Operator) -> None:
    """For a run that has no time limit."""
    if not inspect.isgeneratorfunction(inspect.unwrap(getattr(algorithm, "func", algorithm))):
        cause = "your algorithm has no yield, so without a time limit it runs until it returns"
        warnings.warn(cause, InputWarning, stacklevel=2)
