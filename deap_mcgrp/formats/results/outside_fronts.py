"""Another solver's fronts, as one table."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.text.sheet import Schema
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.model.plans.front import Point, non_dominated

FRONTS = Schema(
    "fronts",
    required={"cost": (), "balance": ()},
    optional={"instance": (), "seed": ("run",), "seconds": ()},
    numeric=("cost", "balance", "seconds"),
    most_rows=2_000_000,
)


class OutsideRun(NamedTuple):
    front: list[Point]
    seconds: float


def read_fronts(path: Path, only_instance: str | None) -> dict[str, dict[str, OutsideRun]]:
    """By instance, in lower case, and seed. Dominated points are dropped."""
    sheet = read_sheet(path, FRONTS)
    names, seeds = sheet.texts("instance"), sheet.texts("seed")
    if "instance" not in sheet and only_instance:
        names = [only_instance] * len(sheet)
    if "" in names:
        raise sheet.error(names.index(""), "each row needs the name of its instance")
    figures = zip(*map(sheet.numbers, ("cost", "balance", "seconds")), strict=True)
    rows = defaultdict(list)
    for name, seed, own in zip(names, seeds, figures, strict=True):
        key = name.casefold().removesuffix(".dat"), seed.removesuffix(".0")
        rows[key].append([value or 0 for value in own])
    runs: dict[str, dict[str, OutsideRun]] = defaultdict(dict)
    for (name, seed), points in rows.items():
        front = non_dominated(((cost, balance) for cost, balance, _ in points), tuple)
        runs[name][seed] = OutsideRun(front, max(seconds for *_, seconds in points))
    return runs
