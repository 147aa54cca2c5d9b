"""Two rows for one street: how directed graphs list a two-way street, and a slip elsewhere."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.edge_list import Edge
from deap_mcgrp.formats.text.sheet import Sheet, folded

_WAY = "OSM way"
_MOST_PARALLEL = 50  # rows between two nodes among which a twin is sought


def one_row_a_street(sheet: Sheet, edges: list[Edge]) -> list[Edge]:
    """The second row of each pair is folded into the first."""
    headings = set(map(folded, sheet.header))
    ends = tuple(folded(sheet.heading(name)) for name in ("from", "to"))
    is_osmnx = "oneway" in sheet and bool(headings & {"osmid", "reversed"} or ends == ("u", "v"))
    # NetworkX and pgRouting leave it unsaid whether a graph is directed.
    may_be_directed = ends in (("source", "target"), ("u", "v")) and not (
        "oneway" in sheet or "reverse_cost" in sheet
    )
    twins = _twins(sheet, edges) if is_osmnx or may_be_directed else []
    if may_be_directed:
        is_plain = any(one.cost == other.cost and one.start != one.end for one, other in twins)
        if not (is_plain or 4 * len(twins) > len(edges)):
            return edges
        _make_the_rest_one_way(sheet, edges, twins)
    elif twins:
        cause = f"{2 * len(twins)} rows list {len(twins)} two-way streets once in each direction"
        sheet.warn(None, f"{cause}, as OSMnx does; each street is served once")
    unlike = [other for one, other in twins if _absorb(one, other)]
    if unlike:
        sheet.warn(unlike[0].row, "the two rows of this street differ in demand, so both are added")
    seconds = {other.row for _, other in twins}
    return [edge for edge in edges if edge.row not in seconds]


def warn_of_repeats(sheet: Sheet, edges: list[Edge]) -> None:
    seen: dict[Hashable, Edge] = {}
    repeats = []
    for edge in (edge for edge in edges if edge.is_required):
        path = str(edge.start), str(edge.end), edge.shape
        if edge.direction == Direction.BOTH:
            path = min(path, (path[1], path[0], edge.shape[::-1]))
        if (first := seen.setdefault((path, edge.cost, edge.name), edge)) is not edge:
            repeats.append((first, edge))
    if repeats:
        first, second = repeats[0]
        both = f"line {sheet.lines[first.row]}, so the street is served twice, as {first.id} and"
        more = f"; {len(repeats) - 1} more rows repeat others" * (len(repeats) > 1)
        sheet.warn(second.row, f"this row repeats {both} {second.id}{more}")


def _twins(sheet: Sheet, edges: list[Edge]) -> list[tuple[Edge, Edge]]:
    """Two-way rows with swapped ends, of the same OSM ways. The nearest in cost go together."""
    ways = sheet.texts(_WAY) if sheet.use(_WAY, "osmid") else [""] * len(sheet)
    single: dict[Hashable, list[Edge]] = defaultdict(list)
    twins = []
    for edge in (edge for edge in edges if edge.direction == Direction.BOTH):
        way = frozenset(re.findall("[0-9]+", ways[edge.row]))
        if waiting := single[edge.end, edge.start, way]:
            cost = edge.cost or 0
            candidates = enumerate(waiting[:_MOST_PARALLEL])
            at, _ = min(candidates, key=lambda pair: abs((pair[1].cost or 0) - cost))
            if edge.start != edge.end or _is_alike(waiting[at].cost, edge.cost):
                twins.append((waiting.pop(at), edge))
                continue
        single[edge.start, edge.end, way].append(edge)
    return twins


def _make_the_rest_one_way(sheet: Sheet, edges: list[Edge], twins: list[tuple[Edge, Edge]]) -> None:
    paired = {edge.row for pair in twins for edge in pair}
    for edge in (edge for edge in edges if edge.row not in paired):
        edge.direction = Direction.FORWARD
    sheet.warn(
        twins[0][1].row,
        f"this row mirrors line {sheet.lines[twins[0][0].row]}, so the table is read as a directed "
        f"graph: {len(twins)} such pairs are two-way streets, each served once, and the other "
        f"{len(edges) - len(paired)} rows are one-way. A oneway column says otherwise",
    )


def _absorb(one: Edge, other: Edge) -> bool:
    """True if each has a demand of its own."""
    if not _is_alike(one.cost, other.cost):
        one.reverse_cost = other.cost
    are_unlike = bool(one.demand and other.demand) and not _is_alike(one.demand, other.demand)
    one.demand = round(one.demand + other.demand, 9) if are_unlike else one.demand or other.demand
    one.service_cost = max(one.service_cost, other.service_cost)
    one.is_required |= other.is_required
    return are_unlike


def _is_alike(one: float | None, other: float | None) -> bool:
    """A length that is summed from the other end differs in its last digits."""
    return math.isclose(one or 0, other or 0, rel_tol=1e-9)
