"""Streams an OpenStreetMap file through pyosmium. Nothing here downloads."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.maps.access import FERRY, Traveller
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.osm_source import CUT_SHORT, osmium_source
from deap_mcgrp.maps.restrictions import Line, Member, Relation, resolve
from deap_mcgrp.maps.speeds import SPEEDS, crossing_seconds
from deap_mcgrp.maps.street_map import Street, StreetMap
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.geometry import length
from deap_mcgrp.model.limits import MOST
from deap_mcgrp.model.streets import Place

CREDIT = "© OpenStreetMap contributors"

_TURNING_CIRCLES = ("turning_circle", "turning_loop", "mini_roundabout")
_STRIDE = 10  # of a way's nodes, those that are looked at to tell whether it is far away
_UNNUMBERED = -(10**14)  # where the ids of nodes that come without one start
_ENDS_EARLY = re.compile("no element found|unclosed token|partial character|EOF|truncated", re.I)


def read_osm(path: Path, encoding: str | None, traveller: Traveller, focus: Focus) -> StreetMap:
    source = osmium_source(path, encoding)
    import osmium

    town, cut_ways = StreetMap(credit=CREDIT), 0
    try:
        if _is_plainly_too_large(path, source):
            focus.narrow()
        locations = _Locations(source)
        relations = _read_controls(source, traveller, town)
        members = {one.id for relation in relations for one in relation.members if one.kind == "w"}
        lines = {}
        for number, tags, line in _ways(source, locations, focus):
            way, direction = traveller.way(tags) or (None, Direction.CLOSED)
            if number in members:
                is_open = Direction.FORWARD in direction, Direction.BACKWARD in direction
                lines[number] = Line([node for node, _ in groupby(n for n, _ in line)], *is_open)
            if not way:
                continue
            cut_ways += any(place is None for _, place in line)
            for nodes, shape in _stretches(line):
                if way.highway == FERRY and (seconds := crossing_seconds(tags)):
                    speed = length(shape, True) / seconds or way.speed
                    way = way._replace(speed=speed, reverse_speed=speed)
                street = Street.along(nodes, way)
                street = street.reversed() if direction == Direction.BACKWARD else street
                focus.add(town, street, dict(zip(nodes, shape, strict=True)))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise _explained(path, str(error)) from None
    if focus.is_narrowed:  # what lies outside is not broken
        relations = [one for one in relations if lines.keys() & one.ids("from", "w")]
    town.restrictions, town.counts = resolve(relations, lines, traveller)
    if cut_ways:
        cause = f"{cut_ways} of its ways are cut, since some of their nodes are not in the file"
        warn_at(path, None, f"{cause}. That is usual at a map's border, or else the map is partial")
    return town


def _is_plainly_too_large(path: Path, source: Any) -> bool:
    """Counting the public roads takes a small part of the time that reading them does."""
    import osmium

    if path.stat().st_size < MOST["streets"]:
        return False
    roads = osmium.filter.TagFilter(*(("highway", kind) for kind in SPEEDS if kind != "service"))
    ways = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(roads)
    return any(True for _ in islice(ways, MOST["streets"], None))


def _read_controls(source: Any, traveller: Traveller, town: StreetMap) -> list[Relation]:
    """Notes the barriers and turning circles, and returns the restrictions."""
    import osmium

    relations = {}
    items = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.RELATION)
    for item in items.with_filter(osmium.filter.KeyFilter("barrier", "highway", "type")):
        if not isinstance(item, osmium.osm.Node | osmium.osm.Relation) or not item.visible:
            continue
        if isinstance(item, osmium.osm.Relation):
            if (item.tags.get("type") or "").partition(":")[0] == "restriction":
                members = [Member(one.role, one.type, one.ref) for one in item.members]
                relations[item.id] = Relation(_tags(item), members)
        elif "barrier" in item.tags and not traveller.passes(_tags(item)):
            town.barriers.add(item.id)
        elif item.tags.get("highway") in _TURNING_CIRCLES and traveller.mode != "foot":
            town.turning_circles.add(item.id)
    return list(relations.values())


def _tags(item: Any) -> dict[str, str]:
    tags = islice(item.tags, len(item.tags))  # pyosmium is slow to say that there are no more
    return {key: value.strip() for key, value in tags}


class _Locations:
    """Where the nodes are. They are read first, since Overpass lists them after the ways."""

    def __init__(self, source: Any) -> None:
        import osmium

        self._source = source
        self._table = osmium.index.create_map("flex_mem")
        self._unnumbered: dict[Place, int] = {}
        handler = osmium.NodeLocationsForWays(self._table)
        # The handler sorts its table when it meets a way, so it is shown an empty one.
        empty_way = osmium.io.FileBuffer(b"w1\n", "opl")
        for file, kind in (source, osmium.osm.NODE), (empty_way, osmium.osm.WAY):
            with osmium.io.Reader(file, kind) as reader:
                osmium.apply(reader, handler)

    def of(self, step: Any) -> tuple[int, Place | None]:
        """Overpass's `out geom` gives each place within the way, and may give no ids."""
        node, location = step.ref, step.location
        if location.valid():
            place = location.lon, location.lat
            spare = _UNNUMBERED - len(self._unnumbered)
            return node or self._unnumbered.setdefault(place, spare), place
        if node < 0:
            return node, self._drawn.get(node)
        try:
            location = self._table.get(node)
        except KeyError:
            return node, None
        return node, (location.lon, location.lat) if location.valid() else None

    @cached_property
    def _drawn(self) -> dict[int, Place]:
        """What an editor has not uploaded has negative ids, which the table does not hold."""
        import osmium

        nodes = osmium.FileProcessor(self._source, osmium.osm.NODE)
        return {
            node.id: (node.lon, node.lat)
            for node in nodes
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }


def _ways(
    source: Any, locations: _Locations, focus: Focus
) -> Iterator[tuple[int, dict[str, str], list[tuple[int, Place | None]]]]:
    import osmium

    seen = set()  # the answer to a union of queries may repeat a way
    ways = osmium.FileProcessor(source, osmium.osm.WAY)
    for way in ways.with_filter(osmium.filter.KeyFilter("highway", "route")):
        if not isinstance(way, osmium.osm.Way) or not way.visible or way.id in seen:
            continue
        steps, count = way.nodes, len(way.nodes)
        if focus.is_narrowed:
            sample = (
                locations.of(steps[at]) for at in (*range(0, count, _STRIDE), count - 1)[:count]
            )
            if not any(place and focus.holds(place) for _, place in sample):
                continue
        seen.add(way.id or None)
        yield way.id, _tags(way), list(map(locations.of, steps))


def _stretches(line: list[tuple[int, Place | None]]) -> Iterator[tuple[list[int], list[Place]]]:
    """The parts that lie within the map."""
    steps = (next(repeats) for _, repeats in groupby(line, itemgetter(0)))
    for _, group in groupby(steps, lambda step: step[1] is None):
        if len(inside := [(node, place) for node, place in group if place]) > 1:
            yield [node for node, _ in inside], [place for _, place in inside]


def _explained(path: Path, message: str) -> InputError:
    found = re.search(r"at line ([0-9]+), column [0-9]+: (.*)", message)
    line, cause = (int(found[1]), f"not XML: {found[2]}") if found else (None, message[:200])
    if _ENDS_EARLY.search(message):
        return InputError.at(path, line, f"{cause}; {CUT_SHORT}")
    return InputError.at(path, line, cause if found else f"a damaged map: {cause}")
