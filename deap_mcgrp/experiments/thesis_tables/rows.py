"""Each table's rows: ours, with the published value beside each."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

from deap_mcgrp.evolution.parameters import Parameters, with_defaults
from deap_mcgrp.experiments.sweeps.store import StoredRun
from deap_mcgrp.experiments.thesis_tables.protocol import Case
from deap_mcgrp.experiments.thesis_tables.published import evolution_tables, published_rows

Row: TypeAlias = dict[str, Any]

_KEYS = ("table", "instance", "tasks", "algorithm", "generation", "crossover")
_SAMPLED_EVERY = 5000
_PARAMETERS = (
    "population",
    "generations",
    "stall_generations",
    "neighbours",
    "crossover_probability",
    "local_search_probability",
)


class Table(NamedTuple):
    columns: list[str]
    rows: list[Row]


def parameter_table(cases: Sequence[Case]) -> Table:
    """Table 17, which needs no runs. Its formulas are worked out for each instance."""
    pairs = []
    for case in cases:
        _, instance, ours, *_ = case.jobs[0]
        theirs = with_defaults(Parameters(algorithm="thesis"), len(instance.tasks))
        pairs.append((case.labels | {"tasks": len(instance.tasks)} | vars(ours), vars(theirs)))
    return _side_by_side(["instance", "tasks", *_PARAMETERS], _KEYS, pairs)


def result_table(table: int, best_runs: Sequence[tuple[Case, StoredRun]]) -> Table:
    pairs = [pair for case, run in best_runs for pair in _pairs(table, case, run)]
    keys = (*_KEYS, *(label for case, _ in best_runs for label in case.labels))
    return _side_by_side(list(published_rows(table)[0]), keys, pairs)


def _side_by_side(names: list[str], keys: Sequence[str], pairs: list[tuple[Row, Row]]) -> Table:
    columns = [
        c for name in names for c in ([name] if name in keys else [name, f"published_{name}"])
    ]
    rows = [
        ours | {f"published_{n}": value for n, value in theirs.items()} for ours, theirs in pairs
    ]
    return Table(columns, rows)


def _pairs(table: int, case: Case, run: StoredRun) -> Iterator[tuple[Row, Row]]:
    published = published_rows(table)
    if table == 24:
        front = [{"cost": cost, "balance": balance} for cost, balance in run.front]
        yield from zip_longest(front, published, fillvalue={})
    elif table in evolution_tables():
        yield from _evolution(case, run, published)
    else:
        theirs = next(row for row in published if _matches(case.labels, row))
        ours = case.labels | run.final | {"tasks": len(case.jobs[0].instance.tasks)}
        yield ours | _against_bounds(table, run.final["best_cost"], theirs), theirs


def _evolution(case: Case, run: StoredRun, published: list[Row]) -> Iterator[tuple[Row, Row]]:
    if case.jobs[0].parameters.algorithm == "plus":
        # Its generations are no match for the thesis's, so only the two ends are set side by side.
        for row in run.history:
            yield case.labels | row, published[-1] if row is run.final else {}
        return
    by_generation = {int(row["generation"]): row for row in published}
    for row in run.history:
        generation = row["generation"]
        if generation == 1 or row is run.final or (generation and generation % _SAMPLED_EVERY == 0):
            yield case.labels | row, by_generation.get(generation, {})


def _matches(labels: Row, published: Row) -> bool:
    """`plus` stands beside the thesis's full algorithm."""
    return all(
        published[name] == value.replace("plus", "thesis")
        if isinstance(value, str)
        else float(published[name]) == value
        for name, value in labels.items()
    )


def _against_bounds(table: int, cost: int, published: Row) -> Row:
    if table == 15:
        lower = int(published["lower_bound"])
        return {
            "upper_bound": cost,
            "upper_bound_source": "deap_mcgrp",
            "lower_bound": lower,
            "lower_bound_source": published["lower_bound_source"],
            "gap_percent": round(200 * (cost - lower) / (cost + lower), 1),
        }
    if table == 28:
        upper = int(published["upper_bound"])  # equation 4.5.1 divides by our cost, not by this
        return {"upper_bound": upper, "gap_percent": round(100 * (cost - upper) / cost, 2)}
    return {}
