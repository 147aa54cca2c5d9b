"""What a planner has done to a town since it was converted."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from deap_mcgrp.formats.instances.sites import MARKS
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.maps.updating.cells import Town, line_of, place_of
from deap_mcgrp.model.town.geometry import length

# These go by length, as further loads do.
WORK = ("demand", "service_cost", "service_time", "penalty")
DRIVING = ("cost", "reverse_cost", "time", "reverse_time")
UNITS = ("cost_unit", "demand_unit", "time_unit")
_NEVER_TYPED = ("id", "geometry", "lat", "lon", "x", "y", *UNITS)
_OF_THE_MAP = ("node", "from", "to", "highway", "credit", "ref", "junction", "side", "mode")
_ROUNDING = 0.15  # of a cost, and of a service cost that was worked out from it


class Kept(NamedTuple):
    """A row that `convert` wrote."""

    written: Row
    row: Row | None  # as the planner has it. None if it was deleted
    is_recorded: bool = True  # or else `written` is only a copy of it
    untouched: Container[str] = ()  # the columns that are known to be as made, even so

    @property
    def id(self) -> str:
        return str((self.row or {}).get("id") or self.written["id"])

    def typed(self, fresh: Row, growth: float = 1) -> Row:
        """The planner's own cells. The `fresh` row is of a street so many times as long."""
        return {
            name: value
            for name, value in (self.row or {}).items()
            if (name not in _NEVER_TYPED or (name == "id" and "node" in fresh and self.is_recorded))
            and name not in self.untouched
            and (
                value != self.written.get(name, "")
                or not (self.is_recorded or _seems_made(name, value, fresh.get(name, ""), growth))
            )
        }


def _seems_made(name: str, value: object, fresh: object, growth: float) -> bool:
    """Without a record, a cell that differs from the map's is nearly always the planner's."""
    if value in ("", fresh) or name in _OF_THE_MAP or (name, value) == ("oneway", "no"):
        return True
    if growth != 1 and isinstance(value, int | float) and isinstance(fresh, int | float):
        return math.isclose(
            value * growth, fresh, rel_tol=0.01, abs_tol=_ROUNDING * (name != "demand")
        )
    return False


def _untouched(row: Row, has_twin: bool, is_geographic: bool) -> Iterator[str]:
    """The map, or our rules for it, may have changed these. Nobody types a length to the mm."""
    metres, demand = length(line_of(row), is_geographic), row.get("demand") or 0
    is_whole, is_half = (math.isclose(demand, metres / sides, abs_tol=0.001) for sides in (1, 2))
    if has_twin or is_half:  # a kerb, which is one-way even if its street is not
        yield "oneway"
    if row.get("required") == "yes" and (is_whole or is_half):
        yield from ("demand", "required")


class Edits(NamedTuple):
    kept: list[Kept]
    added: list[Row]


def street_edits(town: Town, written: Town | None) -> Edits:
    rows = town.streets.rows
    if written is None:
        places = {row["node"]: place_of(row) for row in town.nodes.rows}
        made = [row for row in rows if line_of(row) and row.get("highway", True) and row["id"]]
        one_way = {line_of(row) for row in made if row.get("oneway") == "yes"}
        kept = []
        for row in made:
            first, *_, last = line = line_of(row)
            is_turned = first != last and places.get(row["from"]) == last
            ends = {"from": row["to"], "to": row["from"]} if is_turned else {}
            untouched = _untouched(row, {line, line[::-1]} <= one_way, "lat" in town.nodes.headings)
            kept.append(Kept(row | ends, row, False, {*untouched}))
        ids = {row["id"] for row in made}
        return Edits(kept, [row for row in rows if row["id"] not in ids])
    known = {row["id"] for row in written.streets.rows}
    by_id, strangers = {row["id"]: row for row in rows}, defaultdict(list)
    for row in (row for row in rows if row["id"] not in known):
        strangers[row["from"], row["to"]].append(row)

    def under_another_id(made: Row) -> Row | None:
        own = strangers.get((made["from"], made["to"]), [])
        return own.pop(0) if own and own[0].get("geometry") == made["geometry"] else None

    kept = [
        Kept(made, by_id.get(made["id"]) or under_another_id(made)) for made in written.streets.rows
    ]
    return Edits(kept, [row for own in strangers.values() for row in own])


def node_edits(town: Town, written: Town | None, has_points: bool) -> Edits:
    """A point goes by its id, and any other row by its node."""
    if written is None:
        kept = [Kept(_as_made(row, town, has_points), row, False) for row in town.nodes.rows]
        return Edits(kept, [])
    left = {row["id"]: row for row in written.nodes.rows if row["id"]}
    plain = {row["node"]: row for row in written.nodes.rows if not row["id"]}
    kept, added = [], []
    for row in town.nodes.rows:
        if made := left.pop(row.get("id"), None) or plain.pop(row["node"], None):
            kept.append(Kept(made, row))
        else:
            added.append(row)
    return Edits([*kept, *(Kept(made, None) for made in left.values())], added)


def _as_made(row: Row, town: Town, has_points: bool) -> Row:
    """A point of --points has an id, and says whether it is required."""
    if has_points and is_point(row):
        return row
    plain = {name: row[name] for name in ("node", "lat", "lon", "x", "y") if name in row}
    return plain | {"id": "", "depot": "yes" * (row is depot_row(town))}


def is_point(row: Row) -> bool:
    return bool(row.get("id") and row.get("required"))


def is_busy(row: Row) -> bool:
    return bool(row.get("demand") or row.get("required") == "yes" or any(map(row.get, MARKS)))


def depot_row(town: Town) -> Row | None:
    return next((row for row in town.nodes.rows if row.get("depot")), None)
