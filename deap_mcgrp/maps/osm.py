"""Streams an OpenStreetMap file through pyosmium. Nothing here downloads."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.street_classes import ROADS
from deap_mcgrp.maps.access import ACCESS_KEYS, LIMITS, plain_name
from deap_mcgrp.maps.conditions import CONDITIONAL
from deap_mcgrp.maps.focus import Focus
from deap_mcgrp.maps.osm_source import explaining, osmium_source, stated_credit
from deap_mcgrp.maps.osm_streets import Steps, Streets
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.restrictions import Member, OsmWay, Relation, resolve
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.streets import Place

CREDIT = "© OpenStreetMap contributors"

_TURNING_CIRCLES = ("turning_circle", "turning_loop", "mini_roundabout")
_CONTROLS = (  # the keys by which a node may bar the way
    "barrier",
    *(
        f"{key}{vehicle}{condition}"
        for key in (*ACCESS_KEYS, *LIMITS["weight"], *LIMITS["height"])
        for vehicle in ("", ":hgv")
        for condition in ("", CONDITIONAL)
    ),
)
_STRIDE = 10  # of a way's nodes, those that are looked at to tell whether it is far away
_UNNUMBERED = -(10**14)  # where the ids of nodes that come without one start


def read_osm(path: Path, request: Request, focus: Focus) -> StreetMap:
    source, travellers = osmium_source(path, request.encoding), request.travellers
    town = StreetMap(kinds=tuple(travellers))
    with explaining(path):
        if _is_plainly_too_large(path, source):
            focus.narrow()
        relations = _read_controls(source, travellers, town)
        members = {one.id for relation in relations for one in relation.members if one.kind == "w"}
        lines, streets = {}, Streets(town, request, focus)
        for number, tags, line in _ways(source, _Locations(source), focus):
            direction = streets.add(tags, line)
            if number in members:
                is_open = Direction.FORWARD in direction, Direction.BACKWARD in direction
                lines[number] = OsmWay([node for node, _ in groupby(n for n, _ in line)], *is_open)
            if number >= 0:  # or it was drawn in an editor, and is nobody else's
                town.credit = CREDIT
    if (stated := stated_credit(path)) is not None:
        town.credit = plain_name(stated)
    if focus.is_narrowed:  # what lies outside is not broken
        relations = [one for one in relations if lines.keys() & one.ids("from", "w")]
    town.restrictions, counts = resolve(relations, lines, travellers.distinct)
    town.counts += counts
    streets.conclude(path)
    return town


def read_tagged_nodes(path: Path, encoding: str | None) -> dict[int, tuple[Place, dict[str, str]]]:
    source = osmium_source(path, encoding)
    import osmium

    with explaining(path):
        nodes = osmium.FileProcessor(source, osmium.osm.NODE)
        return {
            node.id: ((node.lon, node.lat), _tags(node))
            for node in nodes.with_filter(osmium.filter.EmptyTagFilter())
            if isinstance(node, osmium.osm.Node) and node.visible and node.location.valid()
        }


def _is_plainly_too_large(path: Path, source: Any) -> bool:
    """Counting the public roads takes a small part of the time that reading them does."""
    import osmium

    if path.stat().st_size < MOST["streets"]:
        return False
    roads = osmium.filter.TagFilter(*(("highway", kind) for kind in ROADS if kind != "service"))
    ways = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(roads)
    return any(True for _ in islice(ways, MOST["streets"], None))


def _read_controls(source: Any, travellers: Travellers, town: StreetMap) -> list[Relation]:
    """Notes the barriers and turning circles, and returns the restrictions."""
    import osmium

    relations = {}
    items = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.RELATION)
    for item in items.with_filter(osmium.filter.KeyFilter("highway", "type", *_CONTROLS)):
        if not isinstance(item, osmium.osm.Node | osmium.osm.Relation) or not item.visible:
            continue
        if isinstance(item, osmium.osm.Relation):
            if (item.tags.get("type") or "").partition(":")[0] == "restriction":
                members = [Member(one.role, one.type, one.ref) for one in item.members]
                relations[item.id] = Relation(_tags(item), members)
        elif len(stopped := travellers.stopped(_tags(item))) == len(travellers):
            town.barriers[item.id] = next(iter(stopped.values()))
        elif stopped:
            town.filters[item.id] = tuple(stopped)
        elif item.tags.get("highway") in _TURNING_CIRCLES and not travellers.are_on_foot:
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
) -> Iterator[tuple[int, dict[str, str], Steps]]:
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
