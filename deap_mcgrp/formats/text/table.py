"""The CSV files that the product writes."""

import csv
import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.model.errors import InputError

_BOOLEANS = {str(value): value for value in (True, False)}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render_table(
    columns: Sequence[str], rows: Iterable[Mapping[str, object]], headings: Sequence[str] = ()
) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, headings or columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def read_table(path: Path) -> list[dict[str, str]]:
    return _parsed(path, read_text(path))[1]


class StoredTable(NamedTuple):
    columns: list[str]
    rows: list[dict[str, Any]]  # an empty cell is None


def read_stored_table(
    path: Path, numeric: Collection[str] = (), texts: Collection[str] = (), advice: str = ""
) -> StoredTable:
    """A table that we wrote. It must have the `numeric` columns, full of numbers, and the `texts`.

    Any other column holds numbers, or else booleans, if all of its cells are such.
    """
    text = read_text(path)
    # The last number of a table that ends in mid-line may be cut short.
    columns, rows = _parsed(path, text if text.endswith("\n") else "")
    if {*numeric, *texts} <= set(columns) and not any(None in row for row in rows):
        values = {name: _typed([row[name] for row in rows], name in texts) for name in columns}
        if all(type(value) in (int, float) for name in numeric for value in values[name]):
            typed = zip(*values.values(), strict=True)
            return StoredTable(list(values), [dict(zip(values, row, strict=True)) for row in typed])
    raise InputError.at(path, None, f"damaged: it is cut off, or lacks columns or numbers{advice}")


def _parsed(path: Path, text: str) -> tuple[list[str], list[dict[str, str]]]:
    reader = csv.DictReader(io.StringIO(text), restval="")
    try:
        return list(reader.fieldnames or ()), list(reader)
    except csv.Error as error:
        raise InputError.at(path, reader.line_num, error) from None


def _typed(cells: list[str], is_text: bool) -> list[Any]:
    for kind in () if is_text else (_number, _BOOLEANS.__getitem__):
        with suppress(KeyError, ValueError):
            return [kind(cell) if cell else None for cell in cells]
    return [cell or None for cell in cells]


def _number(word: str) -> float:
    return int(word) if word.isdecimal() else float(word)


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
