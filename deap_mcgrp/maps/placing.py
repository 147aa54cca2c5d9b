"""Puts the depot and the points on the streets, and tells of each that had to leave its own."""

from collections.abc import Mapping, Sequence

from deap_mcgrp.maps.districts import NEAR_METRES, Districts, Spot
from deap_mcgrp.maps.losses import point_row
from deap_mcgrp.maps.points import GivenPoint
from deap_mcgrp.maps.street_map import Closed, StreetMap
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.model.errors import InputError, warn_at

_KERBSIDE_METRES = 75
_FAR_METRES = 5000
_NEARER_METRES = 5  # by which a street must beat the one that is used, to be a point's own
_POINTS_NAMED = 5
_NO_KERB = "a bridge, tunnel or motorway, where no crew can stop"


def check_distance(point: GivenPoint, spot: Spot) -> None:
    if spot.metres > _FAR_METRES:
        fact = (
            f"{_subject(point)} is {spot.metres:.0f} m from the nearest street that can be reached"
        )
        raise InputError.at(point.origin, None, f"{fact}; are latitude and longitude swapped?")


def moved_rows(
    town: StreetMap,
    districts: Districts,
    faults: Mapping[int, str],
    placed: Sequence[tuple[GivenPoint, Spot]],
) -> list[Row]:
    """`faults` says of some streets, by their index, why no point could be put on them."""
    unusable = [line for line in town.closed if line.shape]
    for at, street in enumerate(town.streets):
        aloft = [n for n, road in enumerate(street.roads) if not road.has_kerb]
        if at in faults:
            unusable.append(Closed(street.roads[0], town.shape(street), faults[at]))
        elif aloft:
            shape = town.shape(street)
            unusable += (Closed(street.roads[n], shape[n : n + 2], _NO_KERB) for n in aloft)
    places = [point.place for point, _ in placed if point.place]
    nearest = districts.nearest(places, [one.shape for one in unusable]) if unusable else []
    rows, unnamed = [], []
    for at, (point, spot) in enumerate(placed):
        usual = NEAR_METRES if point.is_site else _KERBSIDE_METRES
        goal = town.streets[spot.street].roads[0]
        move = f"{spot.metres:.0f} m to {goal.label}"
        if nearest and nearest[at].metres < min(usual, spot.metres - _NEARER_METRES):
            road, _, cause, _ = unusable[nearest[at].line]
            own = f"its own street, {road.label},"
            reason = f"moved, since {own} {cause if cause.startswith('can') else f'is {cause}'}"
            fact = f"is {reason}. It goes {move}"
        elif spot.metres > usual:
            reason = "moved far, since no street is nearer"
            fact = f"is {spot.metres:.0f} m from the nearest street that can be reached"
        else:
            continue
        rows.append(point_row(point, reason, f"it goes {move}", [places[at], _place(town, spot)]))
        if point.is_site or sum(row["kind"] == "point" for row in rows) <= _POINTS_NAMED:
            warn_at(point.origin, None, f"{_subject(point)} {fact}")
        else:
            unnamed.append(point)
    if unnamed:
        cause = f"this and {len(unnamed) - 1} more points moved too; dropped.csv has them all"
        warn_at(unnamed[0].origin, None, cause)
    return rows


def _subject(point: GivenPoint) -> str:
    name = point.row.get("name") or (not point.is_site and point.row["id"])
    return f"the {point.kind} {name!r}" if name else f"the {point.kind}"


def _place(town: StreetMap, spot: Spot) -> tuple[float, float]:
    ends = town.streets[spot.street].nodes[spot.position : spot.position + 2]
    return town.between(*ends, share=spot.share)
