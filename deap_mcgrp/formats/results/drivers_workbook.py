"""The routes in a workbook that was exported before workbooks had a worksheet of them all."""

from collections.abc import Iterator
from itertools import count, takewhile

from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.sheet_xlsx import Workbook

_DIRECTIONS = Schema("", {"ids": ("Ids served",), "where": ()}, {}, (), 1_000_000)


def has_only_directions(book: Workbook) -> bool:
    return book.has_sheet("summary") and book.has_sheet("route1") and not book.has_sheet("routes")


def sheet_of_directions(source: str, book: Workbook, schema: Schema) -> Sheet:
    """Its rows are counted through all the worksheets."""
    rows = [(route, str(step), *rest) for step, (route, *rest) in enumerate(_tasks(book))]
    header = "route", "step", "id", "name"
    return Sheet(source, schema, header, None, rows, range(1, len(rows) + 1))


def _tasks(book: Workbook) -> Iterator[tuple[str, str, str]]:
    for number in takewhile(lambda number: book.has_sheet(f"route{number}"), count(1)):
        sheet = book.sheet(_DIRECTIONS._replace(what=f"route{number}"))
        cells = (sheet.texts(column, may_be_empty=True) for column in ("ids", "where"))
        for ids, where in zip(*cells, strict=True):
            yield from ((str(number), task, where) for task in ids.split())
