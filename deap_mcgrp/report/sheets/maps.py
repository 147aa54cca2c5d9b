"""The three kinds of map: of one page's directions, of a whole route, and of all routes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions.instructions import Directions, Instruction
from deap_mcgrp.report.page.drawing import Drawing
from deap_mcgrp.report.sheets.atlas import Atlas
from deap_mcgrp.report.sheets.canvas import Canvas, fitting_scale
from deap_mcgrp.report.sheets.lettering import Label
from deap_mcgrp.report.sheets.lines import Box, Line, Spots, in_lanes
from deap_mcgrp.report.sheets.paging import Page
from deap_mcgrp.report.sheets.street_names import StreetNames

_Drawn: TypeAlias = tuple[Leg, list[complex]]
_Pin: TypeAlias = tuple[Label, complex]

# In dots.
_FIRST_LANE, _LANE = 10, 18
_ARROW_GAP, _SHORTEST_ARROWED = 260, 45
_OWN_BADGE = 50  # a shorter step shares that of the next
_NEIGHBOURHOOD = 120


class Maps:
    def __init__(self, instance: Instance, directions: Directions, drawing: Drawing) -> None:
        self._landmarks, self._junctions = directions.landmarks, directions.junctions
        self.atlas = Atlas(drawing, directions.junctions, instance.links)
        self._sites = [
            (kind, node, name(node, is_label=True))
            for kind, nodes, name in (
                ("depot", depots(instance), self._landmarks.depot),
                ("facility", instance.facilities, self._landmarks.facility),
            )
            for node in filter(drawing.has_node, nodes)
        ]
        sides = Counter(instance.guidance.sides.values())
        self._hand = -1 if sides[LEFT] > sides[RIGHT] else 1

    def detail(self, page: Page, is_last: bool) -> str:
        canvas, legs = Canvas(self.atlas, page.box, page.scale, page.height), page.legs
        drawn = self._in_lanes(canvas, page)
        _draw_route(canvas, chain(*drawn))
        lines = [
            Line([spot for _, spots in step for spot in spots] or [canvas.spot(one.node)])
            for one, step in zip(page.instructions, drawn, strict=True)
        ]
        arrowed = (line for line in lines if line.length > _SHORTEST_ARROWED)
        canvas.draw("arrow", (one for line in arrowed for one in line.arrows(_ARROW_GAP)), "z")
        pins = self._mark_sites(canvas) + _mark_ends(canvas, page, lines, is_last)
        points = self._mark_points(canvas, chain(*drawn))
        # Numbers choose first: far from its line, one would be taken for its neighbour.
        for label, line in _badges(page.instructions, lines):
            self._number(canvas, label, line)
        for pin in pins:
            canvas.pin(*pin)
        names = StreetNames(canvas, self._junctions, legs)
        names.beside_route()
        names.with_leaders()
        names.goals(_signs(page))
        for pin in points + self._node_labels(canvas, page):
            canvas.pin(*pin)
        names.cross_streets()
        names.others()
        return canvas.svg("detail" + " far" * page.is_far, f"Map of page {page.number}")

    def overview(self, pages: Sequence[Page], height: int) -> str:
        box = Box.around(corner for page in pages for corner in page.box.corners)
        scale = min(fitting_scale(box, height), max(page.scale for page in pages))
        canvas = Canvas(self.atlas, box, scale, height)
        legs = [leg for page in pages for leg in page.legs]
        driven = _draw_route(canvas, _without_repeats(canvas, legs))
        canvas.draw("dots", (canvas.line(leg) * 2 for leg in legs if leg.is_point_task))
        arrowed = (line for line in driven if line.length > _ARROW_GAP)
        canvas.draw("arrow", (one for line in arrowed for one in line.arrows(2 * _ARROW_GAP)), "z")
        for pin in self._mark_sites(canvas):
            canvas.pin(*pin)
        for page in (page for page in pages if page.legs):
            canvas.lettering.pin(
                Label(f"p. {page.number}", "page", 28, True), _midmost(canvas, page)
            )
        names = StreetNames(canvas, self._junctions, legs)
        names.beside_route(shortest=_ARROW_GAP)
        names.others()
        return canvas.svg("overview", "Map of the whole route")

    def districts(self, routes: Sequence[Sequence[Leg]], labels: Sequence[str], height: int) -> str:
        work = [[leg for leg in legs if leg.task] for legs in routes]
        spots = [spot for legs in work for leg in legs for spot in self.atlas.line(leg)]
        box = Box.around([*spots, *(self.atlas.spot(node) for _, node, _ in self._sites)])
        canvas = Canvas(self.atlas, box, fitting_scale(box, height), height)
        sites = self._mark_sites(canvas)
        for at, (legs, text) in enumerate(zip(work, labels, strict=True)):
            lines, colour = list(map(canvas.line, legs)), f"colour-{at}"
            canvas.draw(f"work {colour}", (line for line in lines if line[1:]))
            canvas.draw(f"dots {colour}", (line * 2 for line in lines if not line[1:]))
            canvas.lettering.pin(Label(text, f"route {colour}", 30, True), _densest(lines))
        for pin in sites:
            canvas.pin(*pin)
        return canvas.svg("overview", "Map of all routes")

    def _in_lanes(self, canvas: Canvas, page: Page) -> list[list[_Drawn]]:
        """By step. Each pass along a street has a lane of its own, on the side of the traffic."""
        passes, lines, shifts = Counter[Arc](), [], []
        for leg in page.legs:
            if leg.arc:
                lines.append(canvas.line(leg))
                shifts.append(self._hand * (_FIRST_LANE + _LANE * passes[leg.arc]))
                passes[leg.arc] += 1
        lanes, here = iter(in_lanes(lines, shifts)), canvas.spot(page.instructions[0].node)
        drawn: list[list[_Drawn]] = [[] for _ in page.instructions]
        for step, one in zip(drawn, page.instructions, strict=True):
            for leg in one.legs:
                step.append((leg, lane := next(lanes) if leg.arc else [here]))
                here = lane[-1]
        return drawn

    def _mark_sites(self, canvas: Canvas) -> list[_Pin]:
        """With the labels that they want."""
        pins = []
        for kind, node, name in self._sites:
            for spot in canvas.within(np.array([canvas.spot(node)])):
                canvas.mark(kind, spot)
                pins.append((Label(name, "site", 32), spot))
        return pins

    def _mark_points(self, canvas: Canvas, drawn: Iterable[_Drawn]) -> list[_Pin]:
        pins = []
        for leg, (spot, *_) in (pair for pair in drawn if pair[0].is_point_task):
            canvas.mark("point", spot)
            pins.append((Label(self._landmarks.point(leg), "point", 24), spot))
        return pins

    def _node_labels(self, canvas: Canvas, page: Page) -> list[_Pin]:
        """Only where the directions name nodes."""
        if self._junctions.is_map:
            return []
        sites = {node for _, node, _ in self._sites}
        nodes = dict.fromkeys(one.node for one in page.instructions if one.node not in sites)
        return [(Label(str(node), "other", 24), canvas.spot(node)) for node in nodes]

    def _number(self, canvas: Canvas, label: Label, line: Line) -> None:
        """Near the start of its step, on the side of its own lane."""
        reaches = np.linspace(min(45, 0.4 * line.length), min(160, 0.7 * line.length), 4)
        outwards = self._hand * 1j * line.direction(reaches)
        canvas.lettering.pin(label, line.at(reaches), outwards)


def _badges(steps: Sequence[Instruction], lines: Sequence[Line]) -> Iterator[tuple[Label, Line]]:
    """Steps that begin at much the same spot share one."""
    start = 0
    for end in range(1, len(steps) + 1):
        if end == len(steps) or sum(line.length for line in lines[start:end]) >= _OWN_BADGE:
            first, last = steps[start].number, steps[end - 1].number
            text = str(first) + f"\N{EN DASH}{last}" * (last > first)
            kind = "step serve" if any(one.has_work for one in steps[start:end]) else "step"
            spots = np.concatenate([line.spots for line in lines[start:end]])
            yield Label(text, kind, 26, True), Line(spots)
            start = end


def _signs(page: Page) -> list[tuple[str, Node]]:
    """The streets by which its directions tell where the driver is."""
    first = page.instructions[0]
    names = first.position.sign, first.position.street
    ends = [(one.words.sign, one.legs[-1].end) for one in page.instructions if one.words.sign]
    return ends + [(name, first.node) for name in names if name]


def _mark_ends(canvas: Canvas, page: Page, lines: Sequence[Line], is_last: bool) -> list[_Pin]:
    """Where the route comes from another page, and goes on to one."""
    ends = []
    if page.instructions[0].number > 1:
        ends.append((f"from page {page.number - 1}", lines[0].spots[0]))
    if not is_last:
        ends.append((f"to page {page.number + 1}", lines[-1].spots[-1]))
    for _, spot in ends:
        canvas.mark("resume", spot)
    return [(Label(words, "resume", 26), spot) for words, spot in ends]


def _without_repeats(canvas: Canvas, legs: Iterable[Leg]) -> Iterator[_Drawn]:
    """Dashes that lay on each other would pass for a solid line."""
    seen = set()
    for leg in legs:
        key = frozenset(line := canvas.line(leg))
        if leg.task or key not in seen:
            yield leg, line
        seen.add(key)


def _draw_route(canvas: Canvas, drawn: Iterable[_Drawn]) -> list[Line]:
    """In unbroken lines, so that dashes run on round corners. It returns the dashed ones."""
    runs: dict[bool, list[list[complex]]] = {False: [], True: []}
    for leg, line in (pair for pair in drawn if pair[0].arc):
        if (own := runs[bool(leg.task)]) and own[-1][-1] == line[0]:
            own[-1] += line[1:]
        else:
            own.append(list(line))
    driven, served = (list(map(Line, own)) for own in runs.values())
    canvas.draw_route("driven", driven)
    canvas.draw_route("served", served)
    return driven


def _midmost(canvas: Canvas, page: Page) -> Spots:
    """A few spots of its part of the route, nearest to the middle of its map."""
    spots = np.array([Line(canvas.line(leg)).middle for leg in page.legs])
    distances = np.abs(spots - canvas.placed(sum(page.box.corners) / 2))
    return spots[np.argsort(distances, kind="stable")[:3]]


def _densest(lines: Sequence[Sequence[complex]]) -> Spots:
    """A few spots on these lines, where most of them lie."""
    spots = np.array([Line(line).middle for line in lines[:: 1 + len(lines) // 200]])
    crowds = np.exp(-np.abs(spots[:, None] - spots) / _NEIGHBOURHOOD).sum(axis=1)
    return spots[np.argsort(-crowds, kind="stable")[:4]]
