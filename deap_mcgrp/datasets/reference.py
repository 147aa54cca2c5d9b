"""Reference values of the public instances, by name. data/reference/README.md gives their sources.

They are for judging a result. The layers keep them from the search.
"""

from functools import cache
from pathlib import Path

from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.model.front import Point

_FOLDER = Path(__file__).parent.parent / "data" / "reference"


def reference_cost(name: str) -> int | None:
    return next((int(row["cost"]) for row in _rows("reference_costs", name)), None)


def reference_front(name: str) -> list[Point]:
    return _points("reference_fronts", name)


def reference_point(name: str) -> Point | None:
    return next(iter(_points("reference_points", name)), None)


def _points(table: str, name: str) -> list[Point]:
    return [(int(row["cost"]), int(row["balance"])) for row in _rows(table, name)]


def _rows(table: str, name: str) -> list[dict[str, str]]:
    return [row for row in _table(table) if row["instance"] == name]


@cache
def _table(table: str) -> list[dict[str, str]]:
    return read_table(_FOLDER / f"{table}.csv")
