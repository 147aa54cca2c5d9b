"""Finds the table of routes in a workbook, which may be one that `export` wrote."""

from collections.abc import Iterator
from itertools import count, takewhile

from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.sheet_xlsx import Workbook

TABLE = "Table"  # the worksheet of an export that holds routes.csv
_DIRECTIONS = Schema("", {"ids": ("Ids served",), "where": ()}, {}, (), 1_000_000)


def sheet_of_workbook(source: str, book: Workbook, schema: Schema) -> Sheet:
    if book.has_sheet(schema.what) or not book.has_sheet("summary"):
        return book.sheet(schema)
    if book.has_sheet(TABLE.lower()):
        return book.sheet(schema._replace(what=TABLE.lower()))
    if not book.has_sheet("route1"):
        return book.sheet(schema)
    # An older export has only the drivers' directions. Its rows are counted through them all.
    rows = [(route, str(step), *rest) for step, (route, *rest) in enumerate(_tasks(book))]
    header = "route", "step", "id", "name"
    return Sheet(source, schema, header, None, rows, range(1, len(rows) + 1))


def _tasks(book: Workbook) -> Iterator[tuple[str, str, str]]:
    for number in takewhile(lambda number: book.has_sheet(f"route{number}"), count(1)):
        sheet = book.sheet(_DIRECTIONS._replace(what=f"route{number}"))
        cells = (sheet.texts(column, may_be_empty=True) for column in ("ids", "where"))
        for ids, where in zip(*cells, strict=True):
            yield from ((str(number), task, where) for task in ids.split())
