"""What NEARP and CARPLIB files share: `key: value` headers, then rows that the headers count."""

import re
import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from deap_mcgrp.model.errors import InputError, InputWarning
from deap_mcgrp.model.instance import Instance, Link, Node, Task, TaskError

_WHOLE_NUMBER = re.compile(r"([-+]?[0-9]{1,30})(\.0+)?")
_HEADER = re.compile(r"\s*([^:]+?)\s*:\s*(.*?)\s*")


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
        keys = {_folded(key): key for key in self.keys}
        for line, content in enumerate(self.text.split("\n"), 1):
            header = _HEADER.fullmatch(content) if ":" in content else None
            key = keys.get(_folded(header[1])) if header else None
            if header is None or key is None:
                if content.strip():
                    self.rows.append((line, content.strip()))
            elif key not in self._headers:
                self._headers[key] = line, header[2]
            elif key == next(iter(self.keys)):
                self._warn(line, "a second instance starts here; only the first is read")
                return
            else:
                raise self.error(line, f"'{key}' is given twice")

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError.at(self.path, line, cause)

    def number(self, line: int, word: str, what: str, least: int = 0) -> int:
        match = _WHOLE_NUMBER.fullmatch(word)
        if not match:
            raise self.error(line, f"{what} must be a whole number, not {word!r}")
        if int(match[1]) < least:
            raise self.error(line, f"{what} is negative: {word}")
        return int(match[1])

    def header(self, key: str, default: int | None = None, least: int = 0) -> int:
        if key in self._headers:
            return self.number(*self._headers[key], f"'{key}'", least)
        if default is None:
            raise self.error(None, f"the '{key}' line is missing; is the file cut off?")
        return default

    def line_of(self, key: str) -> int:
        return self._headers[key][0]

    def node(self, line: int, word: str, what: str) -> int:
        node, nodes = self.number(line, word, f"a node of {what}"), self.header(self.nodes_key)
        if not 1 <= node <= nodes:
            raise self.error(line, f"{what} names unknown node {node}; nodes are 1 to {nodes}")
        return node

    def add_task(self, line: int, task: Task) -> None:
        self.tasks.append(task)
        self._task_lines.append(line)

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
            self._warn(last_row, "the last row has no line end; check that it is not cut off")

    def instance(
        self,
        depot_key: str,
        capacity_key: str,
        vehicles: int | None,
        coordinates: Mapping[Node, tuple[float, float]],
    ) -> Instance:
        capacity = self.header(capacity_key)
        self.header(depot_key)
        depot = self.node(*self._headers[depot_key], "the depot")
        links, tasks = tuple(self.links), tuple(self.tasks)
        try:
            # The name in the file is not trusted: one public file has its sibling's.
            return Instance(self.path.stem, depot, capacity, vehicles, links, tasks, coordinates)
        except InputError as error:
            index = error.index if isinstance(error, TaskError) else None
            raise self.error(None if index is None else self._task_lines[index], error) from None

    def _is_last(self, line: int) -> bool:
        return line == self.text.rstrip().count("\n") + 1

    def _warn(self, line: int, cause: str) -> None:
        warnings.warn(f"{self.path}:{line}: {cause}", InputWarning, stacklevel=2)


def _folded(key: str) -> str:
    return "".join(key.split()).casefold()
