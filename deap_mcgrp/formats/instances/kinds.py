"""The columns that list kinds of vehicle: who may serve a task, and who may not drive a street."""

import re
from collections.abc import Collection, Sequence

from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.model.errors import suggestion

SEPARATOR = "; "

_NUMBER = re.compile(r"-?[0-9][0-9.,]*")
_ALL = ("all", "any", "*")
_NOBODY = ("no", "false", "f", "n", "0")


def holds_counts(sheet: Sheet) -> bool:
    """A table of streets may count its traffic under `vehicles`. The user is told."""
    cells = [cell for cell in sheet.texts("vehicles") if cell.casefold() not in NOTHING]
    if is_so := bool(cells) and all(map(_NUMBER.fullmatch, cells)):
        sheet.warn(None, "vehicles holds numbers and no kinds of the fleet, so it is NOT USED")
    return is_so


class KindNames:
    """`listed` are all that the fleet names. Those of which it has none are not `present`."""

    def __init__(self, listed: Sequence[str], present: Collection[str]) -> None:
        self._names = {name.casefold(): name for name in listed if name}
        self._present = present

    def read(self, sheet: Sheet, column: str) -> list[tuple[str, ...] | None]:
        """By row. A blank is None."""
        cells, are_numbered = sheet.texts(column), any(map(_NUMBER.fullmatch, self._names))
        if column == "vehicles" and not are_numbered and holds_counts(sheet):
            return [None] * len(cells)
        found = {x: self.in_row(sheet, cells.index(x), column) for x in dict.fromkeys(cells)}
        return [found[cell] for cell in cells]

    def in_row(self, sheet: Sheet, row: int, column: str) -> tuple[str, ...] | None:
        try:
            return self._of(sheet.texts(column)[row], column)
        except ValueError as error:
            raise sheet.error(row, error) from None

    def has(self, word: str) -> bool:
        return bool(self._find(word))

    def _of(self, cell: str, column: str) -> tuple[str, ...] | None:
        if (word := cell.casefold()) not in self._names:
            if word in NOTHING or word in (_ALL if column == "vehicles" else _NOBODY):
                return None
            if word in _ALL and self._names:
                return tuple(self._present)
        names = (name for part in re.split("[;|\n]", cell) for name in self._in(part, column))
        return tuple(name for name in names if name in self._present)

    def _in(self, part: str, column: str) -> list[str]:
        """A name may hold a comma or a space itself, and a spreadsheet may make 7 into 7.0."""
        for marks in "$^", ",", r"[,/\s]":
            words = [word.strip(" []'\"") for word in re.split(marks, part)]
            found = {word: self._find(word) for word in words if word}
            if all(found.values()):
                return list(found.values())
        words = [word.strip() for word in part.split(",")]
        unknown = next((word for word in words if word and not self._find(word)), part.strip())
        cause = f"{column} names {unknown!r}, but"
        if not self._names:
            raise ValueError(f"{cause} there is no table of the fleet; give one with --fleet")
        hint = (
            suggestion(unknown, self._names.values())
            or f"; it has {', '.join(self._names.values())}"
        )
        raise ValueError(f"{cause} the fleet has no such kind{hint}")

    def _find(self, word: str) -> str:
        word = word.casefold()
        return self._names.get(word) or self._names.get(re.sub(r"[.,]0+$", "", word), "")
