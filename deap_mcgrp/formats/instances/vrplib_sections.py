"""The specifications and the sections of a VRPLIB file, each with its line."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

from deap_mcgrp.formats.instances import point_sets
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.amounts.units import Amount

_SECTION = re.compile(r"(\w+)_SECTION\b[\s:,]*(.*)", re.I)
_SPECIFICATION = re.compile(r"([A-Za-z]\w*)\s*:\s*(.*)")


class Sections:
    """Whatever is not among the known `keys` and `names` is refused, since it may be a rule."""

    def __init__(
        self, path: Path, text: str, keys: Collection[str], names: Collection[str]
    ) -> None:
        self.listing = listing = Listing(path, text, {"": ()}, "DIMENSION")
        self.words: dict[str, str] = {}
        self.lines: dict[str, int] = {}  # of the sections' titles
        self.rows: dict[str, list[tuple[int, str]]] = {}
        rows = None
        for line, content in listing.rows:
            if content.upper() == "EOF":
                break
            if found := _SECTION.fullmatch(content):
                name = self._known(line, found[1].upper(), names, self.rows, "_SECTION")
                self.lines[name] = line
                rows = self.rows[name] = [(line, found[2])] if found[2] else []
            elif found := _SPECIFICATION.fullmatch(content):
                if found[1].upper() != "COMMENT":
                    key = self._known(line, found[1].upper(), keys, self.words)
                    listing.state(key, line, found[2])
                    self.words[key] = found[2].upper()
            elif rows is not None and not content.startswith("#"):
                rows.append((line, content))

    def word(self, key: str, known: Collection[str], default: str) -> str:
        if (word := self.words.get(key, default)) not in known:
            cause = f"{key} {word} cannot be planned; we know {', '.join(known)}"
            raise self.listing.error(self.listing.line_of(key), cause)
        return word

    def amount(self, key: str) -> Amount | None:
        if key not in self.words:
            return None
        return self.listing.figures(self.listing.line_of(key), self.words[key], [key])[0]

    def table(self, name: str, count: int, *what: str) -> dict[int, tuple[int, list[Amount]]]:
        """A line and its figures by number. It is empty if there is no such section."""
        rows = point_sets.numbered_rows(self.listing, self.rows.get(name, ()), what)
        if name in self.rows and len(rows) != count:
            doubt = "; is the file cut off?" * (len(rows) < count and name == [*self.rows][-1])
            cause = f"{name}_SECTION has {len(rows)} rows, not {count}{doubt}"
            raise self.listing.error(self.lines[name], cause)
        return rows

    def by_vehicle(self, name: str, count: int) -> Sequence[Amount | None]:
        """From a section, or else the one figure of a specification."""
        if name in self.rows:
            return [figures[0] for _, figures in self.table(name, count, name).values()]
        return [self.amount(name)] * count

    def lists(self, name: str, count: int, known: Collection[int]) -> list[frozenset[int] | None]:
        """For each vehicle some of the `known` nodes, or None if there is no such section."""
        if name not in self.rows:
            return [None] * count
        found, listing = {}, self.listing
        for line, content in self.rows[name]:
            vehicle, *nodes = (listing.number(line, word, "a number") for word in content.split())
            for node in (node for node in nodes if node not in known):
                raise listing.error(line, f"there is no node {node}")
            if not 0 < vehicle <= count or vehicle in found:
                raise listing.error(line, f"each row needs a vehicle of its own, not {vehicle}")
            found[vehicle] = frozenset(nodes)
        if len(found) < count:
            raise listing.error(
                self.lines[name], f"{name}_SECTION has {len(found)} rows, not {count}"
            )
        return [found[vehicle] for vehicle in sorted(found)]

    def _known(
        self, line: int, name: str, known: Collection[str], seen: Collection[str], suffix: str = ""
    ) -> str:
        if name not in known:
            raise self.listing.error(
                line, f"{name}{suffix} cannot be planned: we have no such rule"
            )
        if name in seen:
            raise self.listing.error(line, f"{name}{suffix} is given twice")
        return name
