"""The rows of a table of streets, under our headings or those of other programs."""

from collections.abc import Sequence
from dataclasses import dataclass

from deap_mcgrp.formats.instances.directions import Direction, directions
from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.instances.street_columns import listed
from deap_mcgrp.formats.instances.windows import NUMERIC_TERMS, TERMS
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.sheet import Schema, Sheet, folded
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.streets import Node

# In order of preference. They cover OSMnx, pgRouting, NetworkX, postman_problems and QGIS.
_FROM = "u source node1 from_node from_id start_node start_id start fnode src tail origin"
_TO = "v target node2 to_node to_id end_node end_id end tnode dst head destination"
_COST = (
    "length_m length distance segment_length shape_length shape_leng dist len metres meters km "
    "weight travel_time time"
)
STREETS = Schema(
    "streets",
    required={"from": _FROM.split(), "to": _TO.split(), "cost": _COST.split()},
    optional={
        "id": (),
        "demand": (),
        "oneway": ("dir_travel",),
        "required": (),
        "service_cost": (),
        "name": (),
        "geometry": ("wkt", "the_geom", "geom", "geom_way", "wkb_geometry"),
        "credit": (),
        "highway": ("fclass",),
        "reverse_cost": (),
        "cost_unit": (),
        "demand_unit": (),
        **dict.fromkeys(("time", "reverse_time", "time_unit"), ()),
        **TERMS,
        "closed_to": (),
        "note": ("notes",),
        **dict.fromkeys(("ref", "junction", "side", "mode"), ()),
    },
    numeric=(
        "cost",
        "demand",
        "service_cost",
        "reverse_cost",
        "time",
        "reverse_time",
        *NUMERIC_TERMS,
    ),
    most_rows=MOST["streets"],
    substitutes={"cost": "geometry"},
)
_OTHER_COST = "forward cost"  # pgRouting's own, where another column gives the costs


@dataclass(slots=True)
class Edge:
    """A street in the direction in which it may be driven, if there is only one."""

    row: int
    id: str
    start: Node
    end: Node
    cost: Amount | None  # None if it is to be the shape's length
    reverse_cost: Amount | None  # None if it is the same
    direction: Direction  # never BACKWARD
    demand: Amount
    service_cost: Amount
    is_required: bool
    name: str
    shape: wkt.Shape
    is_turned: bool = False  # against its row
    twin: int | None = None  # the row that lists it the other way round

    @property
    def rows(self) -> list[int]:
        return [self.row] if self.twin is None else [self.row, self.twin]


def read_edges(sheet: Sheet, nodes: NodeNames, required: Sequence[bool]) -> list[Edge]:
    ids = [name or f"S{row}" for row, name in enumerate(sheet.texts("id"), 1)]
    starts, ends, names = sheet.texts("from"), sheet.texts("to"), sheet.texts("name")
    demands, services, lines = (
        sheet.numbers("demand"),
        sheet.numbers("service_cost"),
        _shapes(sheet),
    )
    edges = []
    for row, (direction, cost, reverse) in enumerate(driving(sheet)):
        start, end, shape = nodes[starts[row]], nodes[ends[row]], lines[row]
        if is_turned := direction == Direction.BACKWARD:
            start, end, shape, direction = end, start, shape[::-1], Direction.FORWARD
        if cost is None and not shape:
            raise sheet.error(row, "the street has neither a cost nor a geometry to measure")
        work = demands[row] or 0, services[row] or 0, required[row]
        name = street_name(names[row])
        figures = cost, reverse, direction, *work
        edges.append(Edge(row, ids[row], start, end, *figures, name, shape, is_turned))
    return edges


def pair_costs(sheet: Sheet) -> None:
    """Before any column is read. A reverse cost belongs with the cost in the same unit."""
    heading = sheet.heading("cost")
    if folded(heading) in ("", "cost") or "reverse_cost" in sheet.schema.chosen:
        return
    is_paired = sheet.use("reverse_cost", f"reverse_{heading}")
    if not is_paired and "reverse_cost" in sheet and sheet.use(_OTHER_COST, "cost"):
        sheet.warn(None, f"with costs from {heading!r}, reverse_cost only closes directions")


def driving(sheet: Sheet) -> list[tuple[Direction, Amount | None, Amount | None]]:
    """Each row's direction, the cost in its first open one, and the cost back if that differs."""
    is_signed = "reverse_cost" in sheet  # as in pgRouting, where a negative cost closes a direction
    costs, reverses = sheet.numbers("cost", is_signed), sheet.numbers("reverse_cost", is_signed)
    signs = sheet.numbers(_OTHER_COST, True) if _OTHER_COST in sheet else costs
    found = []
    for direction, cost, reverse, sign in zip(
        directions(sheet), costs, reverses, signs, strict=True
    ):
        if is_signed:
            if min(cost or 0, sign or 0) < 0:
                direction &= Direction.BACKWARD
            if (reverse or 0) < 0 or (reverse is None and (cost or 0) < 0):
                direction &= Direction.FORWARD
        if reverse is None or _OTHER_COST in sheet:
            reverse = cost
        if direction == Direction.BACKWARD:
            cost = reverse
        differs = direction == Direction.BOTH and reverse != cost
        found.append((direction, cost, reverse if differs else None))
    return found


def street_name(text: str) -> str:
    return "; ".join(listed(text))


def _shapes(sheet: Sheet) -> list[wkt.Shape]:
    shapes: list[wkt.Shape] = []
    for row, text in enumerate(sheet.texts("geometry")):
        try:
            shapes.append(wkt.parse_line(text) if text else ())
        except InputError as error:  # a library is missing, and the plans do not need it
            sheet.warn(row, f"the shapes are passed over, since {error}")
            return [()] * len(sheet)
        except ValueError as error:
            if any(shapes) or folded(heading := sheet.heading("geometry")) in ("geometry", "wkt"):
                raise sheet.error(row, error) from None
            sheet.warn(row, f"the column {heading!r} holds no shapes, and is ignored")
            return [()] * len(sheet)
    return shapes
