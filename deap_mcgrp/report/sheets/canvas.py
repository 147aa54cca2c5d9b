"""One map in SVG: the streets behind it, its scale bar and north, and the labels on top."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.sheets.atlas import Atlas, Street
from deap_mcgrp.report.sheets.lettering import Label, Lettering
from deap_mcgrp.report.sheets.lines import Box, Line, Spots, path

WIDTH = 1860  # dots

_MARGIN, _LONGEST_BAR = 100, 330
_NEEDLE = np.array([-30j, 14 + 18j, 8j, -14 + 18j])
_MARKS = {
    "depot": 18 * np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j]),
    "facility": np.array([-27j, 25 + 17j, -25 + 17j]),
    "point": 14 * np.array([1, 1j, -1, -1j]),
    "resume": 14 * np.exp(2j * np.pi * np.arange(12) / 12),
}


def fitting_scale(box: Box, height: float) -> float:
    """In dots to a unit of the atlas. It leaves room for labels all round."""
    across, down = max(box.size.real, 1), max(box.size.imag, 1)
    return min((WIDTH - 2 * _MARGIN) / across, (height - 2 * _MARGIN) / down)


class Canvas:
    def __init__(self, atlas: Atlas, box: Box, scale: float, height: int) -> None:
        """It has the middle of the `box` in its own."""
        self._atlas, self._size, self._scale = atlas, complex(WIDTH, height), scale
        self._corner = (sum(box.corners) - self._size / scale) / 2
        self._layers, self._marks = list[str](), list[str]()
        self.lettering = Lettering(self._size)
        shown = atlas.streets_in(Box.around([self._corner, self._corner + self._size / scale]))
        self.streets = [
            Street(name, is_path, (spots - self._corner) * scale) for name, is_path, spots in shown
        ]
        self.draw("footway", (one.spots for one in self.streets if one.is_path))
        self.draw("street", (one.spots for one in self.streets if not one.is_path))
        if not atlas.drawing.is_computed:
            self._mark_north()
        if atlas.metres_a_unit:
            self._mark_scale(atlas.metres_a_unit / scale)

    def placed(self, spot: complex) -> complex:
        """Of the atlas."""
        return (spot - self._corner) * self._scale

    def spot(self, node: Node) -> complex:
        return self.placed(self._atlas.spot(node))

    def line(self, leg: Leg) -> list[complex]:
        return list(map(self.placed, self._atlas.line(leg)))

    def arc(self, arc: Arc) -> list[complex]:
        return list(map(self.placed, self._atlas.arc(arc)))

    def within(self, spots: Spots) -> Spots:
        """Of a line, from the first spot that the map shows to the last."""
        (shown,) = self.lettering.shows(spots).nonzero()
        return spots[shown[0] : shown[-1] + 1] if len(shown) else spots[:0]

    def draw(self, kind: str, lines: Iterable[Sequence[complex] | Spots], end: str = "") -> None:
        self._layers.append(path(kind, lines, end))

    def draw_route(self, kind: str, lines: Sequence[Line]) -> None:
        self.draw(kind, (line.spots for line in lines))
        self.lettering.shun(lines)

    def mark(self, kind: str, spot: complex) -> None:
        self._marks.append(path(kind, [spot + _MARKS[kind]], "z"))
        self.lettering.reserve(spot, Box.around(_MARKS[kind]).size * 0.8)

    def pin(self, label: Label, spot: complex) -> None:
        self.lettering.pin(label, np.array([spot]))

    def svg(self, kind: str, title: str) -> str:
        lines, labels = self.lettering.leaders, self.lettering.labels
        leaders = path("leader", lines) + path("foot", ([foot, foot] for foot, _ in lines))
        return (
            f'<svg class="{kind}" viewBox="0 0 {WIDTH} {self._size.imag:.0f}" role="img" '
            f'aria-label="{escape(title)}">'
            f"{''.join([*self._layers, leaders, *self._marks, *labels])}</svg>"
        )

    def _mark_north(self) -> None:
        x, y = WIDTH - 45, 80
        self.lettering.reserve(complex(x, y - 20), 50 + 100j)
        self._marks.append(path("needle", [complex(x, y) + _NEEDLE], "z"))
        self._marks.append(f'<text class="north" x="{x}" y="{y - 38}">N</text>')

    def _mark_scale(self, metres_a_dot: float) -> None:
        power = 10 ** math.floor(math.log10(longest := _LONGEST_BAR * metres_a_dot))
        metres = max(step * power for step in (0.5, 1, 2, 5) if step * power <= longest)
        start, width = complex(30, self._size.imag - 25), metres / metres_a_dot
        x, y = round(start.real + width / 2), round(start.imag) - 12
        text = f"{metres:g} m" if metres < 1000 else f"{metres / 1000:g} km"
        self.lettering.reserve(complex(x, y - 6), width + 20 + 56j)
        self._marks.append(path("bar", [start + np.array([-12j, 0, width, width - 12j])]))
        self._marks.append(f'<text class="scale" x="{x}" y="{y}">{text}</text>')
