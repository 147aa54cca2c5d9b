"""A user's table, from a CSV file or a DataFrame: typed columns, and errors that name the row."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

from deap_mcgrp.formats.text.numerals import Numeral, numeral
from deap_mcgrp.formats.text.table import unescaped
from deap_mcgrp.model.errors import InputError, suggestion, warn_at
from deap_mcgrp.model.quantities import scaled
from deap_mcgrp.model.units import Amount
from deap_mcgrp.model.yes_no import TABLE_WORDS

T = TypeVar("T")

_DEGREES = ("lat", "lon")  # which never run into thousands
_NAMES_SHOWN = 10
NOTHING = frozenset(("", "na", "n/a", "nan", "null", "none", "-", "\\n"))


class MissingColumnError(InputError):
    """A table lacks a column that it needs, or the whole header."""


class Schema(NamedTuple):
    """Columns by our name for them, each with the other names that it may have."""

    what: str
    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]
    numeric: Collection[str]
    most_rows: int
    substitutes: Mapping[str, str] = {}  # an optional column that can stand in for a required one
    chosen: Mapping[str, str] = {}  # the user's own headings. A blank one means no column

    @property
    def takes_other_headings(self) -> bool:
        """Whether --columns reaches this table."""
        return self.what in ("streets", "nodes", "lines")

    @property
    def names(self) -> list[str]:
        return [*self.required, *self.optional]

    def match(self, header: Sequence[str]) -> dict[str, int]:
        """Each column's position. A heading serves one column only."""
        exact, headings = [cell.strip() for cell in header], list(map(folded, header))
        columns = {**self.required, **self.optional}
        found: dict[str, int] = {}

        def take(name: str, spellings: Sequence[str]) -> None:
            for word in spellings:
                if word in exact or (folded(word) and folded(word) in headings):
                    at = exact.index(word) if word in exact else headings.index(folded(word))
                    if name not in found and at not in found.values():
                        found[name] = at

        for name, heading in self.chosen.items():
            take(name, [heading] if heading and name in columns else [])
        for name, others in columns.items():
            take(name, [] if self.chosen.get(name) == "" else (name, *others))
        return found

    def lacks(self, found: Collection[str]) -> list[str]:
        return [
            name
            for name in self.required
            if name not in found and self.substitutes.get(name) not in found
        ]

    def check_length(self, source: str, rows: int) -> None:
        if rows > self.most_rows:
            cause = f"more than the limit of {self.most_rows} {self.what}"
            raise InputError.at(source, None, cause)


@lru_cache(maxsize=1000)
def folded(heading: str) -> str:
    """Without case, separators, or a unit in brackets."""
    return re.sub(r"[(\[][^()\[\]]*[)\]]\s*$|[\W_]", "", heading[:100]).casefold()


def plain_text(text: str) -> str:
    """Names that look the same are the same."""
    return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")


