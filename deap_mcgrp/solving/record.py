"""Everything that is known about one finished run."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime

from deap_mcgrp.evolution.history import Sample
from deap_mcgrp.evolution.own.reference import Reference
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.front import Objectives, Point
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.today import Today


@dataclass(frozen=True)
class Record:
    instance: Instance
    parameters: Parameters
    operators: dict[str, str]  # the names of the user's own, by role
    plans: list[Plan]
    history: list[Sample]
    past_fronts: list[list[Objectives]]  # one for each row of the history
    stop_reason: str
    started: datetime
    generations: int
    seconds: float
    cpu_seconds: float
    today: Today | None
    sources: dict[str, str]  # a digest of each module of the user's that a parameter names
    bug: str | None = None  # of ours, by which plans were misjudged
    seconds_needed: float = 0.0  # a shorter time limit was too short for the instance


def record_run(search: Search, watch: Callable[[list[Point]], None] | None = None) -> Record:
    started = datetime.now(UTC)
    outcome = search.run(watch)
    budget = search.budget
    return Record(
        instance=search.instance,
        parameters=search.parameters,
        operators={role: Reference.describing(own).name for role, own in search.functions.items()},
        plans=outcome.plans,
        history=outcome.history,
        past_fronts=outcome.past_fronts,
        stop_reason=outcome.stop_reason,
        started=started,
        generations=budget.generation,
        seconds=budget.seconds,
        cpu_seconds=budget.cpu_seconds,
        today=search.today,
        sources=search.digests,
        bug=outcome.bug,
        seconds_needed=search.seconds_needed(),
    )
