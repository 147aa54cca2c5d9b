"""A map's restrictions and turning circles as turns between its streets, and what they cut off."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from deap_mcgrp.maps.stops import StreetPart, StreetParts
from deap_mcgrp.maps.street_map import MapStreet, Restriction, StreetMap
from deap_mcgrp.model.town.angles import Angles
from deap_mcgrp.model.town.fleet import Places
from deap_mcgrp.model.town.line_graph import LineGraph
from deap_mcgrp.model.town.streets import Link
from deap_mcgrp.model.town.turns import ALLOWED, BANNED, Turn, TurnCost, TurnCosts

Manoeuvre: TypeAlias = tuple[int, tuple[StreetPart, ...]]  # its first node, and what it drives


class Drive(NamedTuple):
    """A whole street in one direction."""

    nodes: list[int]
    stretches: list[StreetPart]
    street: MapStreet
    number: int  # of the street


def drives_from(town: StreetMap, stretches: Mapping[int, StreetParts]) -> dict[int, list[Drive]]:
    """By their first node. `parts` has the streets that are kept, by their index."""
    leaving: dict[int, list[Drive]] = defaultdict(list)
    for index, both in stretches.items():
        street = town.streets[index]
        nodes = [town.copied.get(node, node) for node in street.nodes]
        for line, own in (nodes, both.there), (nodes[::-1], both.back):
            if own:
                leaving[line[0]].append(Drive(line, own, street, index))
    return leaving


def manoeuvres(town: StreetMap, stretches: Mapping[int, StreetParts]) -> dict[Manoeuvre, TurnCost]:
    leaving, arriving = drives_from(town, stretches if town.turn_nodes else {}), defaultdict(list)
    for drive in sorted(chain(*leaving.values()), key=lambda drive: drive.number):
        arriving[drive.nodes[-1]].append(drive)
    found: dict[Manoeuvre, TurnCost] = {}
    for node in sorted(town.turning_circles):
        for one in arriving[node] if len(leaving[node]) > 1 else ():  # a dead end needs no leave
            for back in (other for other in leaving[node] if other.nodes == one.nodes[::-1]):
                found[manoeuvre_of([one, back])] = ALLOWED
    for restriction in town.restrictions:
        if town.barriers.keys().isdisjoint(restriction.nodes[1:]):
            for first in arriving[restriction.nodes[1]]:
                if first.nodes[-2] == restriction.nodes[0]:
                    for drives in _banned(restriction, [first], 1, leaving):
                        found[manoeuvre_of(drives)] = BANNED
    return found


def turns_of(found: Mapping[Manoeuvre, TurnCost], ids: Mapping[StreetPart, str]) -> list[Turn]:
    """Of those whose parts all have an id."""
    turns = []
    for (first, stretches), cost in found.items():
        if all(stretch in ids for stretch in stretches):
            nodes = [first]
            for stretch in stretches:
                nodes.append(_other_end(stretch, nodes[-1]))
            turns.append(Turn(tuple(nodes), cost, tuple(ids[stretch] for stretch in stretches)))
    return turns


def cut_off(
    town: StreetMap,
    places: Places,
    ids: Mapping[StreetPart, str],
    turns: list[Turn],
    costs: TurnCosts,
) -> list[StreetPart]:
    """The parts that no legal route from a depot and back can drive, in any kind of vehicle."""
    links, shapes = {}, {}
    for stretch, name in ids.items():
        nodes, is_two_way = stretch.street.nodes, not (stretch.street.oneway or stretch.is_side)
        links[stretch] = Link(name, nodes[0], nodes[-1], 0, is_two_way)
        shapes[name] = town.shape(stretch.street)
    angles = Angles({}, shapes, town.is_geographic)
    unusable = list(links)
    for kind, *_ in town.profiles():
        closed = {name for stretch, name in ids.items() if kind in stretch.street.closed_to}
        graph = LineGraph(places, list(links.values()), turns, costs, angles, closed=closed)
        unusable = [stretch for stretch in unusable if not graph.is_usable(links[stretch])]
    return unusable


def _banned(
    restriction: Restriction, driven: list[Drive], at: int, leaving: Mapping[int, list[Drive]]
) -> Iterator[list[Drive]]:
    """The ways to break it, for one who has followed it to its node of this index."""
    rest = restriction.nodes[at:]
    for drive in leaving[rest[0]]:
        if len(rest) == 1:
            if (drive.nodes[1] in restriction.onward) != restriction.is_only:
                yield [*driven, drive]
        elif tuple(drive.nodes) == rest[: len(drive.nodes)]:
            yield from _banned(restriction, [*driven, drive], at + len(drive.nodes) - 1, leaving)
        elif restriction.is_only:
            yield [*driven, drive]


def manoeuvre_of(drives: Sequence[Drive]) -> Manoeuvre:
    first, *vias, last = drives
    stretches = (
        first.stretches[-1],
        *(stretch for via in vias for stretch in via.stretches),
        last.stretches[0],
    )
    return _other_end(stretches[0], first.nodes[-1]), stretches


def _other_end(stretch: StreetPart, node: int) -> int:
    nodes = stretch.street.nodes
    return nodes[-1] if nodes[0] == node else nodes[0]
