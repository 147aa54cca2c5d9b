"""Finds each label a spot where it covers no other, and as little of the route as can be."""

import cmath
import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.formats.text.markup import xml_text
from deap_mcgrp.report.sheets.lines import Line, Spots

# In ems of bold Arial, rounded up. The pages ask for it, or for a font of the same widths.
_WIDTHS = {" .,'/ijlI": 0.28, "()-:;!frt": 0.39, "acekszvxyJ0123456789": 0.56, "mwMW%@": 0.98}
_WIDTH_OF = {letter: width for letters, width in _WIDTHS.items() for letter in letters}
_MOST_LETTERS = 40

# Lengths are in dots, and so are prices: how far a label would move to avoid something.
_CELL, _AIR, _ROUTE = 5, 5 + 5j, 12 + 12j
_INK_PRICE, _CROSSING_PRICE = 2000, 400  # of lying wholly on the route; of a leader through a label
_LEADER_INK, _ANY_INK = 6, 100  # a label on a leader would seem to be what it leads to
_MOST_OVERHANG, _MOST_BEND = 0.3, 16  # of its width; in dots. Or it seems to name another street
_AROUND = np.exp(1j * np.radians([0, 40, -40, 80, -80, 130, -130, 180]))
_LEADERS = np.array([14, 36, 65, 105, 160, 230])
_PIN_PRICES = np.add.outer([0, 9, 18, 40, 50, 110, 120, 130], 1.5 * _LEADERS)
_MARK = 26  # what stands this near its anchor may be the mark that a leader is for
_ALONG_LEADER = np.linspace(0, 1, 16)
_MOST_ALONG = 16  # spots that are tried along a line
_BATCHES = slice(6), slice(6, 30), slice(30, None)


@dataclass(frozen=True)
class Label:
    text: str
    kind: str  # its class in the style sheet
    size: int  # of its letters
    is_boxed: bool = False

    @property
    def shown(self) -> str:
        text = self.text
        return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"

    @cached_property
    def extent(self) -> complex:
        height = self.size * (1.4 if self.is_boxed else 1)
        width = max(height, self.size * (ems(self.shown) + 0.4 * self.is_boxed))
        return complex(round(width), round(height))


class _Tries(NamedTuple):
    centres: Spots
    directions: Spots
    prices: NDArray[np.float64]
    anchors: Spots | None = None  # of their leaders


@lru_cache(maxsize=10_000)
def ems(text: str) -> float:
    """How wide it is at most, as a multiple of its size."""
    return sum(_WIDTH_OF.get(letter) or _ems_of_other(letter) for letter in text)


