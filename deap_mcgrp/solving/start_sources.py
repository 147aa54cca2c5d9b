"""The table of routes that a start stands for: a file, an export's folder or a run folder."""

from os import PathLike
from pathlib import Path

from deap_mcgrp.formats.results.route_table import (
    ROUTES,
    RouteTable,
    read_route_table,
    table_of_sheet,
)
from deap_mcgrp.formats.text.sheet_csv import sheet_of_text
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.audit.itinerary import itineraries
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.report.exports.route_sheet import route_sheet
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.finished_run import open_run


def read_source(source: Source, text_encoding: str | None = None) -> RouteTable:
    if not (isinstance(source, str | PathLike) and (folder := Path(source)).is_dir()):
        return read_route_table(source, text_encoding)
    found = [folder / name for name in ("routes.csv", "routes.xlsx") if (folder / name).is_file()]
    if len(found) > 1:
        return _agreed(found, text_encoding)
    if found:
        return read_route_table(found[0], text_encoding)
    if not (folder / run_folder.INSTANCE).exists():
        cause = "neither a run folder nor an export with a routes.csv or routes.xlsx"
        raise InputError.at(folder, None, cause)
    run = open_run(folder)
    plan, path = run.checked(0), folder / run_folder.PLANS
    if len(run.stated) > 1:
        cause = f"the cheapest of its {len(run.stated)} plans is the start"
        warn_at(folder, None, f"{cause}; for another, export that and give the export's folder")
    text = route_sheet(
        run.navigator, plan, itineraries(run.navigator, plan.routes), run.rules.start
    )
    return table_of_sheet(sheet_of_text(path, text, ROUTES))


def _agreed(paths: list[Path], text_encoding: str | None) -> RouteTable:
    """An export has its routes twice, and the planner may have changed either."""
    tables = [read_route_table(path, text_encoding) for path in paths]
    one, other = (
        {(row.id, table.names[row.route], row.lock) for row in table.served} for table in tables
    )
    if one != other:
        cause = f"{paths[0].name} and {paths[1].name} in it differ; give the file that you mean"
        raise InputError.at(paths[0].parent, None, cause)
    return tables[0]
