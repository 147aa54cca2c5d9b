"""A map's streets as lines through numbered nodes, whichever kind of file they came from."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, product
from typing import Any, NamedTuple, Self

from deap_mcgrp.model.town.geometry import length, metric, near_longitude
from deap_mcgrp.model.town.streets import Place


class Stated(NamedTuple):
    """What a layer says of one of its lines. Amounts are for the whole line, of this length."""

    id: str
    metres: float
    cost: float | None
    reverse_cost: float | None
    demand: float | None
    service_cost: float | None
    is_required: bool | None
    time: float | None = None  # in seconds
    reverse_time: float | None = None
    terms: tuple[tuple[str, float | str], ...] = ()  # its window, service time and further loads

    def with_twin(self, other: Self) -> Self:
        """As one with the same line, listed from its other end. Demands that differ are added."""
        is_same = math.isclose(self.demand or 0, other.demand or 0)
        costs_alike = math.isclose(self.cost or 0, other.cost or 0)
        return self._replace(
            reverse_cost=self.reverse_cost if costs_alike else other.cost,
            demand=self.demand if is_same else (self.demand or 0) + (other.demand or 0),
            service_cost=self.service_cost or other.service_cost,
            is_required=self.is_required or other.is_required,
            reverse_time=self.reverse_time if self.time == other.time else other.time,
            terms=tuple((dict(other.terms) | dict(self.terms)).items()),
        )


class Road(NamedTuple):
    """What holds all along one line of the map. A one-way line is drawn in its direction."""

    name: str
    highway: str  # its class
    oneway: bool
    speed: float  # metres a second
    reverse_speed: float
    has_kerb: bool  # whether a crew can stop there: not on a bridge, for one
    is_ring: bool = False  # of a roundabout
    stated: Stated | None = None
    is_chosen: bool | None = None  # by --serve-where. None leaves it to its class
    ref: str = ""  # its road number
    note: str = ""  # for the crew
    closed_to: tuple[str, ...] = ()  # kinds of vehicle

    @property
    def label(self) -> str:
        return self.name or f"an unnamed way ({self.highway})"

    def reversed(self) -> Self:
        stated = self.stated
        if stated and stated.reverse_cost is not None:
            stated = stated._replace(cost=stated.reverse_cost, reverse_cost=stated.cost)
        if stated and stated.reverse_time is not None:
            stated = stated._replace(time=stated.reverse_time, reverse_time=stated.time)
        if stated is self.stated and self.speed == self.reverse_speed:
            return self
        return self._replace(speed=self.reverse_speed, reverse_speed=self.speed, stated=stated)


class MapStreet(NamedTuple):
    nodes: list[int]
    roads: list[Road]  # one for each segment between two nodes
    is_served: bool = False

    @classmethod
    def along(cls, nodes: list[int], road: Road) -> Self:
        return cls(nodes, [road] * (len(nodes) - 1))

    @property
    def oneway(self) -> bool:
        return self.roads[0].oneway

    @property
    def closed_to(self) -> tuple[str, ...]:
        return self.roads[0].closed_to

    def reversed(self) -> Self:
        roads = [road.reversed() for road in reversed(self.roads)]
        return self._replace(nodes=self.nodes[::-1], roads=roads)

    def cut_at(self, stops: Collection[int]) -> Iterator[Self]:
        inner = [at for at in range(1, len(self.roads)) if self.nodes[at] in stops]
        if not inner:
            yield self
            return
        for first, last in pairwise([0, *inner, len(self.roads)]):
            yield self._replace(nodes=self.nodes[first : last + 1], roads=self.roads[first:last])


class Closed(NamedTuple):
    """A line that cannot be used. It takes no part in the numbering of nodes and streets."""

    road: Road
    shape: Sequence[Place]  # empty if the file does not have it
    cause: str
    is_served: bool = False  # whether it would have been


class Restriction(NamedTuple):
    """After these nodes in a row, the next may be none of `onward`, or only one of them."""

    nodes: tuple[int, ...]
    onward: frozenset[int]
    is_only: bool


@dataclass
class StreetMap:
    streets: list[MapStreet] = field(default_factory=list)
    places: dict[int, Place] = field(default_factory=dict)
    is_geographic: bool = True
    metres_a_unit: float = 1  # of the coordinates on a plane
    crs: Any = None  # of a layer's file
    credit: str = ""
    closed: list[Closed] = field(default_factory=list)
    barriers: dict[int, str] = field(default_factory=dict)  # nodes that a tag closes, with the tag
    filters: dict[int, tuple[str, ...]] = field(default_factory=dict)  # the same, for some kinds
    kinds: tuple[str, ...] = ("",)  # of vehicle
    copied: dict[int, int] = field(default_factory=dict)  # the barrier that a node stands for
    former_junctions: set[int] = field(default_factory=set)  # where --update keeps streets apart
    turning_circles: set[int] = field(default_factory=set)
    restrictions: list[Restriction] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)  # of what the summary mentions

    @property
    def has_metres(self) -> bool:
        """Whether its lengths are known to be that."""
        return self.is_geographic or self.crs is not None

    @property
    def turn_nodes(self) -> set[int]:
        """Where streets must end, for the table of turns to name them."""
        vias = (one.nodes[at] for one in self.restrictions for at in (1, -1))
        return self.turning_circles.union(vias)

    def profiles(self) -> list[list[str]]:
        """The kinds, in groups to which the same streets are closed."""
        closures, groups = {street.closed_to for street in self.streets}, dict[object, list[str]]()
        for kind in self.kinds:
            groups.setdefault(frozenset(one for one in closures if kind in one), []).append(kind)
        return list(groups.values())

    def shape(self, street: MapStreet) -> list[Place]:
        return [self.places[node] for node in street.nodes]

    def lengths(self, street: MapStreet) -> list[float]:
        """Of its segments, in metres."""
        shape = self.shape(street)
        found = map(metric(self.is_geographic), shape, shape[1:])
        return list(found) if self.metres_a_unit == 1 else [self.metres_a_unit * x for x in found]

    def length(self, shape: Sequence[Place]) -> float:
        return self.metres_a_unit * length(shape, self.is_geographic)

    def between(self, one: int, other: int, *, share: float) -> Place:
        """The place at this share of the way from one node to the other."""
        (x, y), (far_x, far_y) = self.places[one], self.places[other]
        if self.is_geographic:
            x = near_longitude(x + share * (near_longitude(far_x, x) - x), 0)
        else:
            x += share * (far_x - x)
        return round(x, 7), round(y + share * (far_y - y), 7)

    def cut_at_junctions(self) -> None:
        uses = Counter(chain.from_iterable(street.nodes for street in self.streets))
        junctions = {node for node, count in uses.items() if count > 1}
        junctions |= self.turn_nodes | self.barriers.keys() | self.filters.keys()
        junctions |= self.former_junctions
        self.streets = [part for street in self.streets for part in street.cut_at(junctions)]

    def part_at_barriers(self) -> None:
        """Each street that ends at a barrier gets a node of its own there."""
        spare, met = max(0, *self.places, 0) + 1, Counter[int]()
        for street, at in product(self.streets, (0, -1)):
            if (node := street.nodes[at]) in self.barriers:
                met[node] += 1
                if met[node] > 1:
                    self.places[spare], street.nodes[at] = self.places[node], spare
                    self.copied[spare] = node
                    spare += 1
        self.counts["barriers"] = sum(count > 1 for count in met.values())

    def close_at_filters(self) -> None:
        """Only streets can be closed to a kind. The longest at such a node stays open to it."""
        meeting: dict[int, list[int]] = {node: [] for node in self.filters}
        for index, street in enumerate(self.streets if meeting else ()):
            for node in {street.nodes[0], street.nodes[-1]} & meeting.keys():
                meeting[node].append(index)
        for node, own in meeting.items():
            own.sort(key=lambda at: sum(self.lengths(self.streets[at])))
            for kind in self.filters[node]:
                for at in [at for at in own if kind not in self.streets[at].closed_to][:-1]:
                    street = self.streets[at]
                    kinds = tuple(x for x in self.kinds if x == kind or x in street.closed_to)
                    roads = [road._replace(closed_to=kinds) for road in street.roads]
                    self.streets[at] = street._replace(roads=roads)

    def join_alike(self) -> None:
        """Make one street of two that meet where no third does, and differ in nothing written."""
        ends: dict[int, list[int]] = {}
        for index, street in enumerate(self.streets):
            for node in (street.nodes[0], street.nodes[-1]):
                ends.setdefault(node, []).append(index)
        kept = self.turn_nodes
        joints = {
            node: pair
            for node, pair in ends.items()
            if len(pair) == 2
            and node not in kept
            and node not in self.former_junctions
            and _go_together(node, *(self.streets[index] for index in pair))
        }
        left = dict(enumerate(self.streets))
        self.streets = []
        for index in range(len(left)):
            if index in left:
                street = left.pop(index)
                ahead = list(_following(street.nodes[-1], joints, left))
                behind = [part.reversed() for part in _following(street.nodes[0], joints, left)]
                whole = _joined([*behind[::-1], street, *ahead])
                # The table of turns could not tell a loop's two ends apart.
                is_loop = whole.nodes[0] == whole.nodes[-1] and whole.nodes[0] in kept
                self.streets += whole.cut_at([whole.nodes[len(whole.nodes) // 2]] * is_loop)


def _go_together(node: int, one: MapStreet, other: MapStreet) -> bool:
    road, other_way = one.roads[0], other.roads[0]
    if one is other or road.stated or one.is_served != other.is_served:
        return False
    runs_through = not road.oneway or (one.nodes[0] == node) != (other.nodes[0] == node)
    return runs_through and road[:3] == other_way[:3] and one.closed_to == other.closed_to


def _following(
    node: int, joints: dict[int, list[int]], left: dict[int, MapStreet]
) -> Iterator[MapStreet]:
    """The streets that go on from this node, each turned to lead away, and taken from `left`."""
    while (index := next((at for at in joints.get(node, ()) if at in left), None)) is not None:
        street = left.pop(index)
        yield (street := street if street.nodes[0] == node else street.reversed())
        node = street.nodes[-1]


def _joined(parts: Iterable[MapStreet]) -> MapStreet:
    first, *others = parts
    if not others:
        return first
    nodes = [*first.nodes, *(node for part in others for node in part.nodes[1:])]
    return first._replace(
        nodes=nodes, roads=[road for part in (first, *others) for road in part.roads]
    )