def _ems_of_other(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter == "…":
        return 1
    return 0.78 if letter.isupper() or letter == "&" else 0.62


class Lettering:
    def __init__(self, size: complex) -> None:
        # A cell is 1 under the route, and infinite under a label. So is the map's edge.
        cells = np.full((int(size.imag / _CELL), int(size.real / _CELL)), np.inf, np.float32)
        cells[3:-3, 3:-3] = 0
        self._half, self._columns, self._cells = size / 2, cells.shape[1], cells.ravel()
        self.leaders: list[Sequence[complex]] = []
        self.labels: list[str] = []

    def shows(self, spots: Spots) -> NDArray[np.bool_]:
        off = spots - self._half
        return (np.abs(off.real) < self._half.real) & (np.abs(off.imag) < self._half.imag)

    def shun(self, lines: Iterable[Line]) -> None:
        if spots := [line.at(line.spaced(2 * _CELL)) for line in lines]:
            self._ink(np.concatenate(spots)[:, None] + _grid(_ROUTE, _CELL))

    def reserve(self, centre: complex, extent: complex, direction: complex = 1) -> None:
        spots = centre + direction * _grid(extent, 0.7 * _CELL)
        self._cells.put(self._indices(spots), np.inf, mode="clip")

    def along(
        self, label: Label, line: Line, near: complex, shifts: Sequence[float], most_ink: float
    ) -> bool:
        """On a street or beside it, at one of these distances. False if there is no room."""
        if line.length < label.extent.real * (1 - _MOST_OVERHANG):
            return False
        half, reaches = label.extent.real / 2, line.spaced(35)
        spots = line.at(reaches)
        distances = np.where(self.shows(spots), np.abs(spots - near), np.inf)
        nearest = distances.argsort(kind="stable")[:_MOST_ALONG]
        starts, middles, ends = line.at(reaches[nearest] + np.array([[-half], [0], [half]]))
        is_short = np.abs(ends - starts) < 2 * half * (1 - _MOST_OVERHANG)
        directions = np.exp(1j * np.angle(ends - starts))
        bends = ((starts + ends) / 2 - middles) / directions  # real where it overhangs an end
        prices = 0.3 * distances[nearest] + 2 * np.abs(bends.real) + 5 * np.abs(bends.imag)
        prices[is_short | (np.abs(bends.imag) > 2 * _MOST_BEND)] = np.inf
        moves = np.array(shifts)
        centres = middles[:, None] + 1j * directions[:, None] * (moves + bends.imag[:, None] / 2)
        upright = np.where(directions.real < 0, -directions, directions).repeat(len(moves))
        tries = _Tries(centres.ravel(), upright, (prices[:, None] + 3 * np.abs(moves)).ravel())
        return self._place(label, tries, most_ink)

    def pin(self, label: Label, anchors: Spots, outwards: Spots | complex = -1j) -> bool:
        """Level, with a leader to one of the anchors. The first are the best."""
        ways = (outwards * _AROUND[:, None]).T[..., None]
        centres = (anchors[:, None, None] + ways * (_to_edge(label, ways) + _LEADERS)).ravel()
        prices = np.add.outer(10 * np.arange(len(anchors)), _PIN_PRICES).ravel()
        prices[~self.shows(centres)] = np.inf
        level = np.ones(len(centres), np.complex128)
        return self._place(
            label, _Tries(centres, level, prices, anchors.repeat(_PIN_PRICES.size)), _ANY_INK
        )

    def _place(self, label: Label, tries: _Tries, most_ink: float) -> bool:
        if (at := self._cheapest(label, tries, most_ink)) is None:
            return False
        centre, direction = complex(tries.centres[at]), complex(tries.directions[at])
        self.reserve(centre, label.extent + _AIR, direction)
        self.labels.append(_svg(label, centre, direction))
        if tries.anchors is not None:
            anchor = complex(tries.anchors[at])
            way = centre - anchor
            end = centre - way * _to_edge(label, np.array(way)) * (0.7 if label.is_boxed else 1)
            self.leaders.append([anchor, complex(end)])
            self._ink((anchor + way * _ALONG_LEADER)[:, None] + _grid(_ROUTE, _CELL), _LEADER_INK)
        return True

    def _cheapest(self, label: Label, tries: _Tries, most_ink: float) -> int | None:
        """Most labels get one of their first choices, so the others are seldom looked at."""
        grid, order = _grid(label.extent + 2 * _AIR, 10), tries.prices.argsort(kind="stable")
        order, best, least = order[: np.isfinite(tries.prices).sum()], None, np.inf
        for batch in (order[part] for part in _BATCHES):
            if not len(batch) or tries.prices[batch[0]] >= least:
                break
            centres = tries.centres[batch, None]
            ink = self._under(centres + tries.directions[batch, None] * grid).sum(1) / len(grid)
            prices = np.where(ink <= most_ink, tries.prices[batch] + _INK_PRICE * ink, np.inf)
            if tries.anchors is not None:
                ways = tries.anchors[batch, None] - centres
                leaders = centres + ways * (1 - _MARK / np.abs(ways)) * _ALONG_LEADER
                prices += _CROSSING_PRICE * np.isinf(self._under(leaders).sum(1))
            if prices[at := prices.argmin()] < least:
                best, least = int(batch[at]), prices[at]
        return best

    def _ink(self, spots: Spots, ink: float = 1) -> None:
        self._cells.put(self._indices(spots), np.maximum(self._under(spots), ink), mode="clip")

    def _under(self, spots: Spots) -> NDArray[np.float32]:
        return self._cells.take(self._indices(spots), mode="clip")

    def _indices(self, spots: Spots) -> NDArray[np.intp]:
        """Of a spot off the map it is any cell, but what reaches there has crossed the edge."""
        rows, columns = (spots.imag / _CELL).astype(np.intp), (spots.real / _CELL).astype(np.intp)
        return rows * self._columns + columns


def _to_edge(label: Label, ways: Spots) -> NDArray[np.float64]:
    """From the middle of a level label, as a multiple of each way."""
    extent = label.extent
    return 0.5 / np.maximum(np.abs(ways.real) / extent.real, np.abs(ways.imag) / extent.imag)


@lru_cache(maxsize=4000)
def _grid(extent: complex, gap: float) -> Spots:
    """Spots all over a box around 0."""
    xs, ys = (np.linspace(-n / 2, n / 2, 2 + int(n / gap)) for n in (extent.real, extent.imag))
    return (xs[:, None] + 1j * ys).ravel()


def _svg(label: Label, centre: complex, direction: complex) -> str:
    width, height = round(label.extent.real), round(label.extent.imag)
    box = f'x="{-width / 2}" y="{-height / 2}" width="{width}" height="{height}" rx="{height / 2}"'
    moved = f"translate({centre.real:.0f} {centre.imag:.0f})"
    moved += f" rotate({math.degrees(cmath.phase(direction)):.1f})" * bool(direction.imag)
    return (
        f'<g class="{label.kind}" transform="{moved}">'
        + f"<rect {box}/>" * label.is_boxed
        + f'<text y="{0.35 * label.size:.0f}" font-size="{label.size}">'
        + f"{escape(xml_text(label.shown))}</text></g>"
    )
