"""Lines of a layer that lie on each other, as when a street is listed once in each direction."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.text.sheet import Sheet, folded
from deap_mcgrp.maps.access import Ruling
from deap_mcgrp.maps.street_map import MapStreet, StreetMap
from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.errors import warn_at
from deap_mcgrp.model.town.streets import Place

Lines: TypeAlias = Sequence[Sequence[Sequence[Place]]]  # by row, in parts

_APART_METRES = 2
_MOST_PARALLEL = 20


def fold_twins(sheet: Sheet, lines: Lines, rulings: dict[int, Ruling]) -> None:
    """Not where each row has a demand of its own, and so may be one side. OSMnx's are not."""
    is_osmnx = not {"osmid", "reversed"}.isdisjoint(map(folded, sheet.header))
    if "demand" in sheet and not is_osmnx:
        return
    single: dict[tuple[Direction, tuple[Place, ...]], int] = {}
    seconds = []
    for row in [row for row in rulings if rulings[row].direction and lines[row]]:
        direction, line = rulings[row].direction, tuple(at for part in lines[row] for at in part)
        if direction == Direction.BACKWARD:
            direction, line = Direction.FORWARD, line[::-1]
        if is_osmnx and direction != Direction.BOTH:
            continue
        if (first := single.get((direction, line[::-1]))) is not None:
            rulings[first] = _as_one(rulings[first], rulings.pop(row), is_mirror=True)
        elif (first := single.setdefault((direction, line), row)) != row:
            rulings[first] = _as_one(rulings[first], rulings.pop(row), is_mirror=False)
        seconds += [row] * (first != row)
    if seconds:
        cause = f"{counted(len(seconds), 'line')} like this mirror or repeat another"
        sheet.warn(seconds[0], f"{cause}; each street is served once")


def _as_one(one: Ruling, other: Ruling, is_mirror: bool) -> Ruling:
    road, own, its = one.road, one.road.stated, other.road.stated
    assert own
    assert its
    stated = own.with_twin(its)
    if not is_mirror:
        stated = stated._replace(reverse_cost=own.reverse_cost, reverse_time=own.reverse_time)
    road = road._replace(
        name=road.name or other.road.name,
        note=road.note or other.road.note,
        closed_to=tuple(dict.fromkeys((*road.closed_to, *other.road.closed_to))),
        oneway=road.oneway and not is_mirror,
        stated=stated,
        is_chosen=max(road.is_chosen, other.road.is_chosen, key=[False, None, True].index),
    )
    if not is_mirror:
        return one._replace(road=road)
    road = road.reversed() if one.direction == Direction.BACKWARD else road
    return one._replace(road=road, direction=Direction.BOTH)


def warn_of_overlaps(source: object, town: StreetMap) -> None:
    """Of served streets that still lie on each other, once they run from junction to junction."""
    by_ends: Mapping[frozenset[int], list[MapStreet]] = defaultdict(list)
    twice = []
    for street in (street for street in town.streets if street.is_served):
        others = by_ends[frozenset((street.nodes[0], street.nodes[-1]))]
        if any(_lie_together(town, street, other) for other in others[:_MOST_PARALLEL]):
            twice.append(street)
        others.append(street)
    if twice:
        x, y = town.places[twice[0].nodes[0]]
        where = f"{twice[0].roads[0].name!r} at {y},{x}".removeprefix("'' ")
        metres = sum(sum(town.lengths(street)) for street in twice)
        cause = f"{metres:.0f} m of lines mirror or repeat others, such as {where}"
        advice = "unless each is one side, leave one out with --serve-where"
        warn_at(str(source), None, f"{cause}, and are SERVED TWICE; {advice}")


def _lie_together(town: StreetMap, one: MapStreet, other: MapStreet) -> bool:
    import shapely

    if not math.isclose(sum(town.lengths(one)), sum(town.lengths(other)), rel_tol=0.02):
        return False
    middles = (shapely.LineString(town.shape(own)).centroid.coords[0] for own in (one, other))
    return town.length(list(middles)) < _APART_METRES
