"""What the benchmarks of points share: each is a task, and the ways between them are measured."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.matrix import MOST_NODES, Cells, Matrix
from deap_mcgrp.model.town.streets import Place, Task


def check_count(listing: Listing, line: int | None, count: int) -> None:
    if not 0 < count <= MOST_NODES:
        raise listing.error(line, f"there must be from 1 to {MOST_NODES} nodes, not {count}")


def along_axes(places: Sequence[Place]) -> Cells:
    xs, ys = np.array(places, dtype=np.float64).T
    found: Cells = abs(xs[:, None] - xs) + abs(ys[:, None] - ys)
    return found


def straight(places: Sequence[Place]) -> Cells:
    xs, ys = np.array(places, dtype=np.float64).T
    found: Cells = np.sqrt((xs[:, None] - xs) ** 2 + (ys[:, None] - ys) ** 2)
    return found


def to_tenths(cells: Cells) -> Cells:
    """Cut off, as the DIMACS challenge has it."""
    return np.floor(10 * cells) / 10


def add_point(listing: Listing, line: int, node: int, demand: Amount) -> str:
    listing.add_task(line, task := Task.at(node, id=f"N{node}", demand=demand))
    return task.id


def numbered_rows(
    listing: Listing, rows: Sequence[tuple[int, str]], what: Sequence[str]
) -> dict[int, tuple[int, list[Amount]]]:
    """By the number that each starts with: its line, and its other figures."""
    found: dict[int, tuple[int, list[Amount]]] = {}
    for line, content in rows:
        number, *figures = listing.figures(line, content, ("a number", *what))
        if not isinstance(number, int) or found.setdefault(number, (line, figures))[0] != line:
            raise listing.error(line, f"each row needs a whole number of its own, not {number}")
    return found


def drafted(
    listing: Listing, places: Mapping[int, Place], matrix: Callable[[], Matrix], **fields: Any
) -> Draft:
    try:
        with np.errstate(all="ignore"):
            listing.draft.fields = {"name": listing.path.stem, "matrix": matrix(), **fields}
    except InputError as error:
        raise listing.error(None, error) from None
    listing.draft.fields["coordinates"] = places
    return listing.draft
