"""Makes the first population of one constructed plan and random ones, and starts the chains."""

from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp.evolution.individual import (
    Individual,
    clone,
    objectives_by,
    rescore,
    route_count,
    score,
)
from deap_mcgrp.evolution.plus.local_search import LocalSearch
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.subproblems import firm
from deap_mcgrp.evolution.toolbox import Context


def initialise(
    tours: list[Individual], context: Context, state: State, search: LocalSearch
) -> list[Individual]:
    def plans_of(tours: list[Individual]) -> list[Individual]:
        # So high that tasks beyond the fleet go where there is room, whatever the detour.
        return [one.last for one in search.complete(tours, firm(context.cost_bound))]

    chains, tasks = state.tuning.chains, context.problem.size
    population = plans_of([search.constructed()])
    if tasks**2 <= state.tuning.most_splitting * max(1, route_count(population[0])):
        population += plans_of(tours[1:])
    else:
        population += (_placeholder(tour, context) for tour in tours[1:])
    if context.start:
        population[:chains] = (clone(context.start) for _ in population[:chains])
    state.archive.update(population)
    state.rescale(population)
    state.guess_penalties(population[0], context.problem.capacity)
    first = population[0]
    if state.chains.parts_for(first) > 1 and not context.rules.compact:  # which sets them apart
        chains = 1
    state.chains.plans = [(first, state.penalties)] * chains
    state.progress_at_start = context.budget.progress or 0.0
    return population


def _placeholder(tour: Individual, context: Context) -> Individual:
    """Cut greedily, and counted as infeasible: Split and trimming are slow on long routes."""
    marks, cost, balance, _ = Decoder(context.problem).decode(tour)
    worst = context.cost_bound * context.problem.capacity * context.problem.size
    score(tour, (marks, cost, balance, 1 + worst), context.cost_bound)
    return rescore(tour, objectives_by(context.rules.objectives)(tour), context.cost_bound)
