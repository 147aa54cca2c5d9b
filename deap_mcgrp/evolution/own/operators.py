"""Lets a researcher's own operators, written to DEAP's conventions, stand in for ours."""

import operator
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from deap.base import Toolbox

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual, clone, is_sealed, seal
from deap_mcgrp.evolution.own.kit import RunKit
from deap_mcgrp.evolution.own.loading import Operator, call_own, lending, wants_kit
from deap_mcgrp.evolution.own.reference import Reference
from deap_mcgrp.evolution.selection import select_survivors
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.model.errors import InputError, InputWarning


def register_own(
    toolbox: Toolbox, operators: Mapping[str, Operator], context: Context, encoding: Encoding
) -> set[str]:
    """Returns their roles. Each leaves that set when it is first called."""
    uncalled = set(operators)
    kit = RunKit(context, encoding) if any(map(wants_kit, operators.values())) else None
    for role, function in operators.items():
        name = f"{role} operator {Reference.describing(function).name}"
        function = partial(function, kit=kit) if wants_kit(function) else function
        wrapper = _Wrapper(name, function, toolbox, context, partial(uncalled.discard, role))
        toolbox.register(role, getattr(wrapper, role))
    if kit:
        kit.join_checkpoints(toolbox)
    return uncalled


def warn_of_uncalled(roles: set[str]) -> None:
    for role in sorted(roles):
        hint = ": only clones are mutated, and a short run may have none" * (role == "mutate")
        warnings.warn(f"your {role} was never called{hint}", InputWarning, stacklevel=2)


@dataclass
class _Wrapper:
    _name: str
    _function: Operator
    _toolbox: Toolbox
    _context: Context
    _note_call: Callable[[], None]

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        # DEAP's crossovers work in place, and the parents live on.
        return (self._first_of(self._call(clone(mother), clone(father))),)

    def mutate(self, individual: Individual) -> tuple[Individual]:
        return (self._first_of(self._call(individual)),)

    def improve(self, children: list[Individual]) -> list[Individual]:
        context, improved = self._context, []
        for child in map(self._toolbox.evaluate, children):
            is_due = context.rng.random() < context.settings.local_search_probability
            if is_due and not context.budget.must_hurry():
                returned = self._call(seal(clone(child)))
                genes = self._first_of(returned)
                is_priced = isinstance(returned[0], Individual) and is_sealed(returned[0])
                child = clone(returned[0]) if is_priced else self._toolbox.evaluate(genes)
            improved.append(child)
        self._toolbox.admit(improved)
        return improved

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
        self._note_call()
        with lending(self._context.rng):
            return call_own(self._function, *arguments)

    def _first_of(self, returned: Any) -> Individual:
        size = self._context.problem.size
        try:
            genes = [operator.index(gene) for gene in islice(returned[0], size + 1)]
        except (TypeError, LookupError):
            cause = "must return a tuple whose first item is a sequence of task indices"
            raise InputError(f"the {self._name} {cause}") from None
        if sorted(genes) != list(range(size)):
            raise InputError(f"the {self._name} returned no permutation of 0..{size - 1}")
        return Individual(genes)
