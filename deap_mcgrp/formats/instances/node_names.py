"""The nodes that a table of streets names, and how other tables and flags find them."""

import re

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Sheet, plain_text
from deap_mcgrp.model.errors import suggestion
from deap_mcgrp.model.instances.limits import MOST, check_size
from deap_mcgrp.model.town.streets import Node

_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_NUMBER = re.compile(r"(?!0\d)-?\d+([.,]0+)?|\d([.,]\d+)?[eE]\+\d+")
_NO_NAME = re.compile(r"nan|n/a|null|-?inf", re.I)  # what a failed lookup leaves


class NodeNames:
    """If all are whole numbers, they are numbers. Otherwise they are text."""

    def __init__(self, streets: Sheet) -> None:
        self._sheet, self._ends = streets, (streets.texts("from"), streets.texts("to"))
        words = dict.fromkeys(self._ends[0] + self._ends[1])
        check_size("nodes", len(words), streets.source)
        odd = {word: _number(word) for word in words if not _PLAIN_NUMBER.fullmatch(word)}
        is_numbered = len(odd) < len(words) and None not in odd.values()
        self._nodes: dict[str, Node] = {word: word for word in words}
        if is_numbered:  # pandas writes 7.0 for 7 in a column that has a gap
            self._nodes = {word: odd[word] or 0 if word in odd else int(word) for word in words}
        self._by_number = {
            number: self._nodes[w] for w, number in odd.items() if number is not None
        }
        if not is_numbered:
            self._warn_of_doubts(list(odd), len(odd) < len(words) / 2)

    def __len__(self) -> int:
        return len(set(self._nodes.values()))

    def __getitem__(self, word: str) -> Node:
        return self._nodes[word]

    def find(self, word: str) -> Node | None:
        if word in self._nodes or (number := _number(word)) is None:
            return self._nodes.get(word)
        return self._nodes.get(str(number), self._by_number.get(number))

    def find_given(self, given: object) -> Node | None:
        """What the user typed may differ in letter case too."""
        word = plain_text(str(given).strip())
        alike = [known for known in self._nodes if known.casefold() == word.casefold()]
        found = self.find(word)
        return self._nodes[alike[0]] if found is None and len(alike) == 1 else found

    def unknown(self, word: str) -> str:
        hint = suggestion(word, self._nodes) if len(self._nodes) <= MOST["tasks"] else ""
        place = "on no street" if self._sheet.schema.what == "streets" else "not in the matrix"
        return f"node {word!r} is {place}{hint}"

    def _warn_of_doubts(self, odd: list[str], are_few: bool) -> None:
        seen: dict[str, str] = {}
        for word in self._nodes:
            key = " ".join(word.casefold().removesuffix(".0").split())
            if seen.setdefault(key, word) != word:
                self._warn(word, f"{word!r} and {seen[key]!r} count as two different nodes")
                return
        for word in filter(_NO_NAME.fullmatch, odd if are_few else ()):
            self._warn(
                word, f"{word!r} is taken as the name of a node, though the others are numbers"
            )
            return

    def _warn(self, word: str, cause: str) -> None:
        self._sheet.warn(next(ends.index(word) for ends in self._ends if word in ends), cause)


def _number(word: str) -> int | None:
    """The whole number that it spells. 007 and 1E5 are names, and 1.000 could be either of two."""
    if not _NUMBER.fullmatch(word) or (number := numeral(word)).is_ambiguous:
        return None
    value = number.value()
    return value if isinstance(value, int) and _PLAIN_NUMBER.fullmatch(str(value)) else None
