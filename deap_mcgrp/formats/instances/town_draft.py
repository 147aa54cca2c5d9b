"""The streets, tasks and places that a town's rows give."""

import math
from typing import Any

from deap_mcgrp.formats.instances import nodes as nodes_csv
from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.edge_list import Edge
from deap_mcgrp.formats.instances.load_columns import load_columns, read_loads
from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.twin_rows import warn_of_repeats
from deap_mcgrp.formats.text.sheet import Sheet, folded
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import check_size
from deap_mcgrp.model.town.geometry import length
from deap_mcgrp.model.town.streets import Link, Node, Place, Task, is_on_earth

_NEGLIGIBLE_DEGREES = 0.001


def says_what_to_serve(sheet: Sheet) -> bool:
    return "demand" in sheet or "required" in sheet or bool(load_columns(sheet, "demand"))


def required_rows(sheet: Sheet) -> list[bool]:
    """One with a demand is, unless it says otherwise."""
    cells = sheet.flags("required"), sheet.numbers("demand"), read_loads(sheet, "demand")
    return [
        bool(own or more) if flag is None else flag for flag, own, more in zip(*cells, strict=True)
    ]


class TownDraft:
    def __init__(self, streets: Sheet, nodes: NodeNames, edges: list[Edge]) -> None:
        self._streets = streets
        self.edges = [edge for edge in edges if edge.direction != Direction.CLOSED]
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
        for edge in (edge for edge in self.edges if edge.shape):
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
        warn_of_repeats(sheet, self.edges)
        if "cost" not in sheet and self.edges:
            unit = "metres" if self.is_geographic else "its own unit"
            sheet.warn(None, f"there is no cost column, so each geometry is measured, in {unit}")
        for edge in self.edges:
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

    @property
    def links(self) -> list[Link]:
        return self._draft.links

    @property
    def point_rows(self) -> dict[str, int]:
        return {task.id: row for _, row, task, _ in self._points}

    def instance(self, fields: dict[str, Any], options: Options) -> Instance:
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
        }
        self._draft.note_loss([edge.demand for edge in self._closed])
        return self._draft.instance(options)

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
