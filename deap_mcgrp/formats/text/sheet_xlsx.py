"""Finds a user's table in an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.decoding import MOST_BYTES, MOST_LINES
from deap_mcgrp.formats.text.sheet import Schema, Sheet, folded
from deap_mcgrp.formats.text.sheet_csv import NO_HEADER, TITLE_LINES, header_score, no_header
from deap_mcgrp.formats.text.sheet_frame import cell_text
from deap_mcgrp.model.errors import InputError, needing, warn_at

_MOST_UNPACKED = 5 * MOST_BYTES
_MOST_COLUMNS = 256
_DAY_ZERO, _FIRST_TRUE_DATE = datetime(1899, 12, 31), datetime(1900, 2, 28)
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)([0-9]+):\1([0-9]+)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\3\4") and b"xl/" in data


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path, self._data = path, data
        self._heads = self._guarded(self._read_heads)

    def has_sheet(self, name: str) -> bool:
        return name in map(folded, self._heads)

    def sheet(self, schema: Schema) -> Sheet:
        """From the worksheet named after the table, or else the first that has its header."""
        named = [title for title in self._heads if folded(title) == schema.what]
        found = []
        for title in named or self._heads:
            scores = [header_score(row, schema) for row in self._heads[title]]
            if max(scores, default=NO_HEADER) > NO_HEADER:
                found.append((title, 1 + scores.index(max(scores))))
        if not found:
            rows = (row for head in self._heads.values() for row in head if any(row))
            raise no_header(self._path, schema, ",".join(next(rows, ())))
        title, first = found[0]
        if len(found) > 1:
            cause = f"of {len(found)} worksheets with such a table, only {title!r} is read"
            warn_at(self._path, None, f"{cause}; name the right one {schema.what!r}")
        records = self._guarded(
            lambda: dict(islice(self._rows(title, first), schema.most_rows + 2))
        )
        header = records.pop(first)
        schema.check_length(str(self._path), len(records))
        # pandas merges the cells of an index that repeats. An amount must not count twice.
        labels = {at for name, at in schema.match(header).items() if name not in schema.numeric}
        for column, top, bottom in self._guarded(lambda: self._merged_down(title)):
            if column in labels and column < len(records.get(top, ())):
                _fill_down(records, column, top, min(bottom, MOST_LINES))
        return Sheet(str(self._path), schema, header, first, list(records.values()), list(records))

    def grid(self, name: str) -> dict[int, tuple[str, ...]]:
        """The rows by line of the worksheet of this name, or else of the first."""
        title = min(self._heads, key=lambda title: folded(title) != name, default="")
        rows: dict[int, tuple[str, ...]] = self._guarded(lambda: dict(self._rows(title, 1, None)))
        return rows

    def _open(self, data_only: bool) -> Any:
        with needing("reading .xlsx", "xlsx"):
            import openpyxl
        source = io.BytesIO(self._data)
        return closing(openpyxl.load_workbook(source, read_only=True, data_only=data_only))

    def _read_heads(self) -> dict[str, list[tuple[str, ...]]]:
        parts = zipfile.ZipFile(io.BytesIO(self._data)).infolist()
        if sum(part.file_size for part in parts) > _MOST_UNPACKED:
            cause = f"larger than the limit of {_MOST_UNPACKED // 10**6} MB when unpacked"
            raise InputError.at(self._path, None, cause)
        with self._open(data_only=True) as book:
            return {
                sheet.title: list(map(_texts, islice(_cells(sheet), TITLE_LINES)))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }

    def _rows(
        self, title: str, first: int, width: int | None = _MOST_COLUMNS
    ) -> Iterator[tuple[int, tuple[str, ...]]]:
        with self._open(data_only=True) as values, self._open(data_only=False) as formulas:
            rows = zip(_cells(values[title], width), _cells(formulas[title], width), strict=True)
            for line, (row, written) in islice(enumerate(rows, 1), first - 1, MOST_LINES):
                for cell, source in zip(row, written, strict=True):
                    # A formula whose result is empty text has the type of text.
                    if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                        cause = f"the formula in {source.coordinate} has no stored result"
                        advice = "open the workbook in a spreadsheet program, and save it"
                        raise InputError.at(self._path, line, f"{cause}; {advice}")
                if any(map(str.strip, texts := _texts(row))):
                    yield line, texts

    def _merged_down(self, title: str) -> list[tuple[int, int, int]]:
        """Each range's column from 0, and its first and last line. Streaming does not give them."""
        with self._open(data_only=True) as book, book[title]._get_source() as part:
            from openpyxl.utils import column_index_from_string as index

            ranges = _MERGED_DOWN.findall(part.read())
        return [(index(name.decode()) - 1, int(top), int(bottom)) for name, top, bottom in ranges]

    def _guarded(self, read: Any) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and other parts that we do not read
                return read()
        except (InputError, MemoryError):
            raise
        except Exception as error:  # openpyxl passes on whatever a damaged part makes it meet
            raise InputError.at(self._path, None, f"a damaged workbook: {error}") from None


def _fill_down(records: dict[int, tuple[str, ...]], column: int, top: int, bottom: int) -> None:
    for line in filter(records.__contains__, range(top + 1, bottom + 1)):
        before, after = (records[line] + ("",) * column)[:column], records[line][column + 1 :]
        records[line] = (*before, records[top][column], *after)


def _cells(sheet: Any, width: int | None = _MOST_COLUMNS) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too few rows
    return (row[:width] for row in sheet.iter_rows())


def _texts(row: tuple[Any, ...]) -> tuple[str, ...]:
    return tuple("" if cell.value is None else cell_text(_value(cell)) for cell in row)


def _value(cell: Any) -> object:
    """A time of 24:00 or more is a date in 1900, unless its format is [h]:mm."""
    if isinstance(cell.value, datetime) and cell.value < _FIRST_TRUE_DATE:
        return cell.value - _DAY_ZERO
    return cell.value
