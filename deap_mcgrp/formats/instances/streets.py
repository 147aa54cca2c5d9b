"""A planner's own tables of streets and nodes, as one instance."""

import math
from collections import Counter
from typing import Any

from deap_mcgrp.formats.instances import nodes as nodes_csv
from deap_mcgrp.formats.instances import street_classes, street_columns
from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.edge_list import Edge, pair_costs, read_edges
from deap_mcgrp.formats.instances.guidance import read_guidance
from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.resources import read_resources
from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.instances.town_units import convert, stated_units
from deap_mcgrp.formats.instances.turns import read_turns
from deap_mcgrp.formats.instances.twin_rows import one_row_a_street, warn_of_repeats
from deap_mcgrp.formats.text.sheet import Sheet, folded
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.model.amounts.quantities import METRES
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import MOST, check_size
from deap_mcgrp.model.town.geometry import length
from deap_mcgrp.model.town.streets import Link, Node, Place, Task, is_on_earth

_NEGLIGIBLE_DEGREES = 0.001


def street_instance(
    name: str,
    streets: Sheet,
    nodes: Sheet | None,
    turns: Sheet | None,
    fleet: Sheet | None,
    options: Options,
    lost_share: float,
) -> Instance:
    pair_costs(streets)
    drop_sums_row(streets)
    street_columns.recognise(streets)
    for sheet in (streets, nodes, turns):
        if sheet is not None:
            sheet.tell_of_columns()
    street_columns.tell_of_doubts(streets, is_layer=False)
    if not streets.rows:
        raise streets.error(None, "there are no streets under the header")
    if nodes:
        drop_sums_row(nodes, {*streets.texts("from"), *streets.texts("to")})
    units = stated_units(streets, nodes)
    convert(units, filter(None, (streets, nodes, turns)))
    required, points = _work(streets, nodes)
    # Before the shapes are parsed. Two rows may yet turn out to be one street.
    if sum(required) // 2 + sum(points) > MOST["tasks"]:
        check_size("tasks", sum(required) + sum(points), streets.source)
    names = NodeNames(streets)
    edges = one_row_a_street(streets, read_edges(streets, names, required))
    _warn_of_classes(streets, edges)
    town = _Town(streets, names, edges)
    sites = Sites(nodes, names)
    if nodes:
        town.add_nodes(nodes, points)
    town.place_shapes()
    town.add_streets()
    if "cost" not in streets and town.is_geographic:
        units = units._replace(cost=METRES)
    resources = read_resources(streets, sites, fleet, options, town.has_demand, units)
    guidance = read_guidance(streets, edges, sites, town.point_notes)
    fields = {"name": name, "units": units, "lost_share": lost_share, "guidance": guidance}
    return town.instance(fields | resources, turns, options)


def _work(streets: Sheet, nodes: Sheet | None) -> tuple[list[bool], list[bool]]:
    """Which rows of each table are required. One with a demand is, unless it says otherwise."""
    found = []
    for sheet in (streets, nodes):
        stated = zip(sheet.flags("required"), sheet.numbers("demand"), strict=True) if sheet else ()
        found.append([bool(demand) if flag is None else flag for flag, demand in stated])
    if not any(sheet and ("demand" in sheet or "required" in sheet) for sheet in (streets, nodes)):
        streets.warn(None, "there is no demand or required column, so every street is served")
        return [True] * len(streets), found[1]
    return found[0], found[1]


def _warn_of_classes(sheet: Sheet, edges: list[Edge]) -> None:
    """A table may be meant for walking, so its rows stay. `convert` has judged its own."""
    if all(name in sheet for name in ("credit", "cost_unit", "demand_unit")):
        return
    cells, odd = sheet.texts("highway"), dict[int, str]()
    for edge in edges if "highway" in sheet else ():
        for word in street_columns.listed(cells[edge.row]):
            kind = street_classes.class_of(word) or "road"
            has_no_doors = kind.startswith("motorway") and edge.is_required
            if kind not in street_classes.ROADS or has_no_doors:
                odd[edge.row] = word
    if odd:
        classes = street_columns.shown(Counter(odd.values()))
        cause = f"rows of the classes {classes} are driven and served like any other"
        sheet.warn(min(odd), f"{cause}; delete those that your vehicles may not use")


