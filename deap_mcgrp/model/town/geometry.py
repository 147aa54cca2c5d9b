"""Lengths of lines: in metres on the globe, or in the coordinates' own unit on a plane."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from deap_mcgrp.model.town.streets import Place

Metric: TypeAlias = Callable[[Place, Place], float]

METRES_A_DEGREE = math.radians(6_371_009)  # by the Earth's mean radius


def great_circle(one: Place, other: Place) -> float:
    lat, other_lat = math.radians(one[1]), math.radians(other[1])
    across = math.sin(math.radians(other[0] - one[0]) / 2) ** 2
    haversine = math.sin((other_lat - lat) / 2) ** 2 + math.cos(lat) * math.cos(other_lat) * across
    return METRES_A_DEGREE * math.degrees(2 * math.asin(math.sqrt(min(1, haversine))))


def near_longitude(longitude: Any, other: float) -> Any:
    """The same meridian, counted on past 180° if that is nearer to the other. Arrays work too."""
    return longitude - 360 * ((longitude - other > 180) * 1 - (longitude - other < -180) * 1)


def heading(one: Place, other: Place, is_geographic: bool) -> float:
    """In degrees to the left of east."""
    east = other[0] - one[0]
    if is_geographic:
        east = near_longitude(east, 0) * math.cos(math.radians(one[1]))
    return math.degrees(math.atan2(other[1] - one[1], east))


def metric(is_geographic: bool) -> Metric:
    return great_circle if is_geographic else math.dist


def length(line: Sequence[Place], is_geographic: bool) -> float:
    return sum(map(metric(is_geographic), line, line[1:]))
