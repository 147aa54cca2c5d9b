"""What a driver sees at a node: the ways on, their angles, and the names on the signs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, combinations, pairwise

from deap_mcgrp.model.amounts.quantities import METRES, base_of
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.geometry import great_circle, heading
from deap_mcgrp.model.town.guidance import BOTH, ROUNDABOUT
from deap_mcgrp.model.town.streets import Arc, Link, Node, Place, arcs

_SIGHT = 15  # metres. A kink at the very corner does not tell where a street goes
_SAME_BRANCH, _WIDEST_FORK = 2, 60  # degrees


class Junctions:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._ways: dict[Node, list[Arc]] = defaultdict(list)
        self._branches: dict[Node, list[Arc]] = defaultdict(list)  # also against a one-way street
        self._sight, self._line = cache(self._measure), cache(self._shape)
        self.branches = cache(self._arms)
        for arc in arcs(instance.links):
            self._ways[arc.start].append(arc)
            self._branches[arc.start].append(arc)
            if not arc.link.two_way:
                self._branches[arc.end].append(_reversed(arc))

    @property
    def is_map(self) -> bool:
        """Then ids and nodes mean nothing to a driver."""
        return self._instance.is_geographic and bool(self._instance.shapes)

    def name(self, link: Link) -> str:
        """Blank for a street of a map that has no sign."""
        name = self._instance.names.get(link.id) or self._instance.guidance.refs.get(link.id)
        return name or ("" if self.is_map else str(link.id))

    def kind(self, link: Link) -> str:
        return self._instance.guidance.kinds.get(link.id, "")

    def is_ring(self, link: Link) -> bool:
        """Of a roundabout that is gone round one way, which a walker need not."""
        return self.kind(link) == ROUNDABOUT and not link.two_way

    def streets_at(self, node: Node) -> list[Link]:
        return [arc.link for arc in self._branches[node]]

    def _arms(self, node: Node) -> list[Arc]:
        """The two sides of a street are one branch."""
        lines = ((self._line(arc), arc) for arc in self._branches[node])
        is_geographic = self._instance.is_geographic
        ways = [(heading(line[0], line[1], is_geographic), arc) for line, arc in lines if line[1:]]
        ways.sort(key=lambda way: way[0])
        pairs = pairwise(ways + ways[:1])
        found = [arc for (one, arc), (other, _) in pairs if (other - one) % 360 > _SAME_BRANCH]
        return found or self._branches[node][:1]

    def prongs(self, last: Arc) -> tuple[float, float] | None:
        """The turns into the two close branches of a Y. The way back is one of 180 degrees."""
        turns = [self.angle(last, arc) or 0 for arc in self.branches(last.end)]
        gaps = {abs((a - b + 180) % 360 - 180): (a, b) for a, b in combinations(turns, 2)}
        return gaps[min(gaps)] if len(turns) == 3 and min(gaps) < _WIDEST_FORK else None

    def ways_from(self, node: Node) -> list[Arc]:
        return self._ways[node]

    def ways_on(self, arc: Arc) -> list[Arc]:
        return [way for way in self._ways[arc.end] if not self.goes_back(arc, way)]

    def goes_back(self, one: Arc, other: Arc) -> bool:
        return self._instance.angles.goes_back(one, other)

    def side(self, arc: Arc) -> str:
        """To serve, as the crew sees it. "your" is one side, which the table does not name."""
        if side := self._instance.guidance.sides.get(arc.link.id):
            return {LEFT: RIGHT, RIGHT: LEFT}.get(side, side) if arc.is_backwards else side
        if not self.is_map:
            return ""
        others = (way for way in self._ways[arc.end] if way.link != arc.link)
        return "your" if any(self.goes_back(arc, way) for way in others) else BOTH

    def heading(self, arc: Arc) -> float | None:
        """In degrees to the left of east, as seen from its start."""
        return self._sight(arc)[0]

    def final_heading(self, arc: Arc) -> float | None:
        behind = self.heading(_reversed(arc))
        return None if behind is None else behind + 180

    def angle(self, one: Arc, other: Arc) -> float | None:
        """Of the turn from one into the other: to the left, from -180 to 180."""
        behind, ahead = self.heading(_reversed(one)), self.heading(other)
        return None if behind is None or ahead is None else (ahead - behind) % 360 - 180

    def metres(self, arc: Arc) -> float | None:
        instance, (base, factor) = self._instance, base_of(self._instance.units.cost)
        if base == METRES:
            return factor * instance.cost_from(arc.start, arc.link)
        return self._sight(arc)[1]

    def _measure(self, arc: Arc) -> tuple[float | None, float | None]:
        """Its heading and its length in metres, as far as its shape tells them."""
        if len(line := self._line(arc)) < 2:
            return None, None
        if not self._instance.is_geographic:
            return heading(line[0], line[1], False), None
        reaches = list(accumulate(map(great_circle, line, line[1:])))
        seen = line[1 : 2 + bisect_left(reaches, _SIGHT)]
        ahead = next(place for place in reversed(seen) if place != line[0])  # it may be a loop
        return heading(line[0], ahead, True), reaches[-1]

    def _shape(self, arc: Arc) -> Sequence[Place]:
        """Without repeated points."""
        ends = map(self._instance.coordinates.get, (arc.link.start, arc.link.end))
        line = list(self._instance.shapes.get(arc.link.id) or filter(None, ends))
        line = line[:1] + [after for before, after in pairwise(line) if before != after]
        return line[::-1] if arc.is_backwards else line


def node_name(node: Node) -> str:
    return f"node {node}" if isinstance(node, int) or node.isdecimal() else node


def _reversed(arc: Arc) -> Arc:
    return Arc(arc.end, arc.start, arc.link, not arc.is_backwards)
