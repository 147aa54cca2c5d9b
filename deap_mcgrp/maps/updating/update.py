"""Converts a changed map, and merges what a planner has made of the town before into it."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.instances.town import table_in
from deap_mcgrp.formats.instances.turns import SEPARATOR
from deap_mcgrp.formats.text.decoding import read_bytes
from deap_mcgrp.maps.converting import convert
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.town_tables import DROPPED, Row, Tables
from deap_mcgrp.maps.updating import log as changes
from deap_mcgrp.maps.updating.cells import Table, Town, line_of, place_of
from deap_mcgrp.maps.updating.edits import (
    DRIVING,
    UNITS,
    WORK,
    depot_row,
    is_point,
    node_edits,
    street_edits,
)
from deap_mcgrp.maps.updating.log import UPDATES, Log
from deap_mcgrp.maps.updating.naming import kept_ids, kept_nodes
from deap_mcgrp.maps.updating.nodes import merged_nodes
from deap_mcgrp.maps.updating.record import RECORD, flags_of, read_record, render_record
from deap_mcgrp.maps.updating.streets import Streets
from deap_mcgrp.maps.updating.turns import Turns, is_possible, street_ids
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, counted
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.matching.by_shape import Outline, Plane, overlaps
from deap_mcgrp.model.matching.overlap import Overlap

_AGAIN = "give the flags that it was converted with"


class Update(NamedTuple):
    tables: Tables  # for the summary
    files: dict[str, str | bytes]
    log: Log


class OldTown:
    """Its folder is only read."""

    def __init__(self, folder: Path, request: Request) -> None:
        self._folder, self._request = folder, request
        self._town, self._record = Town.of_folder(folder), read_record(folder)
        self._written = self._record.town if self._record else None
        self._made = self._written or self._town
        self._streets = street_edits(self._town, self._written)
        self._nodes = node_edits(self._town, self._written, bool(request.points))
        rows = [
            row for town in (self._town, self._made) for table in town[:2] for row in table.rows
        ]
        self._ids = {row["id"] for row in rows if row.get("id")}
        self._ids.update(self._record.retired if self._record else ())
        self._node_names = {
            row[end] for row in rows for end in ("from", "to", "node") if end in row
        }
        self._check_flags()

    def updated(self, source: Path) -> Update:
        places, depot = self._made.places(), depot_row(self._made)
        tables = convert(
            source,
            self._request,
            set(places.values()),
            places.get(depot["node"]) if depot else None,
        )
        fresh, log = Town.of_texts(source, tables.files()), Log()
        self._check_units(fresh)
        found, node_names = self._rename(fresh, tables.is_geographic)
        streets = Streets(self._streets.kept, fresh.streets.rows, found, tables.is_geographic)
        town = self._merged(fresh, streets, log)
        self._warn_of_gaps(fresh, town, log)
        dropped = [
            row | {end: node_names.get(str(row.get(end)), row.get(end)) for end in ("from", "to")}
            for row in tables.dropped
        ]
        there = {row["id"] for table in fresh[:2] for row in table.rows}
        files: dict[str, str | bytes] = {
            **town.files(),
            DROPPED: tables._replace(dropped=dropped).files()[DROPPED],
            UPDATES: log.render(),
            RECORD: render_record(fresh.files(), self._request, self._ids - there),
        }
        if fleet := table_in(self._folder, "fleet"):
            files[fleet.name] = read_bytes(fleet)
        rows = ([defaultdict(str, row) for row in table.rows] for table in town)
        return Update(tables._replace(**dict(zip(town._fields, rows, strict=True))), files, log)  # type: ignore[arg-type]

    def _rename(self, fresh: Town, is_geographic: bool) -> tuple[list[Overlap], dict[str, str]]:
        """In place. It gives the overlaps of the streets, and the new names of the nodes."""
        kept, rows = self._streets.kept, fresh.streets.rows
        old = [_outline(one.written)._replace(id=(one.row or one.written)["id"]) for one in kept]
        new = list(map(_outline, rows))
        found = overlaps(old, new, is_geographic)
        if 4 * len({one.old for one in found}) < max(1, min(len(old), len(new))):
            cause = "hardly any of its streets lie where those of the map do"
            raise InputError.at(
                self._folder, None, f"{cause}; is it of another place, or without geometry?"
            )
        pairs = [(one.written, line) for one, line in zip(kept, old, strict=True)]
        plane = Plane(old, is_geographic)
        names = kept_nodes(pairs, list(zip(rows, new, strict=True)), found, plane, self._node_names)
        ids = dict(zip((one.id for one in new), kept_ids(old, new, found, self._ids), strict=True))
        points = [row for row in fresh.nodes.rows if row["id"]]
        before = [_outline(one.written) for one in self._nodes.kept if one.written["id"]]
        before, now = [one for one in before if one.line], list(map(_outline, points))
        own = kept_ids(before, now, overlaps(before, now, is_geographic), self._ids)
        ids |= zip((one.id for one in now), own, strict=True)
        for row in (row for table in fresh for row in table.rows):
            row |= {end: names[row[end]] for end in ("from", "via", "to", "node") if end in row}
            row |= {"id": ids[row["id"]]} if row.get("id") else {}
            row |= (
                {"streets": SEPARATOR.join(map(ids.__getitem__, street_ids(row)))}
                if "via" in row
                else {}
            )
        return found, names

    def _merged(self, fresh: Town, streets: Streets, log: Log) -> Town:
        added = self._streets.added
        rows = streets.merged(_ends([*fresh.streets.rows, *added]), log) + added
        for name in (name for name in UNITS if name in self._town.streets.headings):
            if (unit := _unit(self._town, name)) != _unit(self._made, name) or not self._record:
                rows = [row | {name: unit} for row in rows]
        by_id = {row["id"]: row for row in rows}
        heirs = {row["id"]: [row] for row in added}
        for at, own in streets.heirs.items():
            kept, ids = self._streets.kept[at], (fresh.streets.rows[one.new]["id"] for one in own)
            heirs[(kept.row or kept.written)["id"]] = [by_id[key] for key in ids if key in by_id]
        written = self._written.turns.rows if self._written else None
        turns = Turns(self._town.streets.rows, heirs).merged(
            self._town.turns.rows, written, fresh.turns.rows, log
        )
        nodes = merged_nodes(self._nodes, fresh.nodes.rows, _ends(rows), log)
        merged = rows, nodes, [turn for turn in turns if is_possible(turn, by_id)]
        tables = zip(self._town, fresh, merged, strict=True)
        return Town(
            *(Table(old.headings | new.headings | old.headings, own) for old, new, own in tables)
        )

    def _check_flags(self) -> None:
        points = [row for row in self._made.nodes.rows if is_point(row)]
        if self._record and points and not self._request.points:
            raise InputError.at(self._folder, None, f"it has points of --points; {_AGAIN}")
        before, now = self._record.flags if self._record else {}, flags_of(self._request)
        if self._record and (
            flags := [flag for flag in before | now if before.get(flag) != now.get(flag)]
        ):
            warn_at(self._folder, None, f"it was converted with other flags: {', '.join(flags)}")

    def _check_units(self, fresh: Town) -> None:
        """Typed costs would be mixed with others of another kind."""
        before, now = (_unit(town, "cost_unit") for town in (self._made, fresh))
        if {before, now} == {METRES, SECONDS}:
            cause = f"its costs are in {before}, but these would be in {now}"
            raise InputError.at(self._folder, None, f"{cause}; {_AGAIN}")

    def _warn_of_gaps(self, fresh: Town, town: Town, log: Log) -> None:
        if not self._record and (count := sum(one.change == changes.OVERRULED for one in log)):
            cause = f"it has no {RECORD}, so {counted(count, 'value')} that differ from the map's"
            warn_at(self._folder, None, f"{cause} are taken for yours; {UPDATES} lists them")
        made = {row["id"]: row for row in fresh.streets.rows}
        served = [
            (row, made[row["id"]])
            for row in town.streets.rows
            if row.get("required") == "yes" and row["id"] in made
        ]
        new = {one.id for one in log if one.change == changes.NEW} & {
            row["id"] for row, _ in served
        }
        for name in (*WORK, *DRIVING) if new else ():
            if 2 * sum(row[name] != own[name] for row, own in served) > len(served):
                cause = f"most streets have your own {name}, but {counted(len(new), 'new one')}"
                warn_at(self._folder, None, f"{cause} only the map's; type yours in")
        if lost := [one for one in log if one.change == changes.LOST]:
            if not (self._record or self._request.points) and any(
                one.column == "node" and not one.id.startswith("node ") for one in lost
            ):
                raise InputError.at(
                    self._folder,
                    None,
                    f"it has points that are on no street now; if they are of --points, {_AGAIN}",
                )
            warn_at(
                self._folder,
                None,
                f"{counted(len(lost), 'value')} that you typed could NOT BE KEPT; see {UPDATES}",
            )


def _outline(row: Row) -> Outline:
    places = line_of(row) if "from" in row else filter(None, [place_of(row)])
    return Outline.of(row["id"], row.get("name", ""), places, row.get("oneway") == "yes")


def _ends(streets: Iterable[Row]) -> set[str]:
    return {row[end] for row in streets for end in ("from", "to")}


def _unit(town: Town, name: str) -> str:
    return next(filter(None, (row.get(name) for row in town.streets.rows)), "")
