"""The -where flags, which choose a layer's rows or a map's ways by their values."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

from deap_mcgrp.formats.instances.street_columns import listed, shown
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet, plain_text
from deap_mcgrp.model.errors import InputError, suggestion, warn_at


class Where(NamedTuple):
    column: str
    text: str  # its values, with commas between them
    is_negated: bool = False

    @classmethod
    def of(cls, given: str) -> Self:
        """Raises ValueError if it is not like COLUMN=A,B or COLUMN!=A,B."""
        if not (found := re.fullmatch(r"\s*([^=]+?)\s*(!?)==?(.*)", given, re.S)):
            raise ValueError(given)
        return cls(found[1], found[3].strip(), bool(found[2]))

    @property
    def values(self) -> list[str]:
        return [value.strip() for value in self.text.split(",")]


class Filter:
    """A row must pass each column that is named. For one column, the values add up."""

    def __init__(self, flag: str, conditions: Sequence[Where]) -> None:
        self.flag, self.conditions = flag, conditions
        self._seen = {where.column: Counter[str]() for where in conditions}
        self._keys: dict[tuple[str, bool], set[str]] = {}
        for where in conditions:  # the whole text too, since a value may hold a comma
            keys = self._keys.setdefault((where.column, where.is_negated), set())
            keys.update(map(_key, [where.text, *where.values]))

    def keeps(self, row: Mapping[str, str]) -> bool:
        for column, seen in self._seen.items():
            seen[row.get(column, "")] += 1
        return all(
            keys.isdisjoint(map(_key, listed(row.get(column, "")))) == is_negated
            for (column, is_negated), keys in self._keys.items()
        )

    def rows(self, sheet: Sheet) -> list[bool]:
        columns = {}
        for column in self._seen:
            if (cells := sheet.under(column)) is None:
                hint = suggestion(column, sheet.header)
                hint = hint or f"; it has {', '.join(map(repr, filter(None, sheet.header)))}"
                raise sheet.error(None, f"there is no column {column!r} for {self.flag}{hint}")
            columns[column] = cells
        rows = ({name: columns[name][row] for name in columns} for row in range(len(sheet)))
        kept = list(map(self.keeps, rows)) if columns else [True] * len(sheet)
        self.check(sheet.source)
        return kept

    def check(self, source: object) -> None:
        """After all rows. A value that none of them has is likely a slip."""
        for where in self.conditions:
            seen = self._seen[where.column]
            keys = {_key(word) for cell in seen for word in listed(cell)}
            absent = [value for value in where.values if _key(value) not in keys]
            if not absent or _key(where.text) in keys:
                continue
            cause = f"{self.flag}: nothing has {where.column}={absent[0]}; it holds {shown(seen)}"
            if len(absent) == len(where.values) and not where.is_negated:
                raise InputError.at(str(source), None, cause)
            warn_at(str(source), None, cause)

    def names_any(self, columns: Iterable[str]) -> bool:
        """Whether it lists the wanted values of one of these."""
        own = {where.column.casefold() for where in self.conditions if not where.is_negated}
        return not own.isdisjoint(column.casefold() for column in columns)


@lru_cache(maxsize=10_000)
def _key(cell: str) -> str:
    """Letter case does not count, and 1 is 1.0."""
    word = plain_text(cell).strip().casefold()
    number = numeral(word).with_point
    return "" if word in NOTHING else word if number is None else str(number)
