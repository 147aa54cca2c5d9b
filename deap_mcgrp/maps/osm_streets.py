"""Makes streets, or closed lines, of a map's ways."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TypeAlias

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.street_classes import ROADS
from deap_mcgrp.maps import speeds
from deap_mcgrp.maps.access import FERRY
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.serving import NOT_DRIVEN, choice
from deap_mcgrp.maps.street_map import Closed, MapStreet, Road, StreetMap
from deap_mcgrp.model.errors import warn_at
from deap_mcgrp.model.town.geometry import length
from deap_mcgrp.model.town.streets import Place

Steps: TypeAlias = list[tuple[int, Place | None]]  # a way's nodes, with the places that are known


class Streets:
    def __init__(self, town: StreetMap, request: Request, focus: Focus) -> None:
        self._town, self._travellers, self._focus = town, request.travellers, focus
        self._serve, self._drive = request.filter("serve"), request.filter("drive")
        self._names_classes = self._serve.names_any(["highway"])
        self._notable = {*ROADS, "pedestrian", "track", *(request.serve or ())}
        self._cut, self._unread = 0, list[str]()

    def add(self, tags: dict[str, str], line: Steps) -> Direction:
        road, direction, cause, unapplied = self._travellers.judge(tags)
        if self._serve.conditions:
            road = road._replace(is_chosen=choice(self._serve.keeps(tags), self._names_classes))
        if self._drive.conditions and not self._drive.keeps(tags) and direction:
            direction, cause = Direction.CLOSED, NOT_DRIVEN
        is_notable = road.highway in self._notable or road.is_chosen
        if not direction and (not is_notable or tags.get("area") == "yes"):
            return direction
        runs = list(_runs(line))
        if not runs:
            self._focus.add_closed(self._town, Closed(road, (), "its nodes are not in the file"))
        if not direction:
            for _, shape in runs:
                self._focus.add_closed(self._town, Closed(road, shape, cause))
            return direction
        self._cut += any(place is None for _, place in line)
        self._town.counts.update(unapplied)
        for nodes, shape in runs:
            street = MapStreet.along(nodes, self._timed(road, tags, shape))
            street = street.reversed() if direction == Direction.BACKWARD else street
            self._focus.add(self._town, street, dict(zip(nodes, shape, strict=True)))
        return direction

    def conclude(self, path: Path) -> None:
        self._serve.check(path)
        self._drive.check(path)
        if self._cut:
            cause = (
                f"{self._cut} of its ways are cut, since some of their nodes are not in the file"
            )
            usual = "That is usual at a map's border, or else the map is partial"
            warn_at(path, None, f"{cause}. {usual}")
        for duration in self._unread:
            cause = f"a ferry's duration {duration!r} is not understood"
            warn_at(path, None, f"{cause}, so it goes at {speeds.FERRY} km/h")

    def _timed(self, road: Road, tags: dict[str, str], shape: list[Place]) -> Road:
        if road.highway != FERRY or "duration" not in tags:
            return road
        if not (seconds := speeds.crossing_seconds(tags["duration"])):
            self._unread.append(tags["duration"])
            return road
        speed = length(shape, True) / seconds or road.speed
        return road._replace(speed=speed, reverse_speed=speed)


def _runs(line: Steps) -> Iterator[tuple[list[int], list[Place]]]:
    """The parts that lie within the map."""
    steps = (next(repeats) for _, repeats in groupby(line, itemgetter(0)))
    for _, group in groupby(steps, lambda step: step[1] is None):
        if len(inside := [(node, place) for node, place in group if place]) > 1:
            yield [node for node, _ in inside], [place for _, place in inside]
