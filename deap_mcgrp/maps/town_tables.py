"""The tables that `convert` writes, with each street's cost and work."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from deap_mcgrp.formats.instances import kinds
from deap_mcgrp.formats.instances.guidance import ON_FOOT
from deap_mcgrp.formats.instances.turns import SEPARATOR
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.formats.text.wkt import render_line
from deap_mcgrp.maps.passed_on import WINDOW, is_load
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.stops import StreetPart
from deap_mcgrp.maps.street_map import MapStreet, Road, Stated, StreetMap
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS
from deap_mcgrp.model.town.guidance import ROUNDABOUT
from deap_mcgrp.model.town.turns import Turn

Row: TypeAlias = dict[str, Any]

FILES = STREETS, NODES, DROPPED, TURNS = "streets.csv", "nodes.csv", "dropped.csv", "turns.csv"

_COLUMNS = {
    STREETS: "id from to cost demand oneway required name highway geometry credit "
    "service_cost reverse_cost cost_unit demand_unit",
    NODES: "node lat lon depot id name demand required service_cost tip refill stop_cost",
    DROPPED: "reason name highway from to metres geometry kind id required demand share detail",
    TURNS: "from via to cost streets",
}
_TIMES, _TERMS = ("time", "reverse_time", "time_unit"), ("service_time", *WINDOW)
_WHO = "vehicles", "penalty", "frequency", "days"
_IF_FILLED = {  # in front of the further loads, and after them
    STREETS: (("ref", "junction", "side", "mode", "note", *_TIMES, *_TERMS), ("closed_to", *_WHO)),
    NODES: (("note", *_TERMS), _WHO),
}
_NOTHING_STATED = Stated("", 1, None, None, None, None, None)


class Tables(NamedTuple):
    streets: list[Row]
    nodes: list[Row]
    dropped: list[Row]
    turns: list[Row]
    is_geographic: bool
    counts: Counter[str]
    reach: Mapping[str, float] | None = None  # of each kind of a fleet: its share of the tasks

    @property
    def tasks(self) -> list[Row]:
        return [row for row in (*self.streets, *self.nodes) if row.get("required") == "yes"]

    @property
    def lost_share(self) -> float:
        return min(1, sum(row.get("share", 0) for row in self.dropped))

    def files(self) -> dict[str, str]:
        columns = {name: own.split() for name, own in _COLUMNS.items()}
        if not self.is_geographic:
            columns[NODES][1:3] = "y", "x"
        tables = {STREETS: self.streets, NODES: self.nodes, DROPPED: self.dropped}
        tables |= {TURNS: self.turns} if self.turns else {}
        for name, (before, after) in _IF_FILLED.items():
            loads = filter(is_load, dict.fromkeys(chain.from_iterable(tables[name])))
            columns[name] += (x for x in (*before, *loads, *after) if self._has(tables[name], x))
        return {name: render_table(columns[name], rows) for name, rows in tables.items()}

    def _has(self, rows: list[Row], column: str) -> bool:
        if column == "closed_to" and self.reach:
            return True  # which tells `run` that the fleet's sizes were heeded
        return any(row.get(column) or (column, row.get(column)) == ("penalty", 0) for row in rows)


def street_rows(
    town: StreetMap, stretches: Iterable[StreetPart], request: Request
) -> dict[StreetPart, Row]:
    rows, is_on_foot = {}, request.travellers.are_on_foot
    for stretch in sorted(
        stretches, key=lambda stretch: (stretch.street.nodes[0], stretch.street.nodes[-1])
    ):
        street, is_side = stretch.street, stretch.is_side
        row = _described(town, street) | _priced(town, street, 0.5 if is_side else 1, request)
        row["oneway"] = "yes" if street.oneway or is_side else "no"
        row["side"] = request.drive_on * is_side
        row["mode"] = ON_FOOT * is_on_foot
        if street.oneway or is_side or row["reverse_cost"] == row["cost"]:
            row["reverse_cost"] = None
        if street.oneway or is_side or row["reverse_time"] == row["time"]:
            row["reverse_time"] = None
        rows[stretch] = row | {"id": (street.roads[0].stated or _NOTHING_STATED).id}
    units = _units([stretch.street.roads[0].stated or _NOTHING_STATED for stretch in rows], request)
    rows = {stretch: row | units for stretch, row in rows.items()}
    _name_apart(list(rows.values()))
    return rows


def turn_row(turn: Turn) -> Row:
    nodes = {"from": turn.nodes[0], "via": turn.nodes[1], "to": turn.nodes[-1]}
    return nodes | {"cost": turn.cost, "streets": SEPARATOR.join(turn.streets)}


def node_rows(town: StreetMap, streets: Iterable[Row], points: list[Row], depot: int) -> list[Row]:
    busy = {point["node"] for point in points}
    ends = dict.fromkeys(row[end] for row in streets for end in ("from", "to"))
    rows = [{"node": node} for node in ends if node not in busy] + points
    for row in rows:
        row["lon"], row["lat"] = row["x"], row["y"] = town.places[row["node"]]
        row["depot"] = "yes" if row["node"] == depot else row.get("depot", "")
    return rows


def _units(stated: list[Stated], request: Request) -> Row:
    """Not of a layer's own figures."""
    has_own_costs = request.cost is None and any(one.cost is not None for one in stated)
    cost = SECONDS if request.cost == "time" else "" if has_own_costs else METRES
    is_length = request.demand_per_metre == 1 and all(one.demand is None for one in stated)
    return {"cost_unit": cost, "demand_unit": METRES if is_length else "", "time_unit": SECONDS}


