"""Mandal's Memetic NSGA-II. With no local search it is the thesis's XNSGA-II."""

import math
from itertools import chain

from deap.base import Toolbox

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.thesis.dblsp import Dblsp
from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp._native.thesis.packing import first_fit
from deap_mcgrp.evolution.clones import swap_or_invert
from deap_mcgrp.evolution.individual import Decoding, Individual, objectives, score
from deap_mcgrp.evolution.toolbox import X_SET, Context, Settings, nsga2_toolbox
from deap_mcgrp.model.front import non_dominated

# A compiled call gets about this many genes: enough to hide its overhead, few enough to share
# a generation evenly between threads and to notice a time limit.
_GENES_A_CALL = 1500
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
    return non_dominated(best, objectives)


class _Operators:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._rng = context.rng
        self._size = context.problem.size
        self._decoder = Decoder(context.problem)
        self._x_set = XSet(self._size)
        neighbours = Neighbours(context.problem, context.settings.neighbours)
        self._searches = [Dblsp(neighbours) for _ in range(context.workers.threads)]
        for search in self._searches[1:]:
            search.remember_with(self._searches[0])

    def population(self) -> list[Individual]:
        return [self._random_individual() for _ in range(self._context.settings.population)]

    def evaluate(self, individual: Individual) -> Individual:
        return score(individual, self._decoder.decode(individual), self._context.cost_bound)

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        names, seed = self._context.settings.crossovers, self._rng.getrandbits(64)
        return (Individual(self._x_set.cross(names[seed % len(names)], mother, father, seed)),)

    def improve(self, batch: list[Individual]) -> list[Individual]:
        """Evaluate the batch in place, and give each member its chance of the DBLSP."""
        chosen = []
        for individual in batch:
            if self._rng.random() < self._context.settings.local_search_probability:
                chosen.append(individual)
            else:
                self.evaluate(individual)
        seeds = [self._rng.getrandbits(64) for _ in chosen]
        step = max(1, _GENES_A_CALL // max(1, self._size))
        jobs = [
            (chosen[at : at + step], seeds[at : at + step]) for at in range(0, len(seeds), step)
        ]
        decodings = self._context.workers.map(self._search, self._searches, jobs)
        for individual, decoding in zip(chosen, chain.from_iterable(decodings), strict=True):
            score(individual, decoding, self._context.cost_bound)
        return batch

    def _search(self, search: Dblsp, job: tuple[list[Individual], list[int]]) -> list[Decoding]:
        if self._context.budget.must_hurry():
            return list(map(Decoder(self._context.problem).decode, job[0]))
        return search.improve(*job)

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
