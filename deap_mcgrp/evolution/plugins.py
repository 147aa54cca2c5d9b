"""Lets a researcher's own operators, written to DEAP's conventions, stand in for ours."""

import operator
import random
import threading
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any, TypeAlias

from deap.base import Toolbox

from deap_mcgrp.evolution.individual import Individual, clone
from deap_mcgrp.evolution.selection import select_survivors
from deap_mcgrp.model.errors import InputError

Operator: TypeAlias = Callable[..., Any]

_GLOBAL_RANDOM = threading.RLock()


def operator_name(function: Operator) -> str:
    function = getattr(function, "func", function)  # see through functools.partial
    return getattr(function, "__qualname__", type(function).__qualname__)


def register_plugins(toolbox: Toolbox, plugins: Mapping[str, Operator], rng: random.Random) -> None:
    for role, function in plugins.items():
        toolbox.register(role, getattr(_Plugin(role, function, rng), role))


class _Plugin:
    def __init__(self, role: str, function: Operator, rng: random.Random) -> None:
        self._name = f"{role} operator {operator_name(function)}"
        self._function = function
        self._rng = rng

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        # DEAP's crossovers work in place, and the parents live on.
        return (self._first_of(self._call(clone(mother), clone(father)), len(mother)),)

    def mutate(self, individual: Individual) -> tuple[Individual]:
        size = len(individual)
        return (self._first_of(self._call(individual), size),)

    def select(self, candidates: list[Individual], count: int) -> list[Individual]:
        copies = list(map(clone, candidates))  # so that it cannot spoil what it selects from
        offered = dict(zip(map(id, copies), candidates, strict=True))
        chosen = self._call(list(copies), count)
        if not isinstance(chosen, list | tuple) or len(chosen) != count:
            raise InputError(f"the {self._name} must return a list of {count} individuals")
        if not all(id(individual) in offered for individual in chosen):
            raise InputError(f"the {self._name} must choose among the individuals that it is given")
        survivors = [offered[id(individual)] for individual in chosen]
        select_survivors(survivors, count)  # for the ranks and crowding that mating needs
        return survivors

    def _call(self, *arguments: object) -> Any:
        """DEAP's operators draw from the global `random`: lend it to this run, then restore it."""
        with _GLOBAL_RANDOM:
            state = random.getstate()
            random.seed(self._rng.getrandbits(64))
            try:
                return self._function(*arguments)
            finally:
                random.setstate(state)

    def _first_of(self, returned: Any, size: int) -> Individual:
        try:
            genes = [operator.index(gene) for gene in islice(returned[0], size + 1)]
        except (TypeError, LookupError):
            cause = "must return a tuple whose first item is a sequence of task indices"
            raise InputError(f"the {self._name} {cause}") from None
        if sorted(genes) != list(range(size)):
            raise InputError(f"the {self._name} returned no permutation of 0..{size - 1}")
        return Individual(genes)
