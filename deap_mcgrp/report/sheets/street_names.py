"""Chooses which streets a map names, and where along them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.sheets.canvas import Canvas
from deap_mcgrp.report.sheets.lettering import Label
from deap_mcgrp.report.sheets.lines import Line

# In dots.
_BESIDE = (30, -30, 42, -42, 58, -58)  # the middle of a street, clear of its lanes
_ON = (0, 26, -26)
_INTO_STREET = np.array([45, 30, 70])
_NAMED_AGAIN = 400
_SIZES = 27, 22  # of the letters that name the route's own streets
_MOST_INK = 0.04  # of a label that may lie on the route
_MOST_OTHERS = 7


class _Stretch(NamedTuple):
    """Of the route along one name, up to where it turns round."""

    name: str
    is_served: bool  # in any part
    line: Line

    def label(self, size: int = _SIZES[0]) -> Label:
        return Label(self.name, "name served" if self.is_served else "name", size)


class StreetNames:
    def __init__(self, canvas: Canvas, junctions: Junctions, legs: Sequence[Leg]) -> None:
        self._canvas, self._junctions, self._legs = canvas, junctions, legs
        self._named: dict[str, list[complex]] = defaultdict(list)  # where
        self._tried, self._streets = {""}, defaultdict(list)
        for street in canvas.streets:
            self._streets[street.name].append(street.spots)
        stretches = (one for one in self._cut(legs) if one.name)
        self._stretches = sorted(stretches, key=lambda one: (not one.is_served, -one.line.length))

    def beside_route(self, shortest: float = 0) -> None:
        for one in (one for one in self._stretches if one.line.length > shortest):
            middle = one.line.middle
            if not self._is_named(one.name, middle) and self._canvas.lettering.along(
                one.label(), one.line, middle, _BESIDE, _MOST_INK
            ):
                self._named[one.name].append(middle)

    def goals(self, signs: Iterable[tuple[str, Node]]) -> None:
        """The streets at which steps end, near there. They get a leader if they need one."""
        canvas, junctions = self._canvas, self._junctions
        taken = {(junctions.name(leg.arc.link), leg.start) for leg in self._legs if leg.arc}
        for name, node in (sign for sign in signs if sign not in taken):
            ways = [arc for arc in junctions.branches(node) if junctions.name(arc.link) == name]
            spot = canvas.spot(node)
            if self._is_named(name, spot) or self._near(name, spot) or not ways:
                continue
            lines = [Line(canvas.arc(arc)) for arc in ways]
            anchors = [line.at(np.minimum(_INTO_STREET, line.length / 2)) for line in lines]
            if canvas.lettering.pin(Label(name, "other", 24), np.array(anchors).T.ravel()):
                self._named[name].append(spot)

    def with_leaders(self) -> None:
        """For those of the route that had no room beside it. A long name may need small letters."""
        for size, one in product(_SIZES, self._stretches):
            if self._named[one.name]:
                continue
            anchors = one.line.at(one.line.length * np.array([0.5, 0.3, 0.7]))
            if self._canvas.lettering.pin(one.label(size), anchors):
                self._named[one.name].append(one.line.middle)

    def cross_streets(self) -> None:
        """Near where the route meets them."""
        for leg in self._legs:
            for name in map(self._junctions.name, self._junctions.streets_at(leg.end)):
                if not self._named[name] and name not in self._tried:
                    self._tried.add(name)
                    self._near(name, self._canvas.spot(leg.end))

    def others(self) -> None:
        """The longest, where they are in nobody's way."""
        canvas = self._canvas
        unnamed = (one for one in canvas.streets if one.name and not self._named[one.name])
        shown = ((one.name, canvas.within(one.spots)) for one in unnamed)
        for name, spots in islice((pair for pair in shown if len(pair[1]) > 1), _MOST_OTHERS):
            self._faintly(name, line := Line(spots), line.middle)

    def _is_named(self, name: str, near: complex) -> bool:
        return any(abs(near - other) <= _NAMED_AGAIN for other in self._named[name])

    def _near(self, name: str, spot: complex) -> bool:
        if not (streets := self._streets[name]):
            return False
        nearest = min(streets, key=lambda spots: abs(spots - spot).min())
        return self._faintly(name, Line(nearest), spot)

    def _faintly(self, name: str, line: Line, near: complex) -> bool:
        if has_room := self._canvas.lettering.along(Label(name, "other", 24), line, near, _ON, 0):
            self._named[name].append(near)
        return has_room

    def _cut(self, legs: Iterable[Leg]) -> Iterator[_Stretch]:
        name, is_served, spots, last = "", False, list[complex](), None
        for leg in legs:
            if arc := leg.arc:
                own = self._junctions.name(arc.link)
                if last and (own != name or self._junctions.goes_back(last, arc)):
                    yield _Stretch(name, is_served, Line(spots))
                    is_served, spots = False, []
                name, last = own, arc
                spots += self._canvas.line(leg)
            is_served |= bool(leg.task)
        if spots:
            yield _Stretch(name, is_served, Line(spots))
