"""Where a table's tasks lay when it was exported, if the files near it tell."""

import json
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.results.route_edits import as_exported
from deap_mcgrp.formats.results.route_table import DRIVE, SERVE, RouteRow, RouteTable
from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.model.matching.by_shape import Outline
from deap_mcgrp.model.town.geometry import Metric, metric
from deap_mcgrp.model.town.streets import Place

_ROUNDING = 0.06  # `convert` gives lengths to a tenth


def old_outlines(table: RouteTable, is_geographic: bool) -> list[Outline] | None:
    """Of its served rows, in their directions. A file counts only if it bears out every row."""
    path = Path(table.source).absolute()
    if not path.is_file():
        return None
    near = [folder / "instance.json" for folder in path.parents[:2]]
    for file in filter(Path.is_file, [*near, path.with_name("routes.geojson")]):
        # Nobody has asked for these files, so one that does not fit is no fault.
        with (
            suppress(ValueError, LookupError, TypeError, RecursionError),
            warnings.catch_warnings(action="ignore"),
        ):
            return _of_run(file, table) if file in near else _of_geojson(file, table, is_geographic)
    return None


def _of_run(path: Path, table: RouteTable) -> list[Outline]:
    instance, outlines = read_stored_instance(path), []
    tasks = {str(task.id): task for task in instance.tasks}
    for row in table.served:
        outline, ends = Outline.of_task(instance, task := tasks[row.id]), tuple(map(str, task[1:3]))
        is_borne_out = (
            {row.start, row.end} == {*ends} if row.has_ends else row.name in ("", outline.name)
        )
        if not is_borne_out:
            raise ValueError(row)
        is_backwards = row.has_ends and row.start != ends[0]
        outlines.append(outline._replace(line=outline.line[::-1]) if is_backwards else outline)
    return outlines


def _of_geojson(path: Path, table: RouteTable, is_geographic: bool) -> list[Outline]:
    lines, rows = {}, table.served
    exported = {
        tuple(row.id for row in own if row.action == SERVE): own for own in as_exported(table)
    }
    for feature in json.loads(read_text(path))["features"]:
        if (facts := feature["properties"])["kind"] == "route":
            line = [(float(x), float(y)) for x, y in feature["geometry"]["coordinates"]]
            tasks = tuple(map(str, facts["tasks"]))
            spans = facts.get("spans") or _measured(metric(is_geographic), line, exported[tasks])
            for task, (first, last) in zip(tasks, spans, strict=True):
                lines[task] = line[first : last + 1]
    places: dict[str, Place] = {}
    for row in rows:
        for node, place in (row.start, lines[row.id][0]), (row.end, lines[row.id][-1]):
            if places.setdefault(node, place) != place:
                raise ValueError(row)
    return [Outline.of(row.id, row.name, lines[row.id], is_directed=True) for row in rows]


def _measured(
    distance: Metric, line: list[Place], rows: list[RouteRow]
) -> Iterator[tuple[int, int]]:
    """The spans of an older export, which has none. They can be told if its costs are lengths."""
    along, last = np.cumsum([0, *map(distance, line, line[1:])]), 0
    for row in rows:
        cost = row.cost or 0 if row.action in (SERVE, DRIVE) else 0
        misfits = np.abs(along[last:] - along[last] - cost)
        if misfits.min() > _ROUNDING:
            raise ValueError(row)
        first, last = last, last + int(misfits.argmin())
        if row.action == SERVE:
            yield first, last
