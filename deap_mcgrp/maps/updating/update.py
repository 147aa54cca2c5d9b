"""Converts a changed map, and merges what a planner has made of the town before into it."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.instances.town import table_in
from deap_mcgrp.formats.text.decoding import read_bytes
from deap_mcgrp.maps.converting import convert
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.town_tables import DROPPED, Tables
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.maps.updating import log as changes
from deap_mcgrp.maps.updating.cells import Town
from deap_mcgrp.maps.updating.edits import DRIVING, UNITS, WORK, depot_row, is_point
from deap_mcgrp.maps.updating.log import UPDATES, Log
from deap_mcgrp.maps.updating.nodes import merged_nodes
from deap_mcgrp.maps.updating.old_town import AGAIN, OldTown
from deap_mcgrp.maps.updating.record import RECORD, render_record
from deap_mcgrp.maps.updating.renaming import Renaming
from deap_mcgrp.maps.updating.streets import StreetMerger
from deap_mcgrp.maps.updating.turns import TurnMerger, is_possible
from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.errors import InputError, warn_at


class Update(NamedTuple):
    tables: Tables  # for the summary
    files: dict[str, str | bytes]
    log: Log


def update(source: Path, folder: Path, request: Request) -> Update:
    old, log = OldTown(folder, bool(request.points)), Log()
    fleet = None if request.fleet else table_in(folder, "fleet")
    if fleet and old.record and "--fleet" in old.record.flags:  # or its closures would be lost
        kinds = Travellers.of_fleet(fleet, request.encoding, request.traveller)
        request = request._replace(fleet=kinds)
    old.check_flags(request)
    places, depot = old.as_converted.places(), depot_row(old.as_converted) or {}
    tables = convert(source, request, set(places.values()), places.get(depot.get("node", "")))
    old.check_units(fresh := Town.of_texts(source, tables.files()))
    renaming = Renaming(old, fresh, tables.is_geographic)
    renaming.apply(fresh)
    for row in tables.dropped:
        row |= {end: renaming.nodes.get(str(row.get(end)), row.get(end)) for end in ("from", "to")}
    streets = StreetMerger(
        old.streets.kept, fresh.streets.rows, renaming.overlaps, tables.is_geographic
    )
    town = _merged(old, fresh, streets, log)
    if not request.points:
        _check_points(old, town)
    _warn_of_doubts(old, log)
    _warn_of_new_streets(folder, fresh, town, log)
    there = {row["id"] for row in (*fresh.streets.rows, *fresh.nodes.rows)}
    files: dict[str, str | bytes] = {
        **town.files(),
        DROPPED: tables.files()[DROPPED],
        UPDATES: log.render(),
        RECORD: render_record(fresh.files(), request, renaming.used - there),
    }
    if fleet:
        files[fleet.name] = read_bytes(fleet)
    merged = tables._replace(
        streets=town.streets.rows, nodes=town.nodes.rows, turns=town.turns.rows
    )
    return Update(merged, files, log)


def _merged(old: OldTown, fresh: Town, streets: StreetMerger, log: Log) -> Town:
    added = old.streets.added
    rows = streets.merged(
        {*fresh.streets.ends(), *old.town.streets._replace(rows=added).ends()}, log
    )
    table = old.town.streets.with_rows(rows + added, fresh.streets)
    for name in (name for name in UNITS if name in old.town.streets.headings):
        unit = old.town.streets.first(name)
        if not old.record or unit != old.as_converted.streets.first(name):
            for row in table.rows:
                row[name] = unit
    by_id = {row["id"]: row for row in table.rows}
    heirs = {row["id"]: [row] for row in added}
    heirs |= {key: [by_id[one] for one in own if one in by_id] for key, own in streets.heir_ids()}
    turns = TurnMerger(old.town.streets.rows, heirs).merged(
        old.town.turns.rows, old.written.turns.rows if old.written else None, fresh.turns.rows, log
    )
    nodes = merged_nodes(old.nodes, fresh.nodes.rows, {*table.ends()}, log)
    return Town(
        table,
        old.town.nodes.with_rows(nodes, fresh.nodes),
        old.town.turns.with_rows([turn for turn in turns if is_possible(turn, by_id)], fresh.turns),
    )


def _check_points(old: OldTown, town: Town) -> None:
    """Without a record, those of --points are told only by their nodes, which the map lacks."""
    kept = {row["id"] for row in town.nodes.rows}
    for row in () if old.record else filter(is_point, old.town.nodes.rows):
        if row["id"] not in kept:
            cause = f"its point {row['id']} would be on no street; if that is of --points, {AGAIN}"
            raise InputError.at(old.folder, None, cause)


def _warn_of_doubts(old: OldTown, log: Log) -> None:
    counts = Counter(entry.change for entry in log)
    if counts[changes.OVERRULED] and not old.record:
        cause = f"it has no {RECORD}, so what differs from the map is taken for yours"
        warn_at(old.folder, None, f"{cause}; {UPDATES} lists it")
    if counts[changes.LOST]:
        cause = f"{counted(counts[changes.LOST], 'value')} that you typed could NOT BE KEPT"
        warn_at(old.folder, None, f"{cause}; see {UPDATES}")


def _warn_of_new_streets(folder: Path, fresh: Town, town: Town, log: Log) -> None:
    """The map's figure may be on another scale than the planner's."""
    made = {row["id"]: row for row in fresh.streets.rows}
    served = {row["id"]: row for row in town.streets.rows if row["required"] == "yes"}
    new = {entry.id for entry in log if entry.change == changes.NEW} & served.keys()
    known = (served.keys() & made.keys()) - new
    for name in (*WORK, *DRIVING) if new else ():
        typed = sum(served[key].get(name, "") != made[key].get(name, "") for key in known)
        if 2 * typed > len(known):
            cause = f"most streets have your own {name}, but {counted(len(new), 'new one')}"
            warn_at(folder, None, f"{cause} only the map's; type yours in")
