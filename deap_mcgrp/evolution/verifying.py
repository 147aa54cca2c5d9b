"""Holds the search's individuals to the audit's prices and rules."""

import math
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual, score, score_overlap
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.audit.faults import broken_rules, gap_faults
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan


class Verified(NamedTuple):
    plans: list[Plan]  # those that keep every rule, with the audit's figures
    misjudged: list[str]  # where the search and the audit disagree, which is our bug


def verified(encoding: Encoding, front: Iterable[Individual], workers: Workers) -> Verified:
    plans, misjudged, rules = [], [], encoding.rules
    slack = 1e-9 if rules.balance == "deviation" else 0  # which alone is a fraction
    for individual in front:
        plan, (cost, balance) = encoding.plan(individual, workers), encoding.point(individual)
        faults = [
            *gap_faults(encoding.network, plan),
            *broken_rules(encoding.instance, plan, rules),
        ]
        if faults:
            misjudged.append(faults[0])
            continue
        agrees = plan.cost == cost and math.isclose(plan.balance, balance, rel_tol=slack)
        if not agrees or (rules.compact and plan.overlap != individual.overlap):
            believed = (cost, balance, individual.overlap)[: 2 + rules.compact]
            misjudged.append(f"{believed} is really {plan.objectives(rules.compact)}")
        plans.append(replace(plan, routes=tuple(sorted(plan.routes, key=attrgetter("number")))))
    # Two deviations may differ only beyond the decimals that are written.
    return Verified(non_dominated(plans, lambda plan: plan.objectives(rules.compact)), misjudged)


def scored(encoding: Encoding, plan: Plan) -> Individual:
    """Of a plan that serves each task once. It is priced with the shortest deadheading."""
    plan = encoding.plan(individual := encoding.individual(plan))
    excess = any(broken_rules(encoding.instance, plan, encoding.rules))
    figures = plan.unit.ticks(plan.cost), plan.balance_ticks, int(excess)
    score(individual, (individual.marks, *figures), encoding.bound)
    individual.longest = max(plan.workloads, default=0)
    if encoding.rules.compact:
        score_overlap(individual, plan.overlap, encoding.bound)
    return individual
