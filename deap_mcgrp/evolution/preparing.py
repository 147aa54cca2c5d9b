"""From an instance and parameters to what any search works on."""

import warnings
from random import Random
from typing import NamedTuple, Self

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.encoding.workloads import least_longest
from deap_mcgrp.evolution.parameters import (
    Parameters,
    instance_under,
    rules_of,
    settings_of,
    tuning_of,
    with_defaults,
)
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.evolution.toolbox import Context
from deap_mcgrp.evolution.workers import Workers
from deap_mcgrp.model.distances.lock_obstacles import impossible_locks
from deap_mcgrp.model.distances.obstacles import impossibilities
from deap_mcgrp.model.errors import InputError, InputWarning
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.doubts import doubts
from deap_mcgrp.model.plans.start import Start


class Prepared(NamedTuple):
    parameters: Parameters  # with the algorithm's defaults
    encoding: Encoding

    @classmethod
    def of(cls, instance: Instance, parameters: Parameters) -> Self:
        """It is quick, and refuses a request that is plainly impossible."""
        instance = instance_under(parameters, instance)
        rules = rules_of(parameters, instance)
        encoding = Encoding.of(instance, rules, parameters.threads)
        for cause in impossibilities(encoding.network, rules):
            raise InputError(f"{instance.name}: {cause}")
        for doubt in doubts(instance, rules):
            warnings.warn(f"{instance.name}: {doubt}", InputWarning, stacklevel=3)
        return cls(with_defaults(parameters, len(instance.work)), encoding)

    def holding_to(self, start: Start) -> Self:
        encoding = self.encoding.starting_from(start)
        for cause in impossible_locks(encoding.network, encoding.rules):
            raise InputError(f"{encoding.instance.name}: {cause}")
        return self._replace(encoding=encoding)

    def context(self, rng: Random, budget: Budget, workers: Workers) -> Context:
        """This finds the shortest paths."""
        encoding, rules = self.encoding, self.encoding.rules
        if rules.counts_changes and not rules.start:
            asked = "the objective changes" if rules.max_changes is None else "max_changes"
            raise InputError(f"{asked} counts from today's routes: give them with --start")
        penalties = map(encoding.instance.cost_unit.ticks, encoding.instance.penalties.values())
        return Context(
            encoding.problem,
            rules,
            encoding.bound,
            least_longest(encoding.network, rules) if rules.balance == "longest" else 0,
            encoding.workloads,
            encoding.fullness,
            encoding.total_workload,
            encoding.served,
            sum(encoding.network.task_costs[task.id] for task in encoding.instance.work),
            encoding.intrusion,
            max(penalties, default=None),
            settings_of(self.parameters),
            rng,
            budget,
            workers,
            tuning_of(self.parameters),
            encoding.homes,
        )
