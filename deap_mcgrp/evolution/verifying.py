"""Holds the search's individuals to the audit's prices and rules."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual, clone, objectives_by, rescore, score
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.audit.faults import broken_rules, gap_faults
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, with_passes
from deap_mcgrp.model.plans.rules import beyond_balance
from deap_mcgrp.model.plans.start import key_of
from deap_mcgrp.model.plans.unserved import WOULD_PAY


class Verified(NamedTuple):
    plans: list[Plan]  # those that keep every rule, with the audit's figures
    misjudged: list[str]  # where the search and the audit disagree, which is our bug


def verified(encoding: Encoding, front: Iterable[Individual], workers: Workers) -> Verified:
    plans, misjudged, rules = [], [], encoding.rules
    slack = 1e-9 if rules.balance == "deviation" else 0  # which alone is a fraction
    counts = beyond_balance(rules.objectives)
    counts_of, kinds = objectives_by(counts), list(encoding.instance.vehicle_named)

    def order(route: Route) -> tuple[int, ...]:
        """A number then means the same kind of vehicle all week, as far as it can."""
        return *key_of(route), route.day and kinds.index(route.vehicle)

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
        if encoding.instance.has_repeats and (plan.changes or 0) < individual.changes:
            individual = clone(individual)  # the search tells a task's visits apart
            individual.changes = plan.changes or 0
        if not agrees or plan.point(counts) != counts_of(individual):
            believed = cost, balance, *counts_of(individual)
            misjudged.append(f"{believed} is really {plan.point(['cost', 'balance', *counts])}")
        plan = encoding.explained(plan, individual)
        routes = sorted(plan.routes, key=order)
        routes = with_passes(routes) if encoding.instance.has_passes else routes
        plans.append(replace(plan, routes=tuple(routes)))
    # Two deviations may differ only beyond the decimals that are written.
    return Verified(non_dominated(plans, lambda plan: plan.point(rules.objectives)), misjudged)


def scored(encoding: Encoding, plan: Plan) -> Individual:
    """Of a plan that serves no task too often. It is priced with the shortest deadheading."""
    plan, rules = encoding.plan(individual := encoding.individual(plan)), encoding.rules
    excess = any(broken_rules(encoding.instance, plan, rules)) or any(
        one.reason == WOULD_PAY for one in encoding.explained(plan, individual).unserved
    )
    figures = plan.unit.ticks(plan.cost), plan.balance_ticks, int(excess)
    score(individual, (individual.marks, *figures), encoding.bound)
    individual.longest = max(plan.workloads, default=0)
    individual.overlap, individual.intrusion = plan.overlap * rules.compact, plan.intrusion or 0
    individual.changes = (plan.changes or 0) * rules.counts_changes
    return rescore(individual, objectives_by(rules.objectives)(individual), encoding.bound)
