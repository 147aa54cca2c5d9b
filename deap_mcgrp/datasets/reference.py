"""Reference values of the public instances, by name. data/reference/README.md gives their sources.

They are for judging a result. The layers keep them from the search.
"""

import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.datasets.families import checksums
from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.model.amounts.validators import amount
from deap_mcgrp.model.plans.front import Point

_FOLDER = Path(__file__).parent.parent / "data" / "reference"


class BestKnown(NamedTuple):
    cost: float
    source: str


def public_name(path: Path) -> str | None:
    """Only of a file that is, byte for byte, a public one. Its own name plays no part."""
    if not path.is_file():
        return None
    with path.open("rb") as content:
        digest = hashlib.file_digest(content, "sha256").hexdigest()
    return next((Path(file).stem for file, known in checksums().items() if known == digest), None)


def best_known(path: Path) -> BestKnown | None:
    for row in _rows("best_known", public_name(path) or ""):
        is_stated = row["source"] == "header"
        source = "the optimum that the file states" if is_stated else row["source"]
        return BestKnown(amount(float(row["cost"])), source)
    return None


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
