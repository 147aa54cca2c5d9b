"""Carries what a planner has typed over to the nodes and points of a fresh conversion."""

from collections.abc import Container, Sequence

from deap_mcgrp.formats.instances.sites import MARKS
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.maps.updating import log as changes
from deap_mcgrp.maps.updating.edits import Edits, is_busy
from deap_mcgrp.maps.updating.log import Log

_PLACE = ("node", "lat", "lon", "x", "y")
_WATCHED = ("node", "name", "demand", "service_cost", "required", "stop_cost", *MARKS)


def merged_nodes(edits: Edits, fresh: Sequence[Row], nodes: Container[str], log: Log) -> list[Row]:
    """The `fresh` rows have the old names already. Only these `nodes` are on a street."""
    rows = [dict(row) for row in fresh]
    points = {row["id"]: row for row in rows if row["id"]}
    plain = {row["node"]: row for row in rows if not row["id"]}
    places = {row["node"]: _place(row) for row in rows}
    added = list(edits.added)
    for kept in edits.kept:
        written = kept.written
        row = points.pop(written["id"], None) if written["id"] else plain.pop(written["node"], None)
        if row is None and kept.row and written["id"]:
            log.add(changes.GONE, kept.row)
        elif row is None and kept.row:
            typed = kept.typed(written)
            added += [_place(kept.row) | typed] * any(typed.values())
        elif row and kept.row is None:
            log.add(changes.DELETED, row)
            row |= dict.fromkeys(row.keys() - {*_PLACE}, "")
        elif row:
            typed = kept.typed(row)
            for name in _WATCHED if written["id"] else ():
                if (before := written.get(name, "")) != row[name]:
                    change = changes.OVERRULED if name in typed else changes.CHANGED
                    log.add(change, row, name, typed.get(name, before), row[name])
            row |= typed | places.get(typed.get("node"), {})
    for row in points.values():
        log.add(changes.NEW, row)
    rows += (row | places.get(row["node"], {}) for row in added)
    for row in (row for row in rows if row["node"] not in nodes):
        if is_busy(row) or any(row[name] for name in row.keys() - {*_PLACE}):
            log.add(changes.LOST, row, "node", row["node"], "on no street")
    return [row for row in rows if row["node"] in nodes]


def _place(row: Row) -> Row:
    return {name: row[name] for name in _PLACE if name in row}
