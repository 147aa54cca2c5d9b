"""Shares a route's directions out among pages, so that each has room for a map that can be read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.report.directions.instructions import Instruction
from deap_mcgrp.report.sheets.atlas import Atlas
from deap_mcgrp.report.sheets.canvas import fitting_scale
from deap_mcgrp.report.sheets.lines import Box, Line
from deap_mcgrp.report.sheets.rows import in_rows, opening_height, row_height

# In dots, as sheet.css sets a page.
_ROOM = 2280  # for the map and the lines of directions
_LOWEST_MAP, _TALLEST_MAP = 1100, 1800
_SQUEEZED_MAP = 850  # to keep the tip or the last line with the step that arrives there

_USUAL_STEP = 160  # dots that it is drawn long at least, so that its street's name fits beside it
_METRES_A_DOT = 0.35, 0.6  # the range of that scale: 1:3,500 to 1:6,000
_WITHOUT_WORK = 0.3  # of that scale will do for a page that only leads somewhere
_FAR = 0.6  # of it, below which streets are drawn thinner
_KNOT, _AT_INTERCHANGE = 2, 1.8  # intricate steps so few apart need that multiple of it
_MOST_ENLARGED = 2.5
_MOST_PASSES = 2  # of one block on one map


class Page(NamedTuple):
    number: int
    instructions: Sequence[Instruction]
    box: Box  # of its part of the route, in the atlas
    height: int  # of its map
    scale: float
    is_far: bool

    @property
    def legs(self) -> list[Leg]:
        return [leg for one in self.instructions for leg in one.legs]

    @property
    def has_work(self) -> bool:
        return any(one.has_work for one in self.instructions)


def pages(atlas: Atlas, instructions: Sequence[Instruction], first_number: int) -> Iterator[Page]:
    """Each takes steps for as long as they fit, and at least one."""
    instructions = [row for one in instructions for row in in_rows(one, _ROOM - _SQUEEZED_MAP)]
    lines = [
        [atlas.spot(one.node), *(spot for leg in one.legs for spot in atlas.line(leg))]
        for one in instructions
    ]
    boxes, heights = list(map(Box.around, lines)), list(map(row_height, instructions))
    blocks = [[frozenset(atlas.line(leg)) for leg in one.legs if leg.arc] for one in instructions]
    close = _working_scale(atlas, [Line(line).length for line in lines])

    def page(number: int, start: int, end: int) -> Page:
        box = Box.around(corner for box in boxes[start:end] for corner in box.corners)
        left = _ROOM - opening_height(instructions[start]) - sum(heights[start:end])
        height = max(_SQUEEZED_MAP, min(_TALLEST_MAP, left))
        scale = min(fitting_scale(box, height), _MOST_ENLARGED * close)
        return Page(number, instructions[start:end], box, height, scale, bool(scale < _FAR * close))

    def fits(start: int, end: int) -> bool:
        own = page(0, start, end)
        if not (blocks[end - 1] and any(blocks[start : end - 1])):
            return own.height > _SQUEEZED_MAP
        passes = Counter(block for some in blocks[start:end] for block in some)
        if max(passes.values()) > _MOST_PASSES:
            return False
        least = close * (1 if own.has_work else _WITHOUT_WORK)
        hard = [at for at in range(start, end) if instructions[at].words.is_intricate]
        if any(later - at <= _KNOT for at, later in pairwise(hard)):
            least = close * _AT_INTERCHANGE
        return own.height >= _LOWEST_MAP and own.scale >= least

    number, start = first_number, 0
    for end in range(1, len(instructions) + 1):
        if end == len(instructions) or not fits(start, end + 1):
            yield page(number, start, end)
            number, start = number + 1, end


def _working_scale(atlas: Atlas, lengths: Sequence[float]) -> float:
    scale = _USUAL_STEP / median([length for length in lengths if length] or [1000])
    if not atlas.metres_a_unit:
        return scale
    return median([scale, *(atlas.metres_a_unit / metres for metres in _METRES_A_DOT)])
