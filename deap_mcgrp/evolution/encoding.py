"""Between the model and the search: an instance goes in as arrays, and plans come out."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

import numpy as np

from deap_mcgrp._native.problem import Problem
from deap_mcgrp.evolution.individual import OPENS_ROUTE, REVERSED, Individual, objectives
from deap_mcgrp.model.audit import broken_rules
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan, Route, Visit, drive


def as_problem(network: Network, fleet: int | None) -> Problem:
    tasks = network.instance.tasks
    return Problem(
        network.distances,
        start=[network.stops[task.start] for task in tasks],
        end=[network.stops[task.end] for task in tasks],
        two_way=[task.two_way and task.start != task.end for task in tasks],
        cost=[task.cost for task in tasks],
        demand=[task.demand for task in tasks],
        capacity=network.instance.capacity,
        fleet=fleet,
    )


def verified_plans(network: Network, fleet: int | None, front: Iterable[Individual]) -> list[Plan]:
    """Each individual's plan, priced again by the model, which shares no code with the kernels."""
    visits = [
        Visit(task, *ends)
        for task in network.instance.tasks
        for ends in (
            (task.start, task.end),
            (task.end, task.start) if task.two_way else (task.start, task.end),
        )
    ]

    @cache  # neighbours on a front share most of their routes
    def route(codes: tuple[int, ...]) -> Route:
        return drive(network, map(visits.__getitem__, codes))

    plans = []
    for individual in front:
        marks = np.frombuffer(individual.marks, dtype=np.uint8)
        codes = (2 * np.array(individual, dtype=np.int64) + (marks & REVERSED)).tolist()
        cuts = [*np.flatnonzero(marks & OPENS_ROUTE).tolist(), len(codes)]
        plan = Plan(tuple(route(tuple(codes[first:stop])) for first, stop in pairwise(cuts)))
        faults = list(broken_rules(network, plan, fleet))
        if faults or (plan.cost, plan.balance) != objectives(individual):
            raise AssertionError(f"the search misjudged a plan: {faults or objectives(individual)}")
        plans.append(plan)
    return plans