def _described(town: StreetMap, street: MapStreet) -> Row:
    return {
        "from": street.nodes[0],
        "to": street.nodes[-1],
        "name": street.roads[0].name,
        "highway": street.roads[0].highway,
        "geometry": render_line(town.shape(street)),
        "credit": town.credit,
        "ref": next((road.ref for road in street.roads if road.ref), ""),
        "junction": ROUNDABOUT * all(road.is_ring for road in street.roads),
        "note": street.roads[0].note,
        "closed_to": kinds.SEPARATOR.join(street.closed_to),
    }


def _priced(town: StreetMap, street: MapStreet, work_share: float, request: Request) -> Row:
    lengths, stated = town.lengths(street), street.roads[0].stated or _NOTHING_STATED
    metres = sum(lengths)
    share = metres / stated.metres  # of the layer's line
    stretches = list(zip(lengths, street.roads, strict=True))
    time = round(sum(length / road.speed for length, road in stretches), 1)
    back_time = round(sum(length / road.reverse_speed for length, road in stretches), 1)
    if stated.time is not None:
        own_back = stated.time if stated.reverse_time is None else stated.reverse_time
        time, back_time = _part(stated.time, share), _part(own_back, share)
    cost, reverse = (time, back_time) if request.cost == "time" else (round(metres, 1),) * 2
    if request.cost is None and stated.cost is not None:
        back = stated.cost if stated.reverse_cost is None else stated.reverse_cost
        cost, reverse = _part(stated.cost, share), _part(back, share)
    demand = demand_of(street.roads[0], metres, work_share, request)
    terms = {
        name: value if isinstance(value, str) else _part(value, share * work_share)
        for name, value in stated.terms
    }
    service = (
        None if stated.service_cost is None else _part(stated.service_cost, share * work_share)
    )
    if request.service_speed:
        slower = round(max(0, 3.6 * metres / request.service_speed - time), 1)
        if request.cost == "time":
            service = slower
        else:
            terms.setdefault("service_time", slower)
    return {
        **(terms if street.is_served else {}),
        "time": time,
        "reverse_time": back_time,
        "metres": metres,
        "cost": cost,
        "reverse_cost": reverse,
        "demand": demand if street.is_served else 0.0,
        "service_cost": service if street.is_served else None,
        "required": "yes" if street.is_served else "no",
    }


def demand_of(road: Road, metres: float, work_share: float, request: Request) -> float:
    """Of so many of its metres."""
    if road.stated is None or road.stated.demand is None:
        return round(metres * request.demand_per_metre * work_share, 3)
    return _part(road.stated.demand, work_share * (metres / road.stated.metres if metres else 1))


def _part(amount: float, share: float) -> float:
    """Of a line that was cut. One that is whole keeps its figure."""
    return amount if abs(share - 1) < 1e-9 else float(f"{amount * share:.6g}")


def name_points_apart(points: list[Row], street_ids: Iterable[str]) -> None:
    """Two layers may each count their features from 1."""
    numbered = [row for row in points if row["id"].replace(".", "").isdecimal()]
    if not {row["id"] for row in numbered}.isdisjoint(street_ids):
        for row in numbered:
            row["id"] = f"P{row['id']}"


def _name_apart(rows: list[Row]) -> None:
    """A layer's own ids are kept. The parts of one line get .1, .2 and so on."""
    counts, used = Counter(row["id"] for row in rows), Counter[str]()
    for number, row in enumerate(rows, 1):
        if (own := row["id"]) and counts[own] == 1:
            continue
        row["id"] = stem = own or f"S{number}"
        while row["id"] in counts:
            used[stem] += 1
            row["id"] = f"{stem}.{used[stem]}"
        counts[row["id"]] = 1
