"""Two rows for one street: how directed graphs list a two-way street, and a slip elsewhere."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.edge_list import Edge
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Sheet, folded

_WAY, _LENGTH = "OSM way", "OSM length"
_MOST_PARALLEL = 50  # rows between two nodes among which a twin is sought


def one_row_a_street(sheet: Sheet, edges: list[Edge]) -> list[Edge]:
    """The second row of each pair is folded into the first."""
    headings = {heading.strip().lower() for heading in sheet.header}
    ends = tuple(folded(sheet.heading(name)) for name in ("from", "to"))
    is_osmnx = "oneway" in sheet and bool(headings & {"osmid", "reversed"} or ends == ("u", "v"))
    is_osmnx &= "reverse_cost" not in sheet  # such a row tells of both directions itself
    # NetworkX and pgRouting leave it unsaid whether a graph is directed.
    may_be_directed = ends in (("source", "target"), ("u", "v")) and not (
        "oneway" in sheet or "reverse_cost" in sheet
    )
    twins = _twins(sheet, edges, is_osmnx) if is_osmnx or may_be_directed else []
    if may_be_directed:
        # NetworkX never mirrors a row of an undirected graph.
        is_networkx = folded(sheet.heading("cost")) == "weight"
        mirrored = [(one, other) for one, other in twins if one.start != one.end]
        is_plain = any(is_networkx or one.cost == other.cost for one, other in mirrored)
        if not (is_plain or 4 * len(twins) > len(edges)):
            for one, other in mirrored[:1]:
                cause = f"this row mirrors line {sheet.lines[one.row]} at another cost"
                advice = "if the graph is directed, add a oneway column"
                sheet.warn(other.row, f"{cause}, and is taken for a parallel street; {advice}")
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


def _twins(sheet: Sheet, edges: list[Edge], is_osmnx: bool) -> list[tuple[Edge, Edge]]:
    """Two-way rows with swapped ends, of the same OSM ways. The nearest in cost go together."""
    ways = sheet.texts(_WAY) if sheet.use(_WAY, "osmid") else [""] * len(sheet)
    # The two halves of a ring have swapped ends too, but not one length.
    cells = sheet.texts(_LENGTH) if is_osmnx and sheet.use(_LENGTH, "length") else [""] * len(sheet)
    lengths = [numeral(cell).value(sheet.usual_mark) or 0 for cell in cells]
    single: dict[Hashable, list[Edge]] = defaultdict(list)
    twins = []
    for edge in (edge for edge in edges if edge.direction == Direction.BOTH):
        way = frozenset(re.findall("[0-9]+", ways[edge.row]))
        if waiting := single[edge.end, edge.start, way]:
            cost = edge.cost or 0
            candidates = enumerate(waiting[:_MOST_PARALLEL])
            at, _ = min(candidates, key=lambda pair: abs((pair[1].cost or 0) - cost))
            is_as_long = math.isclose(lengths[waiting[at].row], lengths[edge.row], rel_tol=0.01)
            if is_as_long and (edge.start != edge.end or _is_alike(waiting[at].cost, edge.cost)):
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
    one.twin = other.row
    return are_unlike


def _is_alike(one: float | None, other: float | None) -> bool:
    """A length that is summed from the other end differs in its last digits."""
    return math.isclose(one or 0, other or 0, rel_tol=1e-9)
