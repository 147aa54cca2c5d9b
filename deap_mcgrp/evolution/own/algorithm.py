"""Runs a researcher's whole algorithm, one generation after another."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from random import Random

from deap_mcgrp.evolution.own.kit import Kit, TimeIsUp
from deap_mcgrp.evolution.own.loading import Operator, call_own, lending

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
