"""What `convert` says of the town that it has made."""

import shlex
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from deap_mcgrp.cli.terminal import say
from deap_mcgrp.formats.instances.kinds import SEPARATOR
from deap_mcgrp.formats.instances.sites import MARKS
from deap_mcgrp.maps.access import TIMED, UNSIZED
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.restrictions import BROKEN, CONDITIONAL
from deap_mcgrp.maps.town_tables import DROPPED, TURNS, Row, Tables
from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.plans.doubts import GRAVE_LOSS, loss_note
from deap_mcgrp.model.town.turns import AS_U_TURN, BANNED

_NAMES_SHOWN = 20
_TURNS = {BANNED: "banned turn", AS_U_TURN: "U-turn"}
_FATES = {
    CONDITIONAL: ("conditional restriction", "kept as always in force"),
    BROKEN: ("broken restriction", "passed over"),
    "barriers": ("barrier", "closed"),
    TIMED: ("way", "with a condition that was not applied, such as the hours, taken as open"),
    UNSIZED: ("way", "with a limit, taken as open for want of --weight or --height"),
}


def summarise(tables: Tables, folder: Path, request: Request) -> None:
    tasks = tables.tasks
    demand = round(sum(row["demand"] or 0 for row in tasks), 3)
    print(
        f"{counted(len(tables.streets), 'street')}, {counted(len(tasks), 'task')}, demand {demand}"
    )
    for mark in MARKS:
        nodes = list(dict.fromkeys(str(row["node"]) for row in tables.nodes if row.get(mark)))
        if len(nodes) > (mark == "depot"):
            print(f"{counted(len(nodes), mark)}, at node {', '.join(nodes[:_NAMES_SHOWN])}")
    for cost, noun in _TURNS.items():
        if count := sum(row["cost"] == cost for row in tables.turns):
            where = " through a median" * (cost == AS_U_TURN)
            print(f"{counted(count, noun)}{where}, listed in {folder / TURNS}")
    for kind, (noun, fate) in _FATES.items():
        if tables.counts[kind]:
            print(f"{counted(tables.counts[kind], noun)} {fate}")
    for kind, share in (tables.reach or {}).items():
        closed = sum(kind in row["closed_to"].split(SEPARATOR) for row in tables.streets)
        print(
            f"{kind}: {counted(closed, 'street')} closed to it, {share:.1%} of the tasks in reach"
        )
        if not share and tasks:
            say(
                f"warning: {kind} CAN REACH NO TASK; is the depot on a street that is closed to it?"
            )
    for line in _losses(tables, folder / DROPPED):
        print(line)
    flags = " --service-cost" * any(row.get("service_cost") for row in tasks)
    flags += f" --turn-costs u={BANNED}" * (request.turn_costs.u == BANNED)
    flags += " --capacity X" * bool(demand and not tables.reach)
    print(f"Next: python -m deap_mcgrp.run {shlex.quote(str(folder))}{flags}", flush=True)
    if tables.lost_share > GRAVE_LOSS:
        say(f"warning: *** {loss_note(tables.lost_share).upper()} *** See {folder / DROPPED}")


def _losses(tables: Tables, file: Path) -> Iterator[str]:
    streets = [row for row in tables.dropped if row["kind"] == "street"]
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in streets:
        groups[row["name"] or f"unnamed {row['highway']}", row["reason"]].append(row)
    if streets:
        extent = f"{counted(len(streets), 'street')} of {_metres(streets):.0f} m"
        yield f"Dropped {extent}, listed in {file}:"
    ranked = sorted(groups, key=lambda key: (-_share(groups[key]), -_metres(groups[key])))
    for name, reason in ranked[:_NAMES_SHOWN]:
        rows = groups[name, reason]
        facts = filter(None, [f"{_metres(rows):.0f} m", rows[0]["detail"]])
        stretches = counted(len(rows), "stretch", "stretches")
        yield f"  {name}: {stretches} {reason} ({'; '.join(facts)})"
    if len(ranked) > _NAMES_SHOWN:
        yield f"  and {len(ranked) - _NAMES_SHOWN} more, which hold less of the work"
    points = [row for row in tables.dropped if row["kind"] != "street"]
    for is_moved, fate in (True, "moved"), (False, "left out for want of a place"):
        if count := sum(bool(row["geometry"]) == is_moved for row in points):
            yield f"{counted(count, 'point')} {fate}, listed in {file}"
    if tables.lost_share:
        yield f"Left out: {loss_note(tables.lost_share)}."
    elif streets:
        yield "0.0% of the work is lost, since none of these was to be served."


def _metres(rows: list[Row]) -> float:
    return float(sum(row["metres"] for row in rows))


def _share(rows: list[Row]) -> float:
    return float(sum(row.get("share", 0) for row in rows))
