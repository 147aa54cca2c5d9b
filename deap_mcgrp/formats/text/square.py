"""A square table of numbers, with the same labels as its headings and in its first column."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, dropwhile
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.formats.text.decoding import decode, read_bytes, warn_of_guess
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import NOTHING, plain_text
from deap_mcgrp.formats.text.sheet_frame import cell_text
from deap_mcgrp.formats.text.sheet_xlsx import Workbook, is_workbook
from deap_mcgrp.formats.text.table import unescaped
from deap_mcgrp.model.amounts.quantities import SECONDS, clock_seconds, first_few
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.matrix import MOST_NODES

_MOST_BYTES = 12 * MOST_NODES**2
_DECIMAL_COMMA = re.compile(r"[0-9],([0-9]{1,2}|[0-9]{4,})\b|;[0-9]+,[0-9]{3}\b")
_NO_WAY = NOTHING | {"inf", "infinity", "∞", "x"}


class Square(NamedTuple):
    source: str
    corner: str  # which may state a unit
    labels: list[str]  # blank for an array, whose rows have none
    lines: Sequence[int]
    cells: NDArray[np.float64]  # the columns are in the order of the rows. NaN is a blank

    def ordered(self, labels: list[str], lines: Sequence[int], source: str) -> NDArray[np.float64]:
        """Its cells in the order of another's labels."""
        if not self.labels and len(self.cells) != len(labels):
            cause = f"it has {len(self.cells)} rows, but {source} has {len(labels)}"
            raise InputError.at(self.source, None, cause)
        places = {label: at for at, label in enumerate(self.labels or labels)}
        for label, line in zip(labels, lines, strict=True):
            if label not in places:
                raise InputError.at(source, line, f"node {label!r} is not in {self.source}")
        order = [places[label] for label in labels]
        return self.cells[np.ix_(order, order)]


class _PackedRows(Mapping[int, list[str]]):
    """By line. A string for each cell would take ten times the memory."""

    def __init__(self, rows: Iterable[Iterable[str]], first: int) -> None:
        self._rows = dict(enumerate(map("\0".join, rows), first))

    def __getitem__(self, line: int) -> list[str]:
        return self._rows[line].split("\0")

    def __iter__(self) -> Iterator[int]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)


def read_square(source: Any, what: str, encoding: str | None = None) -> Square:
    """From a file, a DataFrame or an array."""
    if not isinstance(source, str | PathLike):
        return _of_frame(source, what) if hasattr(source, "columns") else _of_array(source, what)
    if is_workbook(data := read_bytes(path := Path(source), _MOST_BYTES)):
        return _of_rows(str(path), Workbook(path, data).grid(what), ".")
    warn_of_guess(path, text := decode(path, data, encoding))
    lines = text.split("\n")
    sample = next((line for line in reversed(lines) if line.strip()), "")
    delimiter = next((mark for mark in "\t;|," if mark in sample), " ")
    try:
        rows = _PackedRows(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1)
    except csv.Error as error:
        raise InputError.at(path, None, error) from None
    return _of_rows(
        str(path), rows, "," if delimiter != "," and _DECIMAL_COMMA.search(text) else "."
    )


def _of_array(array: Any, what: str) -> Square:
    try:
        cells = np.array(array, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"the {what} must be a path, a DataFrame or rows of numbers") from None
    if cells.ndim != 2 or len({*cells.shape}) > 1 or (cells < 0).any():
        raise InputError(f"the {what} must be square, with no negative number")
    return Square(f"the {what} array", "", [], range(1, len(cells) + 1), cells)


def _of_frame(frame: Any, what: str) -> Square:
    if frame.shape[1] == len(frame) + 1:  # its labels are in a column
        frame = frame.set_index(frame.columns[0])
    header = [str(frame.index.name or ""), *map(cell_text, frame.columns)]
    labelled = zip(frame.index, frame.to_numpy(), strict=True)
    rows = ([cell_text(label), *map(str, own.tolist())] for label, own in labelled)
    return _of_rows(f"the {what} DataFrame", _PackedRows(chain([header], rows), 0), ".")


def _of_rows(source: str, rows: Mapping[int, Any], mark: str) -> Square:
    filled = [line for line, row in rows.items() if any(map(str.strip, row))]
    lines = list(dropwhile(lambda line: not any(rows[line][1:]), filled))  # past a title
    if not lines:
        raise InputError.at(source, None, "it holds no table" if filled else "the file is empty")
    first, header, lines = lines[0], list(map(_label, rows[lines[0]])), lines[1:]
    while header and not header[-1]:
        header.pop()
    labels = [_label(rows[line][0]) for line in lines]
    if len(header) == len(labels) and {*header} == {*labels}:  # as R writes it, with no corner
        header.insert(0, "")
    if len(labels) > MOST_NODES:
        raise InputError.at(source, None, f"more than the limit of {MOST_NODES} nodes")
    columns = _columns(source, first, header[1:], dict(zip(lines, labels, strict=True)))
    cells, clocks = np.empty((len(labels), len(labels))), set[int]()
    for at, line in enumerate(lines):
        row = rows[line]
        own = [*row[1:], *[""] * len(labels) * isinstance(row, tuple)]
        if len(own) < len(labels) or "".join(own[len(labels) :]).strip():
            cause = f"{len(row) - 1} cells under {len(labels)} headings"
            raise InputError.at(
                source, line, cause + "; is the file cut off?" * (line == lines[-1])
            )
        try:
            cells[at] = _numbers(own[: len(labels)], mark)[columns]
        except ValueError as error:
            raise InputError.at(source, line, f"a way from {labels[at]} {error}") from None
        clocks.update([line] * any(":" in cell for cell in own[:2]))
    return Square(source, SECONDS if clocks else header[0], labels, lines, cells)


def _label(cell: str) -> str:
    return plain_text(unescaped(cell.strip())).removesuffix(".0")


def _columns(source: str, line: int, headings: list[str], labels: dict[int, str]) -> list[int]:
    """The position of each row's own column."""
    places, seen = {heading: at for at, heading in enumerate(headings)}, set[str]()
    if not places.keys() & labels.values():
        cause = "a matrix needs its nodes as headings, and again in a first column"
        raise InputError.at(source, line, cause)
    for own_line, label in labels.items():
        if label in seen or label not in places:
            fault = "has two rows" if label in seen else "has a row, but no column"
            raise InputError.at(source, own_line, f"node {label!r} {fault}")
        seen.add(label)
    if len(headings) > len(labels):
        spare = [one for at, one in enumerate(headings) if one not in seen or places[one] != at]
        raise InputError.at(source, line, f"these columns have no row: {first_few(spare)}")
    return [places[label] for label in labels.values()]


def _numbers(cells: list[str], mark: str) -> NDArray[np.float64]:
    with suppress(ValueError):
        if mark == "." and not ((found := np.array(cells, dtype=np.float64)) < 0).any():
            return found
    return np.array([_number(cell.strip(), mark) for cell in cells], dtype=np.float64)


def _number(cell: str, mark: str) -> float:
    if cell.casefold() in _NO_WAY:
        return np.nan
    seconds = clock_seconds(cell)
    return numeral(cell).checked(cell, mark) if seconds is None else seconds