class _Town:
    def __init__(self, streets: Sheet, nodes: NodeNames, edges: list[Edge]) -> None:
        self._streets = streets
        self._edges = [edge for edge in edges if edge.direction != Direction.CLOSED]
        self._closed = [e for e in edges if e.direction == Direction.CLOSED and e.is_required]
        self._nodes = nodes
        self._draft = Draft(streets.source)
        self._points: list[tuple[Sheet, int, Task, str]] = []
        self._ids: set[str] = set()
        self._names: dict[str, str] = {}
        self._reverse_costs: dict[str, Amount] = {}
        self._coordinates: dict[Node, Place] = {}
        self._shapes: dict[str, tuple[Place, ...]] = {}
        self.is_geographic: bool | None = None
        self.point_notes: dict[str, str] = {}

    def add_nodes(self, sheet: Sheet, required: list[bool]) -> None:
        words, ids, names = sheet.texts("node"), sheet.texts("id"), sheet.texts("name")
        places, notes = nodes_csv.places(sheet), sheet.remarks("note")
        demands, services = sheet.numbers("demand"), sheet.numbers("service_cost")
        self.is_geographic = nodes_csv.is_geographic(sheet) or (False if "x" in sheet else None)
        if "x" in sheet and folded(sheet.heading("node")) == "osmid":  # OSMnx's are degrees
            self.is_geographic = self.is_geographic or all(map(is_on_earth, filter(None, places)))
        for row, (word, place) in enumerate(zip(words, places, strict=True)):
            if (node := self._nodes.find(word)) is None:
                if required[row]:
                    raise sheet.error(row, self._nodes.unknown(word))
                continue
            if place and self._coordinates.setdefault(node, place) != place:
                raise sheet.error(row, f"node {word} was given other coordinates before")
            if required[row]:
                work = demands[row] or 0, services[row] or 0
                task = Task(ids[row] or f"N{word}", node, node, 0, False, *work)
                self._points.append((sheet, row, task, names[row]))
                if notes[row]:
                    self.point_notes[task.id] = notes[row]
        strangers = [row for row, word in enumerate(words) if self._nodes.find(word) is None]
        if strangers and len(self._coordinates) < len(self._nodes):
            sheet.warn(strangers[0], self._nodes.unknown(words[strangers[0]]))

    def place_shapes(self) -> None:
        """They also place the nodes that have no coordinates of their own."""
        astray = []
        for edge in (edge for edge in self._edges if edge.shape):
            shape, ends = edge.shape, (edge.start, edge.end)
            if self.is_geographic and not all(map(is_on_earth, shape)):
                cause = "the nodes are in lat and lon, but this geometry is not"
                raise self._streets.error(edge.row, cause)
            if self._misfit(ends, shape[::-1]) < self._misfit(ends, shape):
                shape = shape[::-1]
            if self._misfit(ends, shape) > max(length(shape, False), _NEGLIGIBLE_DEGREES):
                astray.append(edge.row)
            self._shapes[edge.id] = shape
            self._coordinates.setdefault(ends[0], shape[0])
            self._coordinates.setdefault(ends[1], shape[-1])
        if astray:
            cause = "this geometry ends far from its nodes; its points must be 'lon lat' or 'x y'"
            self._streets.warn(astray[0], cause)
        if self.is_geographic is None and self._shapes:
            self.is_geographic = all(map(is_on_earth, self._coordinates.values()))

    def add_streets(self) -> None:
        sheet = self._streets
        if self._closed:
            names = ", ".join(edge.id for edge in self._closed)
            sheet.warn(
                self._closed[0].row, f"closed in both directions, and so not served: {names}"
            )
        warn_of_repeats(sheet, self._edges)
        if "cost" not in sheet:
            unit = "metres" if self.is_geographic else "its own unit"
            sheet.warn(None, f"there is no cost column, so each geometry is measured, in {unit}")
        for edge in self._edges:
            self._claim(sheet, edge.row, edge.id, edge.name)
            cost, start, end = edge.cost, edge.start, edge.end
            if cost is None:
                cost = round(length(edge.shape, bool(self.is_geographic)), 3)
            if edge.reverse_cost is not None and start == end:
                cost = min(cost, edge.reverse_cost)
            elif edge.reverse_cost is not None:
                self._reverse_costs[edge.id] = edge.reverse_cost
            link = Link(edge.id, start, end, cost, edge.direction == Direction.BOTH)
            self._draft.links.append(link)
            if edge.is_required:
                task = Task(*link, edge.demand, edge.service_cost)
                self._draft.add_task(task, sheet.lines[edge.row])
        for table, row, task, name in self._points:
            self._claim(table, row, task.id, name)
            self._draft.add_task(task, table.lines[row], table.source)

    @property
    def has_demand(self) -> bool:
        return any(task.demand for task in self._draft.tasks)

    def instance(self, fields: dict[str, Any], turns: Sheet | None, options: Options) -> Instance:
        tasks = self._draft.tasks
        check_size("tasks", len(tasks), self._streets.source)
        if not tasks:
            cause = "nothing needs service: no row has a demand or is required"
            self._streets.warn(None, f"{cause}, so any plan will be EMPTY")
        self._draft.fields = fields | {
            "vehicles": None,
            "coordinates": self._coordinates,
            "is_geographic": bool(self.is_geographic),
            "names": self._names,
            "shapes": self._shapes,
            "credit": "; ".join(filter(None, dict.fromkeys(self._streets.texts("credit")))),
            "reverse_costs": self._reverse_costs,
            "turns": read_turns(turns, self._nodes, self._draft.links) if turns else (),
        }
        self._draft.note_loss([edge.demand for edge in self._closed])
        return self._draft.instance(options.drop_unreachable)

    def _claim(self, sheet: Sheet, row: int, key: str, name: str) -> None:
        if key in self._ids:
            advice = "give each row its own in an id column"
            raise sheet.error(row, f"the id {key} is used twice; {advice}")
        self._ids.add(key)
        if name:
            self._names[key] = name

    def _misfit(self, ends: tuple[Node, Node], shape: tuple[Place, ...]) -> float:
        pairs = zip(ends, (shape[0], shape[-1]), strict=True)
        return sum(math.dist(self._coordinates.get(node, place), place) for node, place in pairs)
