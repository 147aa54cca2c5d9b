"""Finds the table in a CSV file as people save it."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from deap_mcgrp.formats.text.decoding import warn_of_guess
from deap_mcgrp.formats.text.sheet import MissingColumnError, Schema, Sheet
from deap_mcgrp.model.errors import InputError, warn_at

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = ",;\t| "
TITLE_LINES = 100
_LONGEST_CELL = 10_000_000  # a long street's shape passes the csv module's own limit
NO_HEADER = 0, False, 0
_HEAD = 20_000  # characters in which the header is sought


def find_header(text: str, schema: Schema) -> tuple[int, str] | None:
    """The line and the delimiter that give the most columns, and over half of the required."""
    best, most = None, NO_HEADER
    for line, content in enumerate(islice(io.StringIO(text[:_HEAD]), TITLE_LINES), 1):
        for delimiter in _DELIMITERS:
            if delimiter not in content and delimiter != ",":
                continue
            if (
                score := header_score(next(_reader([content], delimiter)), schema, delimiter)
            ) > most:
                best, most = (line, delimiter), score
    return best


def header_score(
    cells: Sequence[str], schema: Schema, delimiter: str = ","
) -> tuple[int, bool, int]:
    """How well a row does as the header. One with under half of the required columns scores 0."""
    found = schema.match(cells)
    required = len(found.keys() & schema.required)
    if not (required or schema.lacks(found)) and schema.required and len(found) > 1:
        required = 1  # a substitute stands for its only one
    if required < (len(schema.required) if delimiter == " " else len(schema.required) / 2):
        return NO_HEADER
    # A title has spaces too, so those count for less.
    return required, delimiter != " " and len(found) > 1, len(found)


def no_header(source: object, schema: Schema, first_row: str) -> InputError:
    cause = f"no header names the columns {', '.join(schema.required or schema.optional)}"
    advice = f"; the first row is {first_row[:80]!r}"
    advice += ", and --columns takes other headings" * schema.takes_other_headings
    cause = cause + advice if first_row else "the file is empty"
    return MissingColumnError.at(str(source), None, cause)


def sheet_of_text(path: Path, text: str, schema: Schema) -> Sheet:
    found = find_header(text, schema)
    if not found:
        raise no_header(path, schema, text.strip().partition("\n")[0])
    warn_of_guess(path, text)
    first, delimiter = found
    lines = text.split("\n")[first - 1 :]
    if len(lines) > schema.most_rows + 2 and not any(line.count('"') % 2 for line in lines):
        # Each row is one line then, and counting them is quicker than parsing them.
        blank = f'{delimiter} \t"'
        schema.check_length(str(path), sum(bool(line.strip(blank)) for line in lines) - 1)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    records = dict(islice(_records(path, lines, first, delimiter), schema.most_rows + 2))
    header = records.pop(first)
    schema.check_length(str(path), len(records))
    if header in records.values():  # as in joined files
        records = {line: row for line, row in records.items() if row != header}
    mark = "," if delimiter == ";" else "."
    sheet = Sheet(str(path), schema, header, first, list(records.values()), list(records), mark)
    _check_widths(sheet, delimiter, is_ended=text.endswith("\n"))
    return sheet


def _check_widths(sheet: Sheet, delimiter: str, is_ended: bool) -> None:
    header, widths = sheet.header, set(map(len, sheet.rows))
    named = max(at for at, heading in enumerate(header, 1) if heading.strip())
    if widths <= {named}:
        return
    # A decimal comma shifts the cells after it, even if the last of them is blank.
    most = max(len(header), min(widths)) if delimiter == "," else max(widths)
    for number, row in enumerate(sheet.rows):
        fact = f"{len(row)} cells under {named} headings"
        if len(row) > most or "".join(row[named:]).strip():
            hint = "; a decimal comma or a comma in a name needs quotes" * (delimiter == ",")
            raise sheet.error(number, fact + hint)
        if delimiter == " " and len(row) < named:
            raise sheet.error(number, f"{fact}, and spaces cannot show which is empty")
    if delimiter == "," and most > len(header):
        sheet.warn(0, "every row has more cells than the header; is there a decimal comma?")
    if len(sheet.rows[-1]) < named and not is_ended:
        sheet.warn(-1, "the last row is short and has no line end; check that it is not cut off")


def _records(
    path: Path, lines: list[str], first: int, delimiter: str
) -> Iterator[tuple[int, Sequence[str]]]:
    # Only a quote that is never closed takes in the added line.
    reader = _reader((line.rstrip(" ") + "\n" for line in [*lines, ""]), delimiter)
    line = first
    try:
        for row in map(tuple, reader):  # the garbage collector would scan lists again and again
            following = first + reader.line_num
            if following > line + 1:
                if reader.line_num > len(lines):
                    raise csv.Error("a quote is opened here and never closed")
                if any(cell.count(delimiter) > 1 for cell in row if "\n" in cell):
                    warn_at(path, line, "a quote joins this line to the next, so rows may be lost")
            if any(map(str.strip, row)):
                yield line, row
            line = following
    except csv.Error as error:
        raise InputError.at(path, line, error) from None


def _reader(lines: Iterable[str], delimiter: str) -> "Reader":
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
