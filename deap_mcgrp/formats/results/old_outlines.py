"""Where a table's tasks lay when it was exported, if the files near it tell."""

import json
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.results.route_edits import as_exported
from deap_mcgrp.formats.results.route_table import DRIVE, SERVE, RouteRow, RouteTable
from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.model.matching.outline import Outline, line_through, task_outlines
from deap_mcgrp.model.town.geometry import metric
from deap_mcgrp.model.town.streets import Place

_ROUNDING = 0.06  # `convert` gives lengths to a tenth


def with_outlines(table: RouteTable, path: Path) -> RouteTable:
    """From the run folder that it lies in, or its routes.geojson, if that bears out every row."""
    path = path.absolute()
    near = [folder / "instance.json" for folder in path.parents[:2]]
    for file in filter(Path.is_file, [*near, path.with_name("routes.geojson")]):
        # Nobody has asked for these files, so one that does not fit is no fault.
        with (
            suppress(ValueError, LookupError, TypeError, RecursionError),
            warnings.catch_warnings(action="ignore"),
        ):
            outlines = _of_run(file, table) if file in near else _of_geojson(file, table)
            lines = (row.line for row in table.served)
            return table._replace(outlines=dict(zip(lines, outlines, strict=True)))
    return table


def _of_run(path: Path, table: RouteTable) -> list[Outline]:
    instance, outlines = read_stored_instance(path), []
    known = {
        one.id: (one, task)
        for one, task in zip(task_outlines(instance), instance.tasks, strict=True)
    }
    for row in table.served:
        outline, task = known[row.id]
        ends = str(task.start), str(task.end)
        is_renamed = row.name and outline.name and row.name != outline.name
        if {row.start, row.end} != {*ends} if row.has_ends else is_renamed:
            raise ValueError(row)
        is_backwards = row.has_ends and row.start != ends[0]
        outlines.append(outline._replace(line=outline.line[::-1]) if is_backwards else outline)
    return outlines


def _of_geojson(path: Path, table: RouteTable) -> list[Outline]:
    lines, onward, rows = {}, {}, table.served
    exported = {
        tuple(row.id for row in own if row.action == SERVE): own for own in as_exported(table)
    }
    for feature in json.loads(read_text(path))["features"]:
        if (facts := feature["properties"])["kind"] == "route":
            line = [(float(x), float(y)) for x, y in feature["geometry"]["coordinates"]]
            tasks = tuple(map(str, facts["tasks"]))
            spans = facts.get("spans") or _measured(line, exported[tasks])
            for task, (first, last) in zip(tasks, spans, strict=True):
                lines[task], onward[task] = (
                    line_through(line[first : last + 1]),
                    line[last : last + 2],
                )
    places: dict[str, Place] = {}
    for row in rows:
        for node, place in (row.start, lines[row.id][0]), (row.end, lines[row.id][-1]):
            if places.setdefault(node, place) != place:
                raise ValueError(row)
    return [
        Outline(row.id, row.name, lines[row.id], True, row.demand, onward[row.id]) for row in rows
    ]


def _measured(line: list[Place], rows: list[RouteRow]) -> list[tuple[int, int]]:
    """The spans of an older export, which has none. They can be told if its costs are lengths."""
    costs = [row.cost or 0 if row.action in (SERVE, DRIVE) else 0 for row in rows]
    measures = (np.cumsum([0, *map(metric(kind), line, line[1:])]) for kind in (False, True))
    along = min(measures, key=lambda along: abs(along[-1] - sum(costs)))
    spans, last = [], 0
    for row, cost in zip(rows, costs, strict=True):
        misfits = np.abs(along[last:] - along[last] - cost)
        if misfits.min() > _ROUNDING:
            raise ValueError(row)
        first, last = last, last + int(misfits.argmin())
        spans += [(first, last)] * (row.action == SERVE)
    return spans
