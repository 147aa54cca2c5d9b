"""Cuts streets where a vehicle stops, and splits those whose two sides are served apart."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from deap_mcgrp.maps.districts import SAME_PLACE_METRES, Spot
from deap_mcgrp.maps.street_map import MapStreet, StreetMap
from deap_mcgrp.model.town.streets import Place

_CLEARANCE_METRES = 1  # of a stop from the corner, so that the bit between them has a heading


@dataclass(eq=False)
class Stretch:
    street: MapStreet
    is_side: bool  # of a two-way street, and so one-way, with half of its work

    @property
    def ends(self) -> tuple[int, int]:
        return self.street.nodes[0], self.street.nodes[-1]


class Stretches(NamedTuple):
    """What becomes of a street, in the order of driving each way."""

    there: list[Stretch]
    back: list[Stretch]


class Stops:
    def __init__(
        self, town: StreetMap, sites: Iterable[Spot], points: Iterable[Spot], drive_on: str | None
    ) -> None:
        """With a side to `drive_on`, each side of a two-way street is served by itself.

        The `sites` are depots, tips and refills, which both sides share.
        """
        self._town, self._drive_on = town, drive_on
        self._next_node = max(0, *town.places) + 1
        self._points: dict[int, list[Spot]] = defaultdict(list)
        for spot in points:
            self._points[spot.street].append(spot)
        self.nodes: dict[Spot, int] = {}  # of the points, as their streets are cut
        self.site_nodes: dict[Spot, int] = {}
        self._sites: dict[int, list[Spot]] = defaultdict(list)
        for spot in dict.fromkeys(sites):
            if (node := self._site_beside(spot)) is None:
                node = self._node_at(town.streets[spot.street], spot)
                self._sites[spot.street].append(spot)
            self.site_nodes[spot] = node

    def stretches(self, index: int) -> Stretches:
        street, points = self._town.streets[index], self._points.get(index, [])
        if not self._drive_on or street.oneway or not (street.is_served or points):
            # A two-way street is written from its lower node.
            there = [
                Stretch(
                    one if one.oneway or one.nodes[0] <= one.nodes[-1] else one.reversed(), False
                )
                for one in self._cut(index, points, is_side=False)
            ]
            return Stretches(there, [] if street.oneway else there[::-1])
        on_left = self._drive_on == "left"
        ahead = self._cut(index, (spot for spot in points if spot.is_left == on_left), True)
        back = self._cut(index, (spot for spot in points if spot.is_left != on_left), True)
        return Stretches(
            [Stretch(one, True) for one in ahead],
            [Stretch(one.reversed(), True) for one in back[::-1]],
        )

    def _cut(self, index: int, points: Iterable[Spot], is_side: bool) -> list[MapStreet]:
        """A point on one side gets a node that the other side lacks, even at a junction."""
        street = self._town.streets[index]
        stops = [(spot, False) for spot in points]
        stops += [(spot, True) for spot in self._sites.get(index, ())]
        if not stops:
            return [street]
        nodes, roads, lengths = list(street.nodes), list(street.roads), self._town.lengths(street)
        cuts, last = set(), None
        # From the far end, so that positions stay true.
        for spot, is_site in sorted(set(stops), reverse=True):
            position, share = spot.position, spot.share
            gap = (last.share - share) * lengths[position] if last else 0
            if is_site:
                node = self.site_nodes[spot]
            elif (shared := self._site_beside(spot)) is not None:
                node = self.nodes[spot] = shared
            elif last and last.position == position and gap < SAME_PLACE_METRES:
                node = self.nodes[spot] = self.nodes[last]
            else:
                node = self.nodes[spot] = self._node_at(street, spot, is_new=is_side)
                last = spot
            if node not in cuts and node not in street.nodes[position : position + 2]:
                nodes.insert(position + 1, node)
                roads.insert(position, roads[position])
            cuts.add(node)
        return list(street._replace(nodes=nodes, roads=roads).cut_at(cuts))

    def _site_beside(self, spot: Spot) -> int | None:
        """Of one in mid-street. A street of no length between them would hide a U-turn."""
        for site in self._sites.get(spot.street, ()):
            metres = self._town.lengths(self._town.streets[spot.street])[spot.position]
            is_near = abs(spot.share - site.share) * metres < _CLEARANCE_METRES
            if spot.position == site.position and 0 < site.share < 1 and is_near:
                return self.site_nodes[site]
        return None

    def _node_at(self, street: MapStreet, spot: Spot, is_new: bool = False) -> int:
        ends = street.nodes[spot.position : spot.position + 2]
        if spot.share in (0, 1) and not is_new:
            return ends[int(spot.share)]
        metres = self._town.lengths(street)[spot.position]
        margin = _CLEARANCE_METRES / max(metres, 2 * _CLEARANCE_METRES)
        return self._add(self._town.between(*ends, share=min(max(spot.share, margin), 1 - margin)))

    def _add(self, place: Place) -> int:
        self._town.places[node := self._next_node] = place
        self._next_node += 1
        return node
