"""Chooses what a sweep's plots show."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from deap_mcgrp.experiments.sweeps.analysis import Contest, Scored
from deap_mcgrp.experiments.sweeps.spec import SOLVER, Cell
from deap_mcgrp.experiments.sweeps.store import Store
from deap_mcgrp.model.plans.front import Point, non_dominated
from deap_mcgrp.report.plots import sweep_plots

_MOST_SETTINGS_DRAWN = 10


def figures(
    cells: Sequence[Cell], contests: dict[str, Contest], store: Store
) -> Iterator[tuple[str, bytes]]:
    for name, contest in contests.items():
        ranking = sorted(
            contest.settings, key=lambda label: -_hypervolume(_typical(contest.settings[label]))
        )
        drawn = {
            label: runs
            for label, runs in contest.settings.items()
            if label in ranking[:_MOST_SETTINGS_DRAWN]
        }
        title = name if len(drawn) == len(ranking) else f"{name}, the best {len(drawn)} settings"
        stem = "plots/" + re.sub(r"[^\w.-]", "_", name)
        objectives = next(iter(drawn.values()))[0].cell.job.parameters.objectives
        for at, axis in enumerate(objectives[1:], 1):
            suffix = f"-{axis}" * (len(objectives) > 2)
            typical = {label: _seen_from(_typical(runs), at) for label, runs in drawn.items()}
            picture = sweep_plots.overlay(typical, f"{title}: median runs", axis)
            yield f"{stem}-fronts{suffix}.png", picture
            fronts = {label: [_seen_from(one, at) for one in runs] for label, runs in drawn.items()}
            yield f"{stem}-attainment{suffix}.png", sweep_plots.attainment(fronts, title, axis)
        curves = {
            label: [_curve(one, contest, store) for one in runs]
            for label, runs in drawn.items()
            if not runs[0].cell.job.outside
        }
        if curves:
            yield f"{stem}-convergence.png", sweep_plots.convergence(curves, title)
    finished = [
        one for contest in contests.values() for runs in contest.settings.values() for one in runs
    ]
    for key in dict.fromkeys(key for one in finished for key in one.cell.setting):
        samples = defaultdict(list)
        for one in finished:
            if key in one.cell.setting or key == SOLVER:
                samples[str(one.cell.setting.get(key, "this sweep"))].append(_hypervolume(one))
        yield f"plots/effect-of-{key}.png", sweep_plots.effect(samples, key)


def _seen_from(one: Scored, at: int) -> list[Point]:
    """Its front of cost and one other objective."""
    return non_dominated(((point[0], point[at]) for point in one.run.front), tuple)


def _hypervolume(one: Scored) -> float:
    return float(one.figures["hypervolume"])


def _typical(runs: list[Scored]) -> Scored:
    return sorted(runs, key=_hypervolume)[len(runs) // 2]


def _curve(one: Scored, contest: Contest, store: Store) -> list[tuple[float, float, float]]:
    fronts = store.past_fronts(one.cell.job)
    return [
        (
            row["cpu_seconds"],
            row["best_cost"],
            contest.reference.hypervolume(fronts[row["generation"]]),
        )
        for row in one.run.history
        if row["best_cost"] is not None
    ]
