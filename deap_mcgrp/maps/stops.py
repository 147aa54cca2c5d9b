"""Cuts streets where a vehicle stops, and splits those whose two sides are served apart."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from deap_mcgrp.maps.districts import SAME_PLACE_METRES, Spot
from deap_mcgrp.maps.street_map import Street, StreetMap
from deap_mcgrp.model.streets import Place

_CLEARANCE_METRES = 1  # of a stop from the corner, so that the bit between them has a heading


@dataclass(eq=False)
class Part:
    street: Street
    is_side: bool  # of a two-way street, and so one-way, with half of its work


class Parts(NamedTuple):
    """What becomes of a street, in the order of driving each way."""

    there: list[Part]
    back: list[Part]


class Stops:
    def __init__(
        self, town: StreetMap, depot: Spot, points: Sequence[Spot], drive_on: str | None
    ) -> None:
        """With a side to `drive_on`, each side of a two-way street is served by itself."""
        self._town, self._depot, self._drive_on = town, depot, drive_on
        self._next_node = max(0, *town.places) + 1
        self._points: dict[int, list[Spot]] = defaultdict(list)
        for spot in points:
            self._points[spot.street].append(spot)
        self.nodes: dict[Spot, int] = {}  # of the points, as their streets are cut
        self.depot = self._node_at(town.streets[depot.street], depot)

    def parts(self, index: int) -> Parts:
        street, points = self._town.streets[index], self._points.get(index, [])
        if not self._drive_on or street.oneway or not (street.is_served or points):
            # A two-way street is written from its lower node.
            there = [
                Part(one if one.oneway or one.nodes[0] <= one.nodes[-1] else one.reversed(), False)
                for one in self._cut(index, points, is_side=False)
            ]
            return Parts(there, [] if street.oneway else there[::-1])
        on_left = self._drive_on == "left"
        ahead = self._cut(index, (spot for spot in points if spot.is_left == on_left), True)
        back = self._cut(index, (spot for spot in points if spot.is_left != on_left), True)
        return Parts(
            [Part(one, True) for one in ahead], [Part(one.reversed(), True) for one in back[::-1]]
        )

    def _cut(self, index: int, points: Iterable[Spot], is_side: bool) -> list[Street]:
        """A point on one side gets a node that the other side lacks, even at a junction."""
        street = self._town.streets[index]
        stops = [(spot, False) for spot in points]
        if self._depot.street == index:
            stops.append((self._depot, True))
        if not stops:
            return [street]
        nodes, ways, lengths = list(street.nodes), list(street.ways), self._town.lengths(street)
        cuts, last = set(), None
        # From the far end, so that positions stay true.
        for spot, is_depot in sorted(set(stops), reverse=True):
            position, share = spot.position, spot.share
            gap = (last.share - share) * lengths[position] if last else 0
            if is_depot:
                node = self.depot
            elif self._is_at_depot(spot, lengths[position]):
                node = self.nodes[spot] = self.depot
            elif last and last.position == position and gap < SAME_PLACE_METRES:
                node = self.nodes[spot] = self.nodes[last]
            else:
                node = self.nodes[spot] = self._node_at(street, spot, is_new=is_side)
                last = spot
            if node not in cuts and node not in street.nodes[position : position + 2]:
                nodes.insert(position + 1, node)
                ways.insert(position, ways[position])
            cuts.add(node)
        return list(street._replace(nodes=nodes, ways=ways).cut_at(cuts))

    def _is_at_depot(self, spot: Spot, segment_metres: float) -> bool:
        """Of one in mid-street. A street of no length between them would hide a U-turn."""
        depot = self._depot
        is_near = abs(spot.share - depot.share) * segment_metres < _CLEARANCE_METRES
        return spot[:2] == depot[:2] and 0 < depot.share < 1 and is_near

    def _node_at(self, street: Street, spot: Spot, is_new: bool = False) -> int:
        ends = street.nodes[spot.position : spot.position + 2]
        if spot.share in (0, 1) and not is_new:
            return ends[int(spot.share)]
        (x, y), (far_x, far_y) = (self._town.places[node] for node in ends)
        metres = self._town.lengths(street)[spot.position]
        margin = _CLEARANCE_METRES / max(metres, 2 * _CLEARANCE_METRES)
        share = min(max(spot.share, margin), 1 - margin)
        place = round(x + share * (far_x - x), 7), round(y + share * (far_y - y), 7)
        return self._add(place)

    def _add(self, place: Place) -> int:
        self._town.places[node := self._next_node] = place
        self._next_node += 1
        return node
