"""What benchmark files share: `key: value` headers, then rows that the headers count."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.instances.limits import check_size
from deap_mcgrp.model.town.fleet import Facility
from deap_mcgrp.model.town.streets import Link, Task
from deap_mcgrp.model.town.terms import Terms

_MOST_LINES = 500_000
_PADDING = ", \t\N{NO-BREAK SPACE}"
_FROM_SPREADSHEETS = str.maketrans(';"', "  ")
_FIGURES = re.compile(r"[0-9]\D+[0-9]+\D+[0-9]")


@dataclass
class Listing:
    """Collects an instance line by line, and blames the right line for what is wrong."""

    path: Path
    text: str
    keys: Mapping[str, Sequence[str]]  # with their other spellings. The first is the name's
    nodes_key: str
    first_node: int | None = 1  # None if any whole number may name a node
    rows: list[tuple[int, str]] = field(default_factory=list)
    _headers: dict[str, tuple[int, str]] = field(default_factory=dict)
    _spellings: dict[str, str] = field(default_factory=dict)  # as in this file
    _numbered: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        if self.text.count("\n") > _MOST_LINES:
            raise self.error(None, f"longer than the limit of {_MOST_LINES} lines")
        self.draft = Draft(self.path)
        keys = {_folded(word): (key, word) for key in self.keys for word in (key, *self.keys[key])}
        for line, content in enumerate(self.text.translate(_FROM_SPREADSHEETS).split("\n"), 1):
            label, colon, value = content.partition(":")
            key, spelling = keys.get(_folded(label), (None, "")) if colon else (None, "")
            if key is None:
                if row := content.strip().rstrip(_PADDING):
                    self.rows.append((line, row))
            elif key not in self._headers:
                self._headers[key], self._spellings[key] = (line, value.strip(_PADDING)), spelling
            elif key == next(iter(self.keys)):
                warn_at(self.path, line, "a second instance starts here; only the first is read")
                return
            else:
                raise self.error(line, f"'{spelling}' is given twice")

    def __contains__(self, key: str) -> bool:
        return key in self._headers

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError.at(self.path, line, cause)

    def amount(
        self, line: int, word: str, what: str, least: float = 0, mark: str | None = None
    ) -> Amount:
        """`mark` is the decimal mark, in a dialect that has decimals by custom."""
        number = numeral(word)
        if number.is_ambiguous and not mark:
            raise self.error(line, f"{what}, {word!r}, could mean {number[0]} or {number[1]}")
        try:
            return number.checked(word, mark, least)
        except ValueError as error:
            raise self.error(line, f"{what} {error}") from None

    def number(self, line: int, word: str, what: str, least: float = 0) -> int:
        if not isinstance(value := self.amount(line, word, what, least), int):
            raise self.error(line, f"{what} must be a whole number, not {word!r}")
        return value

    def check_sizes(self, **keys: Sequence[str]) -> None:
        """Before the rows are parsed. `keys` are the headers that count the tasks or streets."""
        for what, own in {"nodes": [self.nodes_key], **keys}.items():
            line = min((self.line_of(key) for key in own if key in self), default=None)
            check_size(what, sum(self.header(key, default=0) for key in own), self.path, line)

    @cached_property
    def _node_count(self) -> int:
        return self.header(self.nodes_key)

    def header(self, key: str, default: int | None = None, least: int = 0) -> int:
        if key not in self and default is not None:
            return default
        return self.number(*self._stated(key), self._quoted(key), least)

    def header_amount(self, key: str) -> Amount:
        return self.amount(*self._stated(key), self._quoted(key))

    def header_amounts(self, key: str, mark: str | None = None) -> list[Amount]:
        words = self._words(key)
        return [self.amount(self.line_of(key), word, self._quoted(key), 0, mark) for word in words]

    def state(self, key: str, line: int, word: str) -> None:
        """For a dialect whose headers are known by their position."""
        self._headers[key] = line, word

    def line_of(self, key: str) -> int:
        return self._headers[key][0]

    def node(self, line: int, word: str, what: str) -> int:
        first = self.first_node
        node = self.number(line, word, f"a node of {what}", -math.inf if first is None else 0)
        if first is not None and not first <= node <= self._node_count:
            known = f"nodes are {first} to {self._node_count}"
            raise self.error(line, f"{what} names unknown node {node}; {known}")
        return node

    def add_task(self, line: int, task: Task) -> None:
        self.draft.add_task(task, line)
        check_size("tasks", len(self.draft.tasks), self.path, line)

    def add_link(self, line: int, name: str, words: Sequence[str], two_way: bool) -> Link:
        """`words` are its two nodes and its cost."""
        start, end = (self.node(line, word, name) for word in words[:2])
        link = Link(name, start, end, self.amount(line, words[2], f"the cost of {name}"), two_way)
        self.draft.links.append(link)
        return link

    def add_street_task(self, line: int, link: Link, demand: str, serving: str) -> None:
        """`serving` includes driving it."""
        load = self.amount(line, demand, f"the demand of {link.id}")
        cost = self.amount(line, serving, f"the service cost of {link.id}")
        if cost < link.cost and not any(task.service_cost < 0 for task in self.draft.tasks):
            warn_at(self.path, line, f"{link.id} costs less to serve than to drive")
        self.add_task(line, Task(*link, load, round(cost - link.cost, 9)))

    def terms(
        self, line: int, takes: Amount | None, earliest: Amount | None, latest: Amount | None
    ) -> Terms:
        try:
            return Terms(service_time=takes, earliest=earliest, latest=latest)
        except InputError as error:
            raise self.error(line, error) from None

    def tips(self, sites_key: str, cost_key: str) -> tuple[Facility, ...]:
        """They have one cost, or one each."""
        line = self._stated(sites_key)[0]
        costs = self.header_amounts(cost_key) if cost_key in self else [0]
        nodes = [self.node(line, word, self._quoted(sites_key)) for word in self._words(sites_key)]
        if not nodes or len(costs) not in (1, len(nodes)):
            cause = f"it lists {len(nodes)} sites, and {self._quoted(cost_key)} {len(costs)} costs"
            raise self.error(line, cause)
        ends = {end for link in self.draft.links for end in link[1:3]}
        for node in (node for node in nodes if node not in ends):
            raise self.error(line, f"the tip at node {node} is on no street")
        return tuple(dict.fromkeys(map(Facility, nodes, costs * len(nodes))))

    def figures(self, line: int, content: str, what: Sequence[str]) -> list[Amount]:
        """A row of just these. Only coordinates may be negative. The decimal mark is a point."""
        if len(words := content.replace(",", " ").split()) != len(what):
            raise self.bad_row(line, f"expected {', '.join(what)}, not {len(words)} values")
        return [
            self.amount(line, word, name, -math.inf if name in ("x", "y") else 0, ".")
            for word, name in zip(words, what, strict=True)
        ]

    def next_name(self, kind: str) -> str:
        """For rows without ids: E, A, NrE or NrA, and a number in file order."""
        self._numbered[kind] += 1
        return f"{kind}{self._numbered[kind]}"

    def named(self, kind: str) -> int:
        return self._numbered[kind]

    def bad_row(self, line: int, cause: str) -> InputError:
        return self.error(line, cause + ("; is the file cut off?" if self._is_last(line) else ""))

    def check_counts(self, found: Mapping[str, int], last_row: int) -> None:
        """Compare each header's count with the rows that were `found`, the last at that line."""
        strange = [row for row in self.rows if _FIGURES.search(row[1]) and ":" not in row[1]]
        if not last_row and len(strange) > 1:
            line, row = strange[0]
            raise self.error(line, f"its rows are in a dialect that is not known: {row[:60]!r}")
        for key, count in found.items():
            if (stated := self.header(key)) != count:
                cause = f"{self._quoted(key)} says {stated}, but the file lists {count}"
                if count < stated and not any(
                    line > last_row for line, _ in self._headers.values()
                ):
                    cause += f"; is it cut off after line {last_row}?"
                raise self.error(self.line_of(key), cause)
        if last_row == self.text.count("\n") + 1:
            warn_at(
                self.path, last_row, "the last row has no line end; check that it is not cut off"
            )

    def finish(self, depot_key: str, capacity_key: str, **fields: Any) -> Draft:
        capacity = fields["capacity"] if "capacity" in fields else self.header_amount(capacity_key)
        depot = self.node(*self._stated(depot_key), "the depot")
        # The name in the file is not trusted: one public file has its sibling's.
        known = {"name": self.path.stem, "depot": depot, "capacity": capacity, "vehicles": None}
        self.draft.fields = known | fields
        return self.draft

    def _words(self, key: str) -> list[str]:
        return self._stated(key)[1].replace(",", " ").split()

    def _quoted(self, key: str) -> str:
        return f"'{self._spellings.get(key, key)}'"

    def _stated(self, key: str) -> tuple[int, str]:
        if key not in self:
            later = list(dropwhile(key.__ne__, self.keys))  # none, where their order is free
            doubt = "; is the file cut off?" * (bool(later) and not any(x in self for x in later))
            raise self.error(None, f"the '{self._likely_spelling(key)}' line is missing{doubt}")
        return self._headers[key]

    def _likely_spelling(self, key: str) -> str:
        """In the language of the file's other keys."""
        is_translated = any(own != word for own, word in self._spellings.items())
        return self.keys[key][0] if is_translated and self.keys.get(key) else key

    def _is_last(self, line: int) -> bool:
        return line == self.text.rstrip().count("\n") + 1


def _folded(key: str) -> str:
    return re.sub(r"[\s_-]", "", key).casefold()
