"""The CSV files that the product writes."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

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
    return _rows(path, read_text(path))


def whole_text(path: Path) -> str:
    """Empty if the table ends in mid-line, since its last number may be cut short."""
    text = read_text(path)
    return text if text.endswith("\n") else ""


def _rows(path: Path, text: str) -> list[dict[str, str]]:
    reader = csv.DictReader(io.StringIO(text), restval="")
    try:
        return list(reader)
    except csv.Error as error:
        raise InputError.at(path, reader.line_num, error) from None


def read_numbers(path: Path, filled: Sequence[str]) -> list[dict[str, Any]]:
    """A table of ours that holds only numbers. An empty cell is None, but for the `filled`."""
    table = _rows(path, whole_text(path))
    with suppress(AttributeError, KeyError, ValueError):
        rows = [{name: _number(word) for name, word in row.items()} for row in table]
        if rows and all(row[name] is not None for row in rows for name in filled):
            return rows
    raise InputError.at(path, None, "damaged; remove its folder, and that run is done again")


def _number(word: str) -> float | None:
    return int(word) if word.isdecimal() else float(word) if word else None


def unescaped(cell: str) -> str:
    """Takes off the apostrophe that `render_table` puts before what looks like a formula."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return ",".join(value)
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value  # or a spreadsheet would run it as a formula
    if isinstance(value, float) and value != value:
        return ""
    return value
