"""The three kinds of map: of one page's directions, of a whole route, and of all routes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.streets import Arc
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
_FRAME = 15 + 15j
_NEIGHBOURHOOD = 120
_SAME_PLACE = 0.4  # of two pages' joint frame that they share, to have only that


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
        # Names can only stand beside their streets, so they choose before what has a leader.
        names = StreetNames(canvas, self._junctions, legs)
        names.beside_route()
        for pin in pins:
            canvas.pin(*pin)
        for one, line in zip(page.instructions, lines, strict=True):
            self._number(canvas, one, line)
        names.with_leaders()
        for pin in points + self._node_labels(canvas, page):
            canvas.pin(*pin)
        names.cross_streets()
        names.others()
        return canvas.svg("detail", f"Map of page {page.number}")

    def overview(self, pages: Sequence[Page], height: int) -> str:
        box = Box.around(corner for page in pages for corner in page.box.corners)
        scale = min(fitting_scale(box, height), max(page.scale for page in pages))
        canvas = Canvas(self.atlas, box, scale, height)
        legs = [leg for page in pages for leg in page.legs]
        frames = {text: _outline(canvas, box) for text, box in _frames(pages)}
        canvas.draw("frame", frames.values(), "z")
        driven = _draw_route(canvas, _without_repeats(canvas, legs))
        canvas.draw("dots", (canvas.line(leg) * 2 for leg in legs if leg.is_point_task))
        arrowed = (line for line in driven if line.length > _ARROW_GAP)
        canvas.draw("arrow", (one for line in arrowed for one in line.arrows(2 * _ARROW_GAP)), "z")
        for pin in self._mark_sites(canvas):
            canvas.pin(*pin)
        for text, corners in frames.items():
            outwards = np.exp(1j * np.angle(corners - corners.mean()))
            canvas.lettering.pin(Label(text, "page", 28, True), corners, outwards)
        for page in (page for page in pages if page.legs and not page.has_work):
            middle = Line([spot for leg in page.legs for spot in canvas.line(leg)]).middle
            canvas.pin(Label(f"p. {page.number}", "page", 28, True), middle)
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

    def _number(self, canvas: Canvas, instruction: Instruction, line: Line) -> None:
        """Near the start of its step, on the side of its own lane."""
        kind = "step serve" if instruction.has_work else "step"
        reaches = np.linspace(min(45, 0.4 * line.length), min(220, 0.8 * line.length), 4)
        outwards = self._hand * 1j * line.direction(reaches)
        canvas.lettering.pin(
            Label(str(instruction.number), kind, 26, True), line.at(reaches), outwards
        )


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


def _frames(pages: Iterable[Page]) -> Iterator[tuple[str, Box]]:
    """Of the pages with work. Those that follow each other in much the same place share one."""
    groups: list[tuple[int, int, Box]] = []
    for page in (page for page in pages if page.has_work):
        first, box = page.number, page.box
        if groups and groups[-1][1] == first - 1 and box.likeness(groups[-1][2]) > _SAME_PLACE:
            first, _, before = groups.pop()
            box = Box.around([*box.corners, *before.corners])
        groups.append((first, page.number, box))
    for first, last, box in groups:
        yield f"p. {first}" + f"\N{EN DASH}{last}" * (last > first), box


def _outline(canvas: Canvas, box: Box) -> Spots:
    near, far = canvas.placed(box.corners[0]) - _FRAME, canvas.placed(box.corners[1]) + _FRAME
    return np.array([near, complex(far.real, near.imag), far, complex(near.real, far.imag)])


def _densest(lines: Sequence[Sequence[complex]]) -> Spots:
    """A few spots on these lines, where most of them lie."""
    spots = np.array([Line(line).middle for line in lines[:: 1 + len(lines) // 200]])
    crowds = np.exp(-np.abs(spots[:, None] - spots) / _NEIGHBOURHOOD).sum(axis=1)
    return spots[np.argsort(-crowds, kind="stable")[:4]]
