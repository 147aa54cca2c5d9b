"""What NEARP and CARPLIB files share: `key: value` headers, then rows that the headers count."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.errors import InputError, TaskError, warn_at
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.limits import check_size
from deap_mcgrp.model.streets import Link, Node, Task
from deap_mcgrp.model.units import Amount

_MOST_LINES = 500_000
_PADDING = ", \t\N{NO-BREAK SPACE}"
_FROM_SPREADSHEETS = str.maketrans(';"', "  ")


@dataclass
class Listing:
    """Collects an instance line by line, and blames the right line for what is wrong."""

    path: Path
    text: str
    keys: Collection[str]  # the first is the instance's name
    nodes_key: str
    links: list[Link] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    rows: list[tuple[int, str]] = field(default_factory=list)
    _headers: dict[str, tuple[int, str]] = field(default_factory=dict)
    _task_lines: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.text.count("\n") > _MOST_LINES:
            raise self.error(None, f"longer than the limit of {_MOST_LINES} lines")
        keys = {_folded(key): key for key in self.keys}
        for line, content in enumerate(self.text.translate(_FROM_SPREADSHEETS).split("\n"), 1):
            label, colon, value = content.partition(":")
            key = keys.get(_folded(label)) if colon else None
            if key is None:
                if row := content.strip().rstrip(_PADDING):
                    self.rows.append((line, row))
            elif key not in self._headers:
                self._headers[key] = line, value.strip(_PADDING)
            elif key == next(iter(self.keys)):
                warn_at(self.path, line, "a second instance starts here; only the first is read")
                return
            else:
                raise self.error(line, f"'{key}' is given twice")

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError.at(self.path, line, cause)

    def amount(self, line: int, word: str, what: str, least: int = 0) -> Amount:
        number = numeral(word)
        if number.is_ambiguous:  # these formats have no decimals by custom, and no separators
            raise self.error(line, f"{what}, {word!r}, could mean {number[0]} or {number[1]}")
        try:
            return number.checked(word, least=least)
        except ValueError as error:
            raise self.error(line, f"{what} {error}") from None

    def number(self, line: int, word: str, what: str, least: int = 0) -> int:
        if not isinstance(value := self.amount(line, word, what, least), int):
            raise self.error(line, f"{what} must be a whole number, not {word!r}")
        return value

    def check_sizes(self, **keys: Sequence[str]) -> None:
        """Before the rows are parsed. `keys` are the headers that count the tasks or streets."""
        for what, own in {"nodes": [self.nodes_key], **keys}.items():
            line = min((self.line_of(key) for key in own if key in self._headers), default=None)
            check_size(what, sum(self.header(key, default=0) for key in own), self.path, line)

    @cached_property
    def _node_count(self) -> int:
        return self.header(self.nodes_key)

    def header(self, key: str, default: int | None = None, least: int = 0) -> int:
        if key not in self._headers and default is not None:
            return default
        return self.number(*self._stated(key), f"'{key}'", least)

    def line_of(self, key: str) -> int:
        return self._headers[key][0]

    def node(self, line: int, word: str, what: str) -> int:
        node, nodes = self.number(line, word, f"a node of {what}"), self._node_count
        if not 1 <= node <= nodes:
            raise self.error(line, f"{what} names unknown node {node}; nodes are 1 to {nodes}")
        return node

    def add_task(self, line: int, task: Task) -> None:
        self.tasks.append(task)
        self._task_lines.append(line)
        check_size("tasks", len(self.tasks), self.path, line)

    def bad_row(self, line: int, cause: str) -> InputError:
        return self.error(line, cause + ("; is the file cut off?" if self._is_last(line) else ""))

    def check_counts(self, found: Mapping[str, int], last_row: int) -> None:
        """Compare each header's count with the rows that were `found`."""
        for key, count in found.items():
            if (stated := self.header(key)) != count:
                cause = f"'{key}' says {stated}, but the file lists {count}"
                if count < stated:
                    cause += f"; is it cut off after line {last_row}?" if last_row else "; cut off?"
                raise self.error(self.line_of(key), cause)
        if last_row == self.text.count("\n") + 1:
            warn_at(
                self.path, last_row, "the last row has no line end; check that it is not cut off"
            )

    def instance(
        self,
        depot_key: str,
        capacity_key: str,
        vehicles: int | None,
        coordinates: Mapping[Node, tuple[float, float]],
    ) -> Instance:
        capacity = self.amount(*self._stated(capacity_key), f"'{capacity_key}'")
        depot = self.node(*self._stated(depot_key), "the depot")
        links, tasks = tuple(self.links), tuple(self.tasks)
        try:
            # The name in the file is not trusted: one public file has its sibling's.
            return Instance(self.path.stem, depot, capacity, vehicles, links, tasks, coordinates)
        except InputError as error:
            index = error.index if isinstance(error, TaskError) else None
            raise self.error(None if index is None else self._task_lines[index], error) from None

    def _stated(self, key: str) -> tuple[int, str]:
        if key not in self._headers:
            raise self.error(None, f"the '{key}' line is missing; is the file cut off?")
        return self._headers[key]

    def _is_last(self, line: int) -> bool:
        return line == self.text.rstrip().count("\n") + 1


def _folded(key: str) -> str:
    return "".join(key.split()).casefold()
