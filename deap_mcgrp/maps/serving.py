"""Which of a map's streets are to be served, closed ones too."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from deap_mcgrp.formats.instances.street_classes import SERVED
from deap_mcgrp.maps.access import BY_CLASS, FERRY
from deap_mcgrp.maps.area import Area
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.street_map import Closed, Road, StreetMap
from deap_mcgrp.model.errors import InputError

NOT_DRIVEN = "closed by --drive-where"


def choice(is_kept: bool, names_classes: bool) -> bool | None:
    """What --serve-where says of a way. It only narrows the usual classes, unless it names some."""
    return is_kept and (names_classes or None)


def mark_served(town: StreetMap, request: Request, area: Area | None) -> None:
    inside = [True] * len(town.streets)
    if area and request.area:
        inside = area.holds_lines(list(map(town.shape, town.streets)))
        if town.streets and not any(inside):
            cause = "no street of the map lies inside it; are latitude and longitude swapped?"
            raise InputError.at(request.area, None, cause)
    town.streets = [
        street._replace(is_served=True)
        if is_inside and _is_wanted(street.roads[0], request)
        else street
        for street, is_inside in zip(town.streets, inside, strict=True)
    ]
    town.closed = [
        one._replace(is_served=_is_wanted(one.road, request, one.cause)) for one in town.closed
    ]
    if area:
        _keep_to(area, town)


def _is_wanted(road: Road, request: Request, closure: str = "") -> bool:
    if road.is_chosen is False or road.highway == FERRY:
        return False
    if request.serve is not None and road.highway not in request.serve:
        return False
    if road.stated and road.stated.is_required is not None:
        return road.stated.is_required
    # A vehicle is not expected in a pedestrian street that takes no deliveries.
    is_usual = road.highway in SERVED and closure != f"{BY_CLASS}, pedestrian"
    return is_usual or request.serve is not None or bool(road.is_chosen)


def _keep_to(area: Area, town: StreetMap) -> None:
    """A closed line is cut at its junctions first, as it would have been if it were open."""
    lost = [one for one in town.closed if one.is_served and one.shape]
    shapes = chain(map(town.shape, town.streets), (one.shape for one in town.closed))
    uses = Counter(chain.from_iterable(shapes if lost else ()))

    def parts(one: Closed) -> Iterator[Closed]:
        cuts = [at for at, place in enumerate(one.shape[1:-1], 1) if uses[place] > 1]
        for first, last in pairwise([0, *cuts, len(one.shape) - 1]):
            yield one._replace(shape=one.shape[first : last + 1])

    lost = [part for one in lost for part in parts(one)]
    inside = area.holds_lines([one.shape for one in lost])
    town.closed = [one for one in town.closed if not (one.is_served and one.shape)]
    town.closed += (one._replace(is_served=own) for one, own in zip(lost, inside, strict=True))
