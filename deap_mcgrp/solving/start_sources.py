"""The table of routes that a start stands for: a file, an export's folder or a run folder."""

from os import PathLike
from pathlib import Path

from deap_mcgrp.formats.results.old_outlines import with_outlines
from deap_mcgrp.formats.results.route_table import (
    ROUTES,
    RouteTable,
    read_route_table,
    table_of_sheet,
)
from deap_mcgrp.formats.results.vrplib_solution import is_solution, read_solution
from deap_mcgrp.formats.text.sheet_csv import sheet_of_text
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.audit.itinerary import itineraries
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.week import Days
from deap_mcgrp.report.exports.route_sheet import route_sheet
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.finished_run import open_run


def read_source(
    source: Source, text_encoding: str | None = None, instance: Instance | None = None
) -> RouteTable:
    """With where its tasks lay, if the files near it tell. A VRPLIB solution needs its instance."""
    days = instance.days if instance else ()
    if not isinstance(source, str | PathLike):
        return read_route_table(source, text_encoding, days)
    suffix = Path(source).suffix.lower()
    may_be_solution = instance and instance.matrix and suffix not in (".csv", ".tsv", ".xlsx")
    if instance and (suffix == ".sol" or (may_be_solution and is_solution(Path(source)))):
        return read_solution(Path(source), instance)[0]
    if not (path := Path(source)).is_dir():
        table = read_route_table(source, text_encoding, days)
    elif files := [path / name for name in ("routes.csv", "routes.xlsx") if (path / name).exists()]:
        table = _agreed([read_route_table(file, text_encoding, days) for file in files], path)
    else:
        table = _of_run(path, days)
    return with_outlines(table, Path(table.source))


def _agreed(tables: list[RouteTable], folder: Path) -> RouteTable:
    """An export may have its routes twice, and the planner may have changed either."""
    first, last = (
        {(row.id, table.names[row.route], row.lock, row.day) for row in table.served}
        for table in (tables[0], tables[-1])
    )
    # An older workbook has only directions, without the tasks' ends or a route to change.
    if first != last and any(row.has_ends for row in tables[-1].served):
        cause = "routes.csv and routes.xlsx in it differ; give the file that you mean"
        raise InputError.at(folder, None, cause)
    return tables[0]


def _of_run(folder: Path, days: Days) -> RouteTable:
    if not (folder / run_folder.INSTANCE).exists():
        cause = "neither a run folder nor an export with a routes.csv or routes.xlsx"
        raise InputError.at(folder, None, cause)
    run = open_run(folder)
    if len(run.stated) > 1:
        cause = f"the cheapest of its {len(run.stated)} plans is the start"
        warn_at(folder, None, f"{cause}; for another, export that and give the export's folder")
    plan = run.checked(0)
    text = route_sheet(
        run.navigator, plan, itineraries(run.navigator, plan.routes), run.rules.start
    )
    return table_of_sheet(sheet_of_text(folder / run_folder.PLANS, text, ROUTES), days)
