"""Finds U-turns between the carriageways of a divided road, which no angle at one node shows."""

import re
from collections.abc import Iterator, Mapping, Sequence

from deap_mcgrp.maps.manoeuvres import Drive, Manoeuvre, drives_from, manoeuvre_of
from deap_mcgrp.maps.stops import StreetParts
from deap_mcgrp.maps.street_map import Road, StreetMap
from deap_mcgrp.model.town.geometry import heading
from deap_mcgrp.model.town.streets import Place

_WIDEST_METRES = 35
_MOST_STREETS_ACROSS = 3
_SIGHT_METRES = 15  # over which a carriageway's heading is taken, since it may bend into the gap
_LEAST_TURN, _LEAST_AT_A_POINT = 150, 135  # degrees
# A layer does not mark its roundabouts. They are told by having no corners, and no straight gap.
_LEAST_CORNER = 50  # degrees
_LEAST_STRAIGHTNESS = 0.9  # the gap's chord over its length
_SIDE = re.compile(r"\W*\b([nsew]b?|(north|south|east|west)(bound)?|(in|out)bound)\b\W*", re.I)


def u_turns(town: StreetMap, stretches: Mapping[int, StreetParts]) -> Iterator[Manoeuvre]:
    if not any(town.streets[index].oneway for index in stretches):
        return
    leaving = drives_from(town, stretches)
    for arriving in (one for own in leaving.values() for one in own if one.street.oneway):
        if town.barriers.keys().isdisjoint(arriving.nodes[-1:]):
            for *gap, onward in _ways_on(town, leaving, [arriving], _WIDEST_METRES):
                if _turns_round(town, arriving, gap[1:], onward):
                    yield manoeuvre_of([*gap, onward])


def _ways_on(
    town: StreetMap, leaving: Mapping[int, list[Drive]], driven: list[Drive], metres: float
) -> Iterator[list[Drive]]:
    """Those that enter a one-way street within so many metres."""
    passed = {drive.nodes[0] for drive in driven[1:]} | {driven[-1].nodes[-1]}
    for drive in leaving.get(driven[-1].nodes[-1], ()):
        if drive.street is driven[-1].street or drive.street is driven[0].street:
            continue
        if drive.street.oneway:
            yield [*driven, drive]
        end = drive.nodes[-1]
        may_go_on = len(driven) <= _MOST_STREETS_ACROSS and end not in town.barriers
        if may_go_on and end not in passed and (own := sum(town.lengths(drive.street))) <= metres:
            yield from _ways_on(town, leaving, [*driven, drive], metres - own)


def _turns_round(town: StreetMap, arriving: Drive, gap: Sequence[Drive], onward: Drive) -> bool:
    roads = [road for drive in (arriving, *gap, onward) for road in drive.street.roads]
    if any(road.is_ring for road in roads) or not _are_one_road(roads[0], roads[-1]):
        return False
    behind, ahead = ([town.places[n] for n in own] for own in (arriving.nodes[::-1], onward.nodes))
    before, after = _heading(town, behind) + 180, _heading(town, ahead)
    if not gap:
        return abs(_angle(before, after)) > _LEAST_AT_A_POINT
    metres = sum(sum(town.lengths(drive.street)) for drive in gap)
    if town.length([behind[0], ahead[0]]) < _LEAST_STRAIGHTNESS * metres:
        return False
    across = heading(behind[0], ahead[0], town.is_geographic)
    into, out = _angle(before, across), _angle(across, after)
    corners = (_corner(town, one, other) for one, other in ((arriving, gap[0]), (gap[-1], onward)))
    is_reversed = into * out > 0 and abs(180 - abs(into + out)) <= 180 - _LEAST_TURN
    return is_reversed and min(corners) >= _LEAST_CORNER


def _are_one_road(one: Road, other: Road) -> bool:
    """Its carriageways may be named Grand Avenue North and South."""
    if "service" in (one.highway, other.highway):
        return False
    if not (one.name and other.name):
        return one.highway == other.highway
    return _SIDE.sub("", one.name) == _SIDE.sub("", other.name)


def _corner(town: StreetMap, one: Drive, other: Drive) -> float:
    before, at, after = (town.places[node] for node in (*one.nodes[-2:], other.nodes[1]))
    headings = heading(before, at, town.is_geographic), heading(at, after, town.is_geographic)
    return abs(_angle(*headings))


def _heading(town: StreetMap, line: Sequence[Place]) -> float:
    far = next((at for at in line if town.length([line[0], at]) >= _SIGHT_METRES), line[-1])
    return heading(line[0], far, town.is_geographic)


def _angle(before: float, after: float) -> float:
    return (after - before + 180) % 360 - 180
