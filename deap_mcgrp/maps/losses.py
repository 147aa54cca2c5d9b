"""dropped.csv: the streets that are left out, and the points that have moved, each with why."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from deap_mcgrp.formats.text.wkt import render_line
from deap_mcgrp.maps.access import CLOSED
from deap_mcgrp.maps.districts import BY_NO_KIND
from deap_mcgrp.maps.points import GivenPoint
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.street_map import Closed, MapStreet, StreetMap
from deap_mcgrp.maps.town_tables import Row, demand_of
from deap_mcgrp.model.town.streets import Place

_ONE_WAY = "one-way streets allow no way there and back"
_BY_CLOSURES = "each meets a street that is closed to it"
_APART = "it joins none of the streets that are kept"


class Lost(NamedTuple):
    street: MapStreet
    reason: str
    detail: str = ""
    work_share: float = 1  # a half for one side


def street_rows(town: StreetMap, lost: Iterable[Lost], request: Request) -> list[Row]:
    """Of those, and of the closed lines that would have been served."""
    rows = []
    for street, reason, detail, work_share in lost:
        line = Closed(street.roads[0], town.shape(street), reason, street.is_served)
        ends = {"from": street.nodes[0], "to": street.nodes[-1], "detail": detail}
        ends["is_asked_for"] = True
        rows.append(_row(town, line, work_share, request) | ends)
    rows.sort(key=lambda row: (row["from"], row["to"]))
    for line in (line for line in town.closed if line.is_served):
        value = line.cause.partition("=")[2]
        advice = f"--open {value} opens it" if value in CLOSED and value != "no" else ""
        rows.append(_row(town, line, 1, request) | {"detail": advice})
    return rows


def point_row(point: GivenPoint, reason: str, detail: str = "", line: Sequence[Place] = ()) -> Row:
    """One that has gone along this `line` is still served."""
    return {
        "reason": reason,
        "name": point.row.get("name"),
        "geometry": render_line(line) if line else "",
        "kind": point.kind,
        "id": point.row.get("id"),
        "required": point.row.get("required"),
        "demand": point.row.get("demand") or 0,
        "detail": detail,
        "is_lost": not line and point.row["required"] == "yes",
    }


def share_out(dropped: Sequence[Row], tasks: Sequence[Row]) -> None:
    """Give each lost row its share of all the work: by demand, or else by length, or by count."""
    lost = [row for row in dropped if row["is_lost"]]
    for measure in "demand", "metres", "":
        works = [(row.get(measure) or 0) if measure else 1 for row in (*lost, *tasks)]
        if any(works[: len(lost)]):
            total = sum(works)
            for row, work in zip(lost, works, strict=False):
                row["share"] = float(f"{work / total:.4g}")
            return


def blockers(town: StreetMap, reasons: Sequence[str]) -> Mapping[int, str]:
    """For each street that has a reason to be dropped: what lies between it and the others."""
    lost = {at: town.shape(town.streets[at]) for at, reason in enumerate(reasons) if reason}
    lines = [*((shape, "") for shape in lost.values()), *map(_as_obstacle, town.closed)]
    barriers = {
        town.places[n]: f"the node with {tag}"
        for n, tag in town.barriers.items()
        if n in town.places
    }
    meeting = defaultdict(list)
    for number, (shape, _) in enumerate(lines if lost else ()):
        for place in shape:
            meeting[place].append(number)
    kept = (street for street, reason in zip(town.streets, reasons, strict=True) if not reason)
    border = dict.fromkeys(at for street in kept for at in town.shape(street) if at in meeting)
    # Dijkstra's search, by the number of obstacles that are passed. The first is the one to name.
    tick, first = count(), dict[int, str]()
    heap = [(0, next(tick), place, "") for place in border]
    while heap:
        passed, _, place, cause = heapq.heappop(heap)
        for number in (number for number in meeting.pop(place, ()) if number not in first):
            shape, own = lines[number]
            obstacles = [one for one in (barriers.get(place), own) if one]
            first[number] = cause or next(iter(obstacles), "")
            for onward in shape:
                heapq.heappush(heap, (passed + len(obstacles), next(tick), onward, first[number]))
    causes = {number: f"it lies behind {own}" if own else _ONE_WAY for number, own in first.items()}
    return {
        at: _BY_CLOSURES if reasons[at] == BY_NO_KIND else causes.get(number, _APART)
        for number, at in enumerate(lost)
    }


def _as_obstacle(line: Closed) -> tuple[Sequence[Place], str]:
    return line.shape, f"{line.road.label}, {line.cause}"


def _row(town: StreetMap, line: Closed, work_share: float, request: Request) -> Row:
    road, metres = line.road, town.length(line.shape)
    return {
        "reason": line.cause,
        "name": road.name,
        "highway": road.highway,
        "metres": round(metres, 1),
        "geometry": render_line(line.shape) if line.shape else "",
        "kind": "street",
        "id": road.stated and road.stated.id,
        "required": "yes" if line.is_served else "no",
        "demand": demand_of(road, metres, work_share, request) if line.is_served else 0,
        "is_lost": line.is_served,
        "is_asked_for": bool(line.shape and road.stated and road.stated.is_required),
    }
