"""The CSV files that the product writes."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from deap_mcgrp.formats.text import read_text
from deap_mcgrp.model.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render_table(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def read_table(path: Path) -> list[dict[str, str]]:
    reader = csv.DictReader(io.StringIO(read_text(path)), restval="")
    try:
        return list(reader)
    except csv.Error as error:
        raise InputError.at(path, reader.line_num, error) from None


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value  # or a spreadsheet would run it as a formula
    if isinstance(value, float) and value != value:
        return ""
    return value
