"""Turns a sweep's runs into results, summaries and comparisons."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from statistics import median
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from deap_mcgrp.experiments.indicators import ReferenceSet
from deap_mcgrp.experiments.significance import compare
from deap_mcgrp.experiments.sweeps.spec import Cell
from deap_mcgrp.experiments.sweeps.store import Store, StoredRun

Row: TypeAlias = dict[str, Any]
T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

ENDS = ("best_cost", "best_balance", "balance_at_best_cost", "cost_at_best_balance")
FIGURES = (
    *ENDS,
    "plans",
    "hypervolume",
    "igd_plus",
    "epsilon",
    "thesis_hypervolume",
    "rni",
    "contribution",
    "generational_distance",
    "distribution",
    "spread",
    "generations_done",
    "seconds",
)
RATIO = "hypervolume_ratio"  # its columns come after all others
_DIGITS = 6


class Scored(NamedTuple):
    cell: Cell
    run: StoredRun
    figures: Row


class Contest(NamedTuple):
    """The finished runs of one instance, by the label of their setting."""

    objectives: str
    reference: ReferenceSet
    settings: dict[str, list[Scored]]


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def contests_of(
    cells: Sequence[Cell], store: Store, fixed: Mapping[str, ReferenceSet]
) -> dict[str, Contest]:
    contests = {}
    finished = (cell for cell in cells if store.has(cell.job))
    for name, own in grouped(finished, lambda cell: cell.contest).items():
        runs = [store.load(cell.job) for cell in own]
        reference = fixed.get(name) or ReferenceSet([run.front for run in runs])
        scored = (
            Scored(c, run, _figures(run, reference)) for c, run in zip(own, runs, strict=True)
        )
        contests[name] = Contest(
            own[0].objectives, reference, grouped(scored, lambda one: one.cell.label)
        )
    return contests


def result_rows(cells: Sequence[Cell], contests: dict[str, Contest], store: Store) -> Iterator[Row]:
    figures = {
        (name, one.cell.job.key): one.figures
        for name, contest in contests.items()
        for runs in contest.settings.values()
        for one in runs
    }
    for cell in cells:
        setting, job = cell
        row = {"instance": job.instance.name, "seed": job.parameters.seed, **setting}
        if found := figures.get((cell.contest, job.key)):
            yield row | found | {"status": "done", "run": f"runs/{job.key}"}
        else:
            yield row | {"status": "failed", "error": store.failures.get(job.key)}


def summary_rows(cells: Sequence[Cell], contests: dict[str, Contest]) -> Iterator[Row]:
    for (name, label), own in grouped(cells, lambda c: (c.contest, c.label)).items():
        runs = contests[name].settings.get(label, []) if name in contests else []
        row = {
            "instance": own[0].job.instance.name,
            **own[0].setting,
            "runs": len(runs),
            "failed": len(own) - len(runs),
        }
        if runs:
            table = [[one.figures[measure] for measure in (*FIGURES, RATIO)] for one in runs]
            quartiles = np.percentile(table, [25, 50, 75], axis=0).T.tolist()
            for measure, (low, middle, high) in zip((*FIGURES, RATIO), quartiles, strict=True):
                row[f"{measure}_median"] = round(middle, _DIGITS)
                row[f"{measure}_iqr"] = round(high - low, _DIGITS)
            corner = [round(value, _DIGITS) for value in contests[name].reference.reference_point]
            axes = own[0].job.parameters.objectives
            row |= {f"reference_{axis}": far for axis, far in zip(axes, corner, strict=True)}
        yield row


def comparison_rows(contests: dict[str, Contest]) -> Iterator[Row]:
    """Within an instance the blocks are seeds. Across them they are instances (Demšar 2006)."""
    alike = grouped(contests.items(), lambda item: item[1].objectives)
    for (objectives, own), measure in product(alike.items(), ("hypervolume", "best_cost")):
        overall: dict[str, dict[Hashable, float]] = defaultdict(dict)
        for name, contest in own:
            losses = _losses(contest, measure)
            unit = 1 if measure == "hypervolume" else contest.reference.best[0][0] or 1
            for label, by_seed in losses.items():  # on a scale that instances share
                overall[label][name] = median(by_seed.values()) / unit
            for comparison in compare(_by_block(losses), "seed"):
                yield {"instance": name, "measure": measure, **comparison._asdict()}
        if len(own) > 1:
            for comparison in compare(_by_block(overall), "instance"):
                yield {"instance": "all" + objectives, "measure": measure, **comparison._asdict()}


def _figures(run: StoredRun, reference: ReferenceSet) -> Row:
    return {
        **{name: run.final[name] for name in (*ENDS, "rni")},
        **{name: round(value, _DIGITS) for name, value in reference.measure(run.front).items()},
        RATIO: round(reference.hypervolume_ratio(run.front), _DIGITS),
        "plans": len(run.front),
        "thesis_hypervolume": run.final["hypervolume"],
        "generations_done": run.final["generation"],
        "seconds": run.seconds,
        "stop_reason": run.stop_reason,
    }


def _losses(contest: Contest, measure: str) -> dict[str, dict[Hashable, float]]:
    """Lower is better."""
    sign = -1 if measure == "hypervolume" else 1
    return {
        label: {one.cell.job.parameters.seed: sign * one.figures[measure] for one in runs}
        for label, runs in contest.settings.items()
    }


def _by_block(losses: dict[str, dict[Hashable, float]]) -> dict[str, list[float | None]]:
    blocks = dict.fromkeys(block for own in losses.values() for block in own)
    return {label: list(map(own.get, blocks)) for label, own in losses.items()}
