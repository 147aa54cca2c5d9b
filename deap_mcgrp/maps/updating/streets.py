"""Carries what a planner has typed over to the streets of a fresh conversion."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deap_mcgrp.formats.text.wkt import render_line
from deap_mcgrp.maps.passed_on import is_load
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.maps.updating import log as changes
from deap_mcgrp.maps.updating.cells import line_of
from deap_mcgrp.maps.updating.edits import DRIVING, WORK, Kept
from deap_mcgrp.maps.updating.log import Log
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.town.geometry import length

_WATCHED = ("name", "highway", "oneway", "required")


class _Parent(NamedTuple):
    kept: Kept
    overlap: Overlap
    typed: Row
    share: float  # of its work, which all that is left of it takes over


class StreetMerger:
    """It turns the `fresh` rows to be written from the same end as before."""

    def __init__(
        self, old: Sequence[Kept], fresh: list[Row], found: Sequence[Overlap], is_geographic: bool
    ) -> None:
        self._old, self._fresh = old, fresh
        self._heirs: dict[int, list[Overlap]] = defaultdict(list)
        for one in found:
            self._heirs[one.old].append(one)
        self._parents: dict[int, list[_Parent]] = defaultdict(list)
        turned = set()
        for one in sorted(found, key=lambda one: -one.of_new):
            kept, row = old[one.old], fresh[one.new]
            if one.is_reversed and row["oneway"] == "no" and not self._parents[one.new]:
                row |= _turned(row)
                turned.add(one.new)
            one = one._replace(is_reversed=one.is_reversed != (one.new in turned))
            growth = 1.0
            if row["geometry"] != kept.written["geometry"]:
                now, before = (length(line_of(own), is_geographic) for own in (row, kept.written))
                growth = now / before if before else 1
            share = one.of_old / sum(other.of_old for other in self._heirs[one.old])
            self._parents[one.new].append(_Parent(kept, one, kept.typed(row, growth), share))

    def heir_ids(self) -> Iterator[tuple[str, list[str]]]:
        for at, own in self._heirs.items():
            yield self._old[at].id, [self._fresh[one.new]["id"] for one in own]

    def merged(self, nodes: set[str], log: Log) -> list[Row]:
        """A street may be moved to any of these `nodes`."""
        for at, kept in enumerate(self._old):
            if kept.row and at not in self._heirs:
                log.add(changes.GONE, kept.written | kept.row)
        rows = []
        for at, fresh in enumerate(self._fresh):
            if not (parents := self._parents.get(at)):
                log.add(changes.NEW, fresh)
                rows.append(fresh)
            elif parents[0].kept.row is None:
                log.add(changes.DELETED, fresh)
            else:
                rows.append(self._merged(fresh, parents, nodes, log))
        return rows

    def _merged(self, fresh: Row, parents: list[_Parent], nodes: set[str], log: Log) -> Row:
        main, row = parents[0], dict(fresh)
        written = main.kept.written
        is_cut = len(self._heirs[main.overlap.old]) > 1
        is_whole, is_redrawn = (
            len(parents) == 1 and not is_cut,
            {*line_of(fresh)} != {*line_of(written)},
        )
        if is_redrawn or not is_whole:
            change = changes.REDRAWN if is_whole else changes.JOINED if parents[1:] else changes.CUT
            ids = " ".join(one.kept.id for one in parents)
            log.add(change, fresh, "id", ids, fresh["id"])
        if "oneway" in main.typed and fresh["oneway"] == "yes" and main.overlap.is_reversed:
            row |= _turned(row)
        for name in dict.fromkeys(name for one in parents for name in one.typed):
            if name not in ("from", "to"):
                row[name] = _value(name, fresh, parents, is_whole, log)
        if "from" in main.typed or "to" in main.typed:
            row |= _ends(row, main, is_whole, nodes, log)
        for name in (*_WATCHED, *(() if is_redrawn or not is_whole else (*WORK, *DRIVING[:2]))):
            before, now = written.get(name, ""), fresh.get(name, "")
            if name in written and before != now and name not in main.typed:
                log.add(changes.CHANGED, row, name, before, now)
            elif name in written and before != now and row[name] != now:
                log.add(changes.OVERRULED, row, name, row[name], now)
        if (
            main.overlap.is_reversed
            and row["oneway"] == written.get("oneway") == "yes"
            and is_whole
        ):
            log.add(changes.CHANGED, row, "direction", written["from"], row["from"])
        return row


def _value(name: str, fresh: Row, parents: list[_Parent], is_whole: bool, log: Log) -> object:
    """An amount is shared out by length, or added up. Of other cells, the longest part's wins."""
    own = [one for one in parents if name in one.typed]
    is_work = name in WORK or is_load(name)
    are_amounts = not any(isinstance(one.typed[name], str) for one in own)
    if not is_whole and (is_work or name in DRIVING) and are_amounts:
        total = sum(one.typed[name] * (one.share if is_work else one.overlap.of_old) for one in own)
        rest = sum(one.overlap.of_new for one in parents if name not in one.typed)
        return round(total + rest * (fresh.get(name) or 0), 3)
    value = own[0].typed[name]
    for one in (one for one in own if one.typed[name] != value):
        log.add(changes.LOST, fresh, name, one.typed[name], value)
    return value


def _ends(row: Row, parent: _Parent, is_whole: bool, nodes: set[str], log: Log) -> Row:
    """The planner has turned the street round, or joined it to another node."""
    written = parent.kept.written
    start, end = (parent.typed.get(name, written[name]) for name in ("from", "to"))
    if (end, start) == (written["from"], written["to"]):
        is_turned = parent.overlap.is_reversed and row["oneway"] == "yes"
        return {} if is_turned else {"from": row["to"], "to": row["from"]}
    if is_whole and {start, end} <= nodes:
        return {"from": start, "to": end, "geometry": (parent.kept.row or {}).get("geometry", "")}
    log.add(changes.LOST, row, "from and to", f"{start} {end}", f"{row['from']} {row['to']}")
    return {}


def _turned(row: Row) -> Row:
    turned = {"from": row["to"], "to": row["from"], "geometry": render_line(line_of(row)[::-1])}
    for name in ("cost", "time"):
        if (back := row.get(f"reverse_{name}", "")) != "":
            turned |= {name: back, f"reverse_{name}": row[name]}
    return turned
