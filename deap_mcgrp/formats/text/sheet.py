"""A user's table, from a CSV file or a DataFrame: typed columns, and errors that name the row."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

from deap_mcgrp.formats.text.numerals import Numeral, numeral
from deap_mcgrp.formats.text.table import unescaped
from deap_mcgrp.model.amounts.quantities import clock_seconds, is_known, scaled, time_in
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.amounts.yes_no import TABLE_WORDS
from deap_mcgrp.model.errors import InputError, suggestion, warn_at

T = TypeVar("T")

_DEGREES = ("lat", "lon")  # which never run into thousands
_NAMES_SHOWN = 10
NOTHING = frozenset(("", "na", "n/a", "nan", "null", "none", "-", "\\n"))
# What a failed formula leaves, also in German, French, Spanish, Italian and Dutch.
_FAILED = re.compile(r"#(N/[ABD]|NV|[¡¿]?[A-ZÉ/0]{3,12}[!?])|Err:5[0-9]{2}")
_REMARKS = ("note", "ref", "junction", "side", "mode")  # for which no table is refused
_FREE_TEXT = ("name", "credit", *_REMARKS)  # in which that does no harm
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]{1,12})[)\]]")
_ANGLES = ("deg", "degrees", "°")
_CLOSE_ENOUGH = 0.8  # for a heading to be taken for a misspelling
CODES = ("forward", "backward")  # what --columns gives for these are values of oneway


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
    unread: Collection[str] = ()  # headings that are expected, and passed over without a word

    @property
    def takes_other_headings(self) -> bool:
        """Whether --columns reaches this table."""
        return self.what in ("streets", "nodes", "lines", "points")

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
            things = self.what if self.what.endswith("s") else f"rows of the {self.what}"
            cause = f"more than the limit of {self.most_rows} {things}"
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
        self._warned: set[str] = set()  # the columns whose numbers could be read in another way
        self._columns: dict[str, list[str]] = {}
        self._factors: dict[str, Fraction] = {}
        self._cost_units: dict[str, str] = {}  # of the columns that may hold h:mm
        self._parsed: dict[str, dict[str, Numeral]] = {}
        self._consulted: set[int] = set()  # columns that have no name of ours, but were used
        self.readings: dict[str, str] = {}  # how a column's values are understood, for the user
        for name in self.schema.lacks(self._positions):
            among = ", ".join(map(repr, islice(filter(None, self.header), _NAMES_SHOWN)))
            advice = f"; name it with --columns {name}=..." * self.schema.takes_other_headings
            cause = f"there is no {name!r} column among {among}{advice}"
            raise MissingColumnError.at(self.source, self.header_line, cause)
        exact, headings = [cell.strip() for cell in self.header], list(map(folded, self.header))
        for name, at in self._positions.items():
            is_meant = exact[at] in (name, self.schema.chosen.get(name))
            has_twin = exact.count(exact[at]) > 1 or (
                headings.count(headings[at]) > 1 and not is_meant
            )
            if has_twin and name not in _REMARKS:
                cause = f"two columns are named {name!r}"
                raise InputError.at(self.source, self.header_line, cause)
        self._take_row_of_units()

    def _take_row_of_units(self) -> None:
        """One under the headings counts as their brackets."""
        cells = {at: cell.strip() for at, cell in enumerate(self.rows[0] if self.rows else ())}
        cells = {at: cell for at, cell in cells.items() if cell.casefold() not in NOTHING}
        numeric = [at for name, at in self._positions.items() if name in self.schema.numeric]
        labels = {at for name, at in self._positions.items() if name in self.schema.required}
        units = {at: cells[at].strip("()[]") for at in numeric if at in cells}
        if (
            any(is_known(unit) or unit.casefold() in _ANGLES for unit in units.values())
            and all(len(unit) <= 12 and not re.match(r"[-+.,0-9]", unit) for unit in units.values())
            and all(_IN_BRACKETS.fullmatch(cells[at]) for at in labels & cells.keys() - {*numeric})
        ):
            self.warn(0, "this row is taken for the units of the columns")
            self.header = [
                f"{heading.strip()} ({units[at]})" if at in units else heading
                for at, heading in enumerate(self.header)
            ]
            self.rows, self.lines = self.rows[1:], self.lines[1:]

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
        if (at := self._find(heading)) is not None:
            self._positions[name] = at
            self._columns.pop(name, None)
        return at is not None

    def under(self, heading: str) -> list[str] | None:
        """The texts of the column that the user means by this heading, or by our name for it."""
        if (at := self._find(heading)) is None:
            return self.texts(heading) if heading in self else None
        self._consulted.add(at)
        return [plain_text(unescaped(cell)) for cell in self._column(at)]

    def spare_columns(self) -> dict[str, Counter[str]]:
        """Those that nothing reads, by heading: how often each value occurs."""
        return {heading: Counter(self._column(at)) for at, heading in self._spare().items()}

    def _spare(self) -> dict[int, str]:
        used, unread = {*self._positions.values(), *self._consulted}, self.schema.unread
        headings = ((at, cell.strip()) for at, cell in enumerate(self.header) if at not in used)
        return {
            at: heading for at, heading in headings if folded(heading) and heading not in unread
        }

    def _find(self, heading: str) -> int | None:
        for spelling in str.strip, folded:
            if (word := spelling(heading)) and word in (words := list(map(spelling, self.header))):
                return words.index(word)
        return None

    def scale(self, name: str, factor: Fraction, unit: str = "") -> None:
        """Its numbers are to be read in another unit. If that is given, its heading says so."""
        self._factors[name] = factor
        if unit:
            own = self._positions[name]
            self.header = [
                f"{name} ({unit})" if at == own else x for at, x in enumerate(self.header)
            ]

    def count_in(self, name: str, unit: str) -> None:
        """It holds costs. Where their unit is a time, a cell may be h:mm."""
        self._cost_units[name] = unit

    def keep(self, rows: Sequence[int]) -> None:
        self.rows, self.lines = [self.rows[at] for at in rows], [self.lines[at] for at in rows]
        self._columns, self._parsed = {}, {}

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

    def remarks(self, name: str) -> list[str]:
        """Texts, without the words that programs write for none."""
        return ["" if text.casefold() in NOTHING else text for text in self.texts(name)]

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

    def numbers_or_words(
        self, name: str, words: Mapping[str, T], signed: bool = False
    ) -> list[Amount | T]:
        """A cell may also be one of these `words`, in any case."""
        cells = self._cells(name)
        self._columns[name] = ["0" if cell.casefold() in words else cell for cell in cells]
        self._parsed.pop(name, None)
        pairs = zip(cells, self.numbers(name, signed), strict=True)
        self._columns[name] = cells
        self._parsed.pop(name, None)
        return [words.get(cell.casefold(), number or 0) for cell, number in pairs]

    def _value(self, name: str, cell: str, number: Numeral, signed: bool) -> Amount | None:
        if cell.casefold() in NOTHING and name not in self.schema.required:
            return None
        if not cell:
            raise ValueError("is empty")
        if (
            ":" in cell
            and name in self._cost_units
            and (seconds := clock_seconds(cell)) is not None
        ):
            return self._time(name, cell, seconds)
        mark = self._decimal_mark(name, cell) if number.is_ambiguous else None
        value = number.checked(cell, mark, least=-math.inf if signed else 0)
        return scaled(value, self._factors[name]) if name in self._factors else value

    def _time(self, name: str, cell: str, seconds: int) -> Amount:
        try:
            amount = time_in(self._cost_units[name], seconds)
        except ValueError as error:
            raise ValueError(f"{cell} {error}") from None
        is_doubtful = cell.count(":") == 1 and seconds >= 3600 and name != "max_route_cost"
        if is_doubtful and name not in self._warned:
            self._warned.add(name)
            cause = f"{name} {cell} is read as hours and minutes; 0:{cell:0>5} would be minutes"
            self.warn(self._cells(name).index(cell), cause)
        return amount

    def _decimal_mark(self, name: str, cell: str) -> str:
        """For 1.234 and 1,234. A wrong guess is out by a thousand, so it takes agreeing signs."""
        own = "." if "." in cell else ","
        marks = self._marks.get(name) or set().union(*self._marks.values())
        if name in _DEGREES or marks == {own} or (not marks and own == self.usual_mark):
            return own
        if marks == {self.usual_mark} or (not marks and own == ","):
            if name not in self._warned:
                self._warned.add(name)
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
            f"{self.heading(name)!r} for {name}{self.readings.get(name, '')}"
            for name in self._positions
            if folded(self.heading(name)) != folded(name) or name in self.readings
        ]
        if taken:
            self.warn(None, f"these columns are taken: {', '.join(taken)}")
        if unused := list(dict.fromkeys(self._spare().values())):
            sought = (name for name in self.schema.optional if name not in self.schema.chosen)
            absent = {folded(name): name for name in sought if name not in self}
            hints = (
                f"; did you mean {absent[close]!r} for {heading!r}?"
                for heading in unused
                for close in get_close_matches(folded(heading), absent, 1, _CLOSE_ENOUGH)
            )
            names = ", ".join(map(repr, unused))
            self.warn(None, f"these columns are ignored: {names}{next(hints, '')}")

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
            self._columns[name] = cells = self._column(at)
            for cell in filter(
                _FAILED.fullmatch, () if name in _FREE_TEXT else dict.fromkeys(cells)
            ):
                row = cells.index(cell)
                where = (
                    f"the cell {_letters(at)}{self.lines[row]}" if self.header_line else "a cell"
                )
                cause = f"{where}, under {self.heading(name)!r}, holds the error {cell}"
                raise self.error(row, f"{cause}; mend its formula, or type the value")
        return self._columns[name]

    def _column(self, at: int) -> list[str]:
        return [row[at].strip() if at < len(row) else "" for row in self.rows]


def _letters(at: int) -> str:
    """As a spreadsheet names the column."""
    return (_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def check_chosen(*sheets: Sheet) -> None:
    """Each heading that the user named must be in one of the tables."""
    for name, heading in sheets[0].schema.chosen.items():
        is_heading = heading and name not in CODES
        if is_heading and not any(folded(one.heading(name)) == folded(heading) for one in sheets):
            hint = suggestion(heading, (cell for one in sheets for cell in one.header))
            cause = f"there is no column {heading!r} to take for {name}{hint}"
            raise InputError.at(sheets[0].source, sheets[0].header_line, cause)
