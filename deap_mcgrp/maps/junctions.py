"""Joins the lines of a layer, which has no nodes, where they meet or nearly do."""

from collections import defaultdict
from itertools import groupby

import numpy as np

from deap_mcgrp.maps.plane import Segments
from deap_mcgrp.maps.street_map import MapStreet, StreetMap


def snap_ends(town: StreetMap, metres: float) -> None:
    """An end joins other ends that near, or else the middle of a line, as at a T-junction."""
    if not (metres and town.streets):
        return
    before = list(town.streets)
    _join_ends(town, metres)
    _join_middles(town, metres)
    for index, (old, new) in enumerate(zip(before, town.streets, strict=True)):
        if new is not old and (stated := new.roads[0].stated):
            # Its stated amounts hold for the line as it is now.
            growth = sum(town.lengths(new)) / sum(town.lengths(old))
            road = new.roads[0]._replace(stated=stated._replace(metres=stated.metres * growth))
            town.streets[index] = MapStreet.along(new.nodes, road)


def _ends(town: StreetMap) -> list[int]:
    return list(dict.fromkeys(one.nodes[at] for one in town.streets for at in (0, -1)))


def _join_ends(town: StreetMap, metres: float) -> None:
    from scipy.spatial import KDTree

    ends = _ends(town)
    points = Segments(town).projected([town.places[node] for node in ends])
    pairs = KDTree(points).query_pairs(metres, output_type="ndarray")
    gaps = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T)
    # A short line keeps its two ends apart, or it would vanish with its work.
    apart = defaultdict(set)
    for street in town.streets:
        if len(street.nodes) == 2 or sum(town.lengths(street)) <= 2 * metres:
            apart[street.nodes[0]].add(street.nodes[-1])
            apart[street.nodes[-1]].add(street.nodes[0])
    groups: dict[int, list[int]] = {}
    for first, second in pairs[np.argsort(gaps, kind="stable")].tolist():
        one, other = (groups.setdefault(ends[at], [ends[at]]) for at in (first, second))
        if one is not other and all(apart[node].isdisjoint(other) for node in one):
            one += other
            groups.update(dict.fromkeys(other, one))
    for index, street in enumerate(town.streets):
        if any(node in groups for node in street.nodes):
            moved = (groups[node][0] if node in groups else node for node in street.nodes)
            if len(nodes := [node for node, _ in groupby(moved)]) > 1:
                town.streets[index] = MapStreet.along(nodes, street.roads[0])


def _join_middles(town: StreetMap, metres: float) -> None:
    import shapely

    ends, segments = _ends(town), Segments(town)
    points = segments.projected([town.places[node] for node in ends])
    level = np.flatnonzero(segments.has_kerb)  # a line that ends under a bridge does not join it
    near, found = segments.tree(level).query(shapely.points(points), "dwithin", metres)
    shares, gaps, _ = segments.feet(points[near], found := level[found])
    reached = [set(street.nodes) for street in town.streets]
    adjoining = defaultdict(set)  # by end: the far ends of the lines that meet there
    for street in town.streets:
        adjoining[street.nodes[0]].add(street.nodes[-1])
        adjoining[street.nodes[-1]].add(street.nodes[0])
    joins = defaultdict(list)
    for at in np.argsort(gaps, kind="stable").tolist():
        node, index = ends[near[at]], int(segments.streets[found[at]])
        position = int(segments.positions[found[at]])
        # A line that is a short link away is joined already.
        is_linked = not adjoining[node].isdisjoint(
            town.streets[index].nodes[position : position + 2]
        )
        if node not in reached[index] and not (is_linked and shares[at] in (0, 1)):
            reached[index].add(node)
            joins[index].append((position + shares[at], position, node))
    for index, own in joins.items():
        nodes = list(town.streets[index].nodes)
        for _, position, node in sorted(own, reverse=True):
            nodes.insert(position + 1, node)
        town.streets[index] = MapStreet.along(nodes, town.streets[index].roads[0])
