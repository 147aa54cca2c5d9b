"""Finds the streets that the depot can use, and where on them the depot and the points are."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.maps.plane import Indices, Segments
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.streets import Place

Mask: TypeAlias = NDArray[np.bool_]

BY_NO_KIND = "no kind of vehicle has a way there and back"
NEAR_METRES = 250  # within which the depot prefers a larger district to a nearer one
SAME_PLACE_METRES = 2  # within which a stop is at a node that is there already


class Spot(NamedTuple):
    """A place on a street, and where it was asked for."""

    street: int
    position: int  # of the segment
    share: float  # of the way along that. 0 and 1 are its nodes
    metres: float  # from where it was asked for
    is_left: bool


class Near(NamedTuple):
    line: int
    metres: float


class Districts:
    """The sets of streets in which one can drive from each to every other and back."""

    def __init__(self, town: StreetMap) -> None:
        rows: dict[int, int] = {}
        ends = (one.nodes[at] for one in town.streets for at in (0, -1))
        starts, targets = np.array([rows.setdefault(n, len(rows)) for n in ends]).reshape(-1, 2).T
        self._town, self._starts, self._targets = town, starts, targets
        self._segments, self._rows = Segments(town), rows
        self._graph, _, self.of_street = self._strong_components(np.ones(len(starts), dtype=bool))
        self._of_segment = self.of_street[self._segments.streets]
        metres = np.hypot(*(self._segments.ends - self._segments.starts).T)
        self._metres = np.bincount(self._segments.streets, metres)
        usable = self.of_street >= 0
        self._sizes = np.bincount(self.of_street[usable], self._metres[usable])

    def __bool__(self) -> bool:
        return bool(len(self._sizes))

    def middle(self) -> Spot:
        """The junction in the middle of the served streets, in the district that has the most."""
        is_served = np.array([street.is_served for street in self._town.streets])
        usable = self.of_street >= 0
        counted = is_served & usable if (is_served & usable).any() else usable
        own = self.of_street == np.bincount(self.of_street[counted], self._metres[counted]).argmax()
        own = self._best_for_all(own & counted)
        firsts = np.flatnonzero(self._segments.positions == 0)[own]
        points = self._segments.starts[firsts]
        nearest = firsts[np.hypot(*(points - points.mean(axis=0)).T).argmin()]
        return Spot(int(self._segments.streets[nearest]), 0, 0, 0, False)

    def depot(self, place: Place) -> Spot:
        """In the longest district that passes near it, or else in the nearest."""
        segments = self._with_kerb(self._of_segment >= 0)
        metres = self._segments.feet(self._segments.projected([place]), segments)[1]
        order = metres, -self._sizes[self._of_segment[segments]], np.maximum(metres, NEAR_METRES)
        return self._spots([place], segments[np.lexsort(order)[:1]])[0]

    def points(self, places: Sequence[Place], depot: Spot, shunned: Sequence[int]) -> list[Spot]:
        """On the depot's streets, but for those that are shunned."""
        import shapely

        is_own = self._of_any_kind(depot)[self._segments.streets]
        segments = self._with_kerb(is_own & ~np.isin(self._segments.streets, shunned))
        if not len(segments):
            raise InputError("banned turns leave no street from which to serve the points")
        points = shapely.points(self._segments.projected(places))
        return self._spots(places, segments[self._segments.tree(segments).nearest(points)])

    def nearest(self, places: Sequence[Place], lines: Sequence[Sequence[Place]]) -> list[Near]:
        """For each place, the nearest of these lines."""
        import shapely

        projected = self._segments.projected
        owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        shapes = shapely.linestrings(
            projected([at for line in lines for at in line]), indices=owners
        )
        found = shapely.STRtree(shapes).nearest(points := shapely.points(projected(places)))
        return list(map(Near, found.tolist(), shapely.distance(points, shapes[found]).tolist()))

    def reasons(self, depot: Spot) -> list[str]:
        """For each street, why it is of no use from this depot. Blank if it is."""
        from scipy.sparse.csgraph import breadth_first_order

        source = self._starts[depot.street]
        reached = np.isin(self._starts, breadth_first_order(self._graph, source)[0])
        faults = np.where(reached, "cannot be left", "cannot be reached")
        faults = np.where(self.of_street == self.of_street[depot.street], BY_NO_KIND, faults)
        return list(map(str, np.where(self._of_any_kind(depot), "", faults)))

    def reach(self, depot: Spot) -> dict[str, Mask]:
        """For each kind of vehicle, the streets that it can drive from this depot and back."""
        street, found = self._town.streets[depot.street], dict[str, Mask]()
        at = depot.position + depot.share
        corner = street.nodes[int(at)] if at in (0, len(street.roads)) else None
        for kinds, (_, labels, of_street) in self._profiles:
            own = of_street[depot.street] if corner is None else labels[self._rows[corner]]
            found |= dict.fromkeys(kinds, (of_street == own) & (of_street >= 0))
        return found

    def _of_any_kind(self, depot: Spot) -> Mask:
        reached: Mask = np.any(list(self.reach(depot).values()), axis=0)
        if not reached.any():
            raise InputError("no kind of vehicle can leave the depot and come back; move it")
        return reached

    @cached_property
    def _profiles(self) -> list[tuple[list[str], tuple[Any, Indices, Indices]]]:
        streets = self._town.streets
        return [
            (
                kinds,
                self._strong_components(np.array([kinds[0] not in x.closed_to for x in streets])),
            )
            for kinds in self._town.profiles()
        ]

    def _best_for_all(self, among: Mask) -> Mask:
        """Those in each kind's own longest district, as far as that leaves any."""
        for _, (_, _, of_street) in self._profiles:
            if (usable := among & (of_street >= 0)).any():
                among = usable & (
                    of_street == np.bincount(of_street[usable], self._metres[usable]).argmax()
                )
        return among

    def _strong_components(self, is_open: Mask) -> tuple[Any, Indices, Indices]:
        """The graph, and the component of each node and each street. It is -1 between two."""
        from scipy.sparse import csgraph, csr_matrix

        starts, targets = self._starts, self._targets
        back = is_open & [not street.oneway for street in self._town.streets]
        pairs = np.r_[starts[is_open], targets[back]], np.r_[targets[is_open], starts[back]]
        graph = csr_matrix((np.ones(len(pairs[0])), pairs), shape=(len(self._rows),) * 2)
        labels = csgraph.connected_components(graph, connection="strong")[1].astype(np.intp)
        is_within = is_open & (labels[starts] == labels[targets])
        return graph, labels, np.where(is_within, labels[starts], -1)

    def _with_kerb(self, among: Mask) -> Indices:
        level = among & self._segments.has_kerb
        return np.flatnonzero(level if level.any() else among)

    def _spots(self, places: Sequence[Place], found: Indices) -> list[Spot]:
        segments = self._segments
        shares, metres, sides = segments.feet(points := segments.projected(places), found)
        # Outside a bend the nearest place is a vertex, and both of its segments tell the side.
        beside = np.clip(found + (shares >= 1) - (shares <= 0), 0, len(segments.streets) - 1)
        beside = np.where(segments.streets[beside] == segments.streets[found], beside, found)
        lengths, others = (
            np.hypot(*(segments.ends[own] - segments.starts[own]).T) for own in (found, beside)
        )
        sides = sides * others + segments.feet(points, beside)[2] * lengths
        is_at_node = np.minimum(shares, 1 - shares) * lengths < SAME_PLACE_METRES
        shares = np.where(is_at_node, shares.round(), shares)
        columns = segments.streets[found], segments.positions[found], shares, metres, sides > 0
        return [Spot(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