@dataclass
class Sheet:
    source: str
    schema: Schema
    header: Sequence[str]
    header_line: int | None
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    usual_mark: str = "."  # the decimal mark that the delimiter suggests

    def __post_init__(self) -> None:
        self._positions = self.schema.match(self.header)
        self._grouped: set[str] = set()  # the columns that were read with a thousands separator
        self._columns: dict[str, list[str]] = {}
        self._factors: dict[str, Fraction] = {}
        self._parsed: dict[str, dict[str, Numeral]] = {}
        for name in self.schema.lacks(self._positions):
            among = ", ".join(map(repr, islice(filter(None, self.header), _NAMES_SHOWN)))
            advice = f"; name it with --columns {name}=..." * self.schema.takes_other_headings
            cause = f"there is no {name!r} column among {among}{advice}"
            raise MissingColumnError.at(self.source, self.header_line, cause)
        exact, headings = [cell.strip() for cell in self.header], list(map(folded, self.header))
        for name, at in self._positions.items():
            is_meant = exact[at] in (name, self.schema.chosen.get(name))
            if exact.count(exact[at]) > 1 or (headings.count(headings[at]) > 1 and not is_meant):
                cause = f"two columns are named {name!r}"
                raise InputError.at(self.source, self.header_line, cause)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    def position(self, name: str) -> int:
        return self._positions[name]

    def heading(self, name: str) -> str:
        """As the user wrote it, or blank if there is no such column."""
        return self.header[self._positions[name]].strip() if name in self else ""

    def use(self, name: str, heading: str) -> bool:
        """Take the column under this heading for `name`, if there is one. Before it is read."""
        headings = list(map(folded, self.header))
        if is_there := folded(heading) in headings:
            self._positions[name] = headings.index(folded(heading))
        return is_there

    def scale(self, name: str, factor: Fraction) -> None:
        """Its numbers are to be read in another unit."""
        self._factors[name] = factor

    def drop_last_row(self) -> None:
        """Before any column is read."""
        self.rows, self.lines = self.rows[:-1], self.lines[:-1]

    def error(self, row: int | None, cause: object) -> InputError:
        return InputError.at(self.source, None if row is None else self.lines[row], cause)

    def warn(self, row: int | None, cause: str) -> None:
        warn_at(self.source, None if row is None else self.lines[row], cause)

    def texts(self, name: str, may_be_empty: bool = False) -> list[str]:
        """A column that is absent is blank."""
        texts = [
            cell if cell.isdigit() else plain_text(unescaped(cell)) for cell in self._cells(name)
        ]
        if name in self.schema.required and "" in texts and not may_be_empty:
            raise self.error(texts.index(""), f"{name} is empty")
        return texts

    def flags(self, name: str) -> list[bool | None]:
        cells = self._cells(name)
        meanings: dict[str, bool | None] = {}
        for cell in dict.fromkeys(cells):
            word, number = cell.casefold(), numeral(cell).value(self.usual_mark)
            if word in NOTHING:
                meanings[cell] = None
            elif word in TABLE_WORDS or number in (0, 1):
                meanings[cell] = TABLE_WORDS.get(word, number == 1)
            else:
                raise self.error(cells.index(cell), f"{name} must be yes or no, not {cell!r}")
        return [meanings[cell] for cell in cells]

    def numbers(self, name: str, signed: bool = False) -> list[Amount | None]:
        if name not in self:
            return [None] * len(self)
        cells, values = self._cells(name), {}
        for cell, number in self._numerals(name).items():
            try:
                values[cell] = self._value(name, cell, number, signed)
            except ValueError as error:
                raise self.error(cells.index(cell), f"{name} {error}") from None
        return [values[cell] for cell in cells]

    def numbers_or_words(self, name: str, words: Mapping[str, T]) -> list[Amount | T]:
        """A cell may also be one of these `words`, in any case."""
        cells = self._cells(name)
        self._columns[name] = ["0" if cell.casefold() in words else cell for cell in cells]
        pairs = zip(cells, self.numbers(name), strict=True)
        return [words.get(cell.casefold(), number or 0) for cell, number in pairs]

    def _value(self, name: str, cell: str, number: Numeral, signed: bool) -> Amount | None:
        if cell.casefold() in NOTHING and name not in self.schema.required:
            return None
        if not cell:
            raise ValueError("is empty")
        mark = self._decimal_mark(name, cell) if number.is_ambiguous else None
        value = number.checked(cell, mark, least=-math.inf if signed else 0)
        return scaled(value, self._factors[name]) if name in self._factors else value

    def _decimal_mark(self, name: str, cell: str) -> str:
        """For 1.234 and 1,234. A wrong guess is out by a thousand, so it takes agreeing signs."""
        own = "." if "." in cell else ","
        marks = self._marks[name] or set().union(*self._marks.values())
        if name in _DEGREES or marks == {own} or (not marks and own == self.usual_mark):
            return own
        if marks == {self.usual_mark} or (not marks and own == ","):
            if name not in self._grouped:
                self._grouped.add(name)
                value = numeral(cell).value(self.usual_mark)
                self.warn(self._cells(name).index(cell), f"{name} {cell!r} is read as {value}")
            return self.usual_mark
        point, comma = numeral(cell)
        raise ValueError(
            f"{cell!r} could mean {point} or {comma}; use one decimal mark throughout, "
            "and no thousands separator"
        )

    def tell_of_columns(self) -> None:
        """Which were taken under other names, and which are ignored."""
        taken = [
            f"{self.heading(name)!r} for {name}"
            for name in self._positions
            if folded(self.heading(name)) != folded(name)
        ]
        if taken:
            self.warn(None, f"these columns are taken: {', '.join(taken)}")
        used = set(self._positions.values())
        unused = {folded(h): h for at, h in enumerate(self.header) if folded(h) and at not in used}
        if unused:
            absent = [name for name in self.schema.optional if name not in self]
            hint = next(filter(None, (suggestion(word, absent) for word in unused)), "")
            names = ", ".join(map(repr, islice(unused.values(), _NAMES_SHOWN)))
            more = f" and {len(unused) - _NAMES_SHOWN} more" * (len(unused) > _NAMES_SHOWN)
            self.warn(None, f"these columns are ignored: {names}{more}{hint}")

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        return {
            name: {number.mark for number in self._numerals(name).values() if number.mark}
            for name in self.schema.numeric
        }

    def _numerals(self, name: str) -> dict[str, Numeral]:
        if name not in self._parsed:
            self._parsed[name] = {cell: numeral(cell) for cell in dict.fromkeys(self._cells(name))}
        return self._parsed[name]

    def _cells(self, name: str) -> list[str]:
        if (at := self._positions.get(name)) is None:
            return [""] * len(self.rows)
        if name not in self._columns:
            self._columns[name] = [row[at].strip() if at < len(row) else "" for row in self.rows]
        return self._columns[name]


def check_chosen(*sheets: Sheet) -> None:
    """Each heading that the user named must be in one of the tables."""
    for name, heading in sheets[0].schema.chosen.items():
        if heading and not any(folded(one.heading(name)) == folded(heading) for one in sheets):
            hint = suggestion(heading, (cell for one in sheets for cell in one.header))
            cause = f"there is no column {heading!r} to take for {name}{hint}"
            raise InputError.at(sheets[0].source, sheets[0].header_line, cause)
