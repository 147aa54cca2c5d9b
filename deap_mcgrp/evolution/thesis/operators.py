"""Mandal's Memetic NSGA-II. With no local search it is the thesis's XNSGA-II."""

import math
from collections.abc import Sequence
from operator import attrgetter

from deap.base import Toolbox

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.thesis.brood import Brood
from deap_mcgrp._native.thesis.dblsp import Dblsp
from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp._native.thesis.packing import first_fit
from deap_mcgrp.evolution.clones import swap_or_invert
from deap_mcgrp.evolution.individual import Individual, score
from deap_mcgrp.evolution.toolbox import X_SET, Context, Settings, nsga2_toolbox
from deap_mcgrp.model.plans.front import non_dominated

# A compiled call takes fewer children the larger they are, so that a time limit is noticed.
_PAIRS_OF_TASKS_A_CALL = 3_000_000
_PACKING_ATTEMPTS = 20


def settings(tasks: int, local_search_probability: float = 1.0) -> Settings:
    """Table 17."""
    return Settings(
        population=100,
        crossover_probability=0.95,
        local_search_probability=local_search_probability,
        neighbours=max(1, min(10 + math.isqrt(tasks), tasks - 1)),
        crossovers=X_SET,
    )


def stop_rules(tasks: int) -> dict[str, float]:
    """Table 17."""
    root = max(1, math.ceil(math.sqrt(tasks)))
    return {"generations": 5000 * root, "stall_generations": 1000 * root}


def make_toolbox(context: Context) -> Toolbox:
    operators = _Operators(context)
    toolbox = nsga2_toolbox(context)
    toolbox.register("population", operators.population)
    toolbox.register("evaluate", operators.evaluate)
    toolbox.register("initialise", lambda tours: toolbox.improve(tours))  # which may be replaced
    toolbox.register("improve", operators.improve)
    toolbox.register("mate", operators.mate)
    toolbox.register("mutate", swap_or_invert, rng=context.rng)
    toolbox.register("front", _feasible_front)
    return toolbox


def _feasible_front(population: list[Individual]) -> list[Individual]:
    best = [member for member in population if not (member.fitness.rank or member.excess)]
    return non_dominated(best, attrgetter("cost", "balance"))


class _Operators:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._rng = context.rng
        self._size = context.problem.size
        self._decoder = Decoder(context.problem)
        neighbours = Neighbours(context.problem, context.settings.neighbours)
        searches = [Dblsp(neighbours) for _ in range(context.workers.threads)]
        for search in searches[1:]:
            search.remember_with(searches[0])
        self._workspaces = [(XSet(self._size), search) for search in searches]

    def population(self) -> list[Individual]:
        return [self._random_individual() for _ in range(self._context.settings.population)]

    def evaluate(self, individual: Individual) -> Individual:
        if individual.crossing:
            return self._develop([individual], [None])[0]
        return score(individual, self._decoder.decode(individual), self._context.cost_bound)

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        """The child gets its genes when it is priced, since threads can then share that work."""
        names, seed = self._context.settings.crossovers, self._rng.getrandbits(64)
        child = Individual()
        child.crossing = names[seed % len(names)], mother, father, seed
        return (child,)

    def improve(self, batch: list[Individual]) -> list[Individual]:
        """Evaluate the batch in place, and give each member its chance of the DBLSP."""
        rng, probability = self._rng, self._context.settings.local_search_probability
        chosen = [rng.random() < probability for _ in batch]
        return self._develop(batch, [rng.getrandbits(64) if one else None for one in chosen])

    def _develop(self, batch: list[Individual], seeds: Sequence[int | None]) -> list[Individual]:
        context = self._context
        brood = Brood(context.problem, batch, [child.crossing for child in batch], seeds)
        jobs = [brood] * min(len(batch), context.workers.threads)
        context.workers.map(self._work_on, self._workspaces, jobs)
        for child, decoding in zip(batch, brood.deliver(), strict=True):
            score(child, decoding, context.cost_bound).crossing = None
        return batch

    def _work_on(self, workspace: tuple[XSet, Dblsp], brood: Brood) -> None:
        (x_set, search), budget = workspace, self._context.budget
        most = 1 + _PAIRS_OF_TASKS_A_CALL // max(1, self._size) ** 2
        while brood.develop(x_set, None if budget.must_hurry() else search, most):
            pass

    def _random_individual(self) -> Individual:
        """A uniformly random order. The thesis has no fleet limit: an order over it is repacked."""
        genes = list(range(self._size))
        for _ in range(_PACKING_ATTEMPTS):
            self._rng.shuffle(genes)
            if not self._decoder.decode(genes)[-1]:
                break
            genes = first_fit(self._context.problem, genes)
            if not self._decoder.decode(genes)[-1] or self._context.budget.must_hurry():
                break
        return Individual(genes)
