"""Chooses which streets a map names, and where along them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.sheets.canvas import Canvas
from deap_mcgrp.report.sheets.lettering import Label
from deap_mcgrp.report.sheets.lines import Line

# In dots.
_BESIDE = (42, -42, 58, -58)  # the middle of a street, clear of its lanes
_NAMED_AGAIN = 400
_MOST_INK = 0.04  # of a label that may lie on the route
_MOST_OTHERS = 9


class _Stretch(NamedTuple):
    """Of the route along one name, up to where it turns round."""

    name: str
    is_served: bool  # in any part
    line: Line

    @property
    def label(self) -> Label:
        return Label(self.name, "name served" if self.is_served else "name", 27)


class StreetNames:
    def __init__(self, canvas: Canvas, junctions: Junctions, legs: Sequence[Leg]) -> None:
        self._canvas, self._junctions, self._legs = canvas, junctions, legs
        self._named: dict[str, list[complex]] = defaultdict(list)  # where
        stretches = (one for one in self._cut(legs) if one.name)
        self._stretches = sorted(stretches, key=lambda one: (not one.is_served, -one.line.length))

    def beside_route(self, shortest: float = 0) -> None:
        for one in (one for one in self._stretches if one.line.length > shortest):
            middle, others = one.line.middle, self._named[one.name]
            is_wanted = all(abs(middle - other) > _NAMED_AGAIN for other in others)
            if is_wanted and self._canvas.lettering.along(
                one.label, one.line, middle, _BESIDE, _MOST_INK
            ):
                others.append(middle)

    def with_leaders(self) -> None:
        """For those of the route that had no room beside it."""
        for one in self._stretches:
            anchors = one.line.at(one.line.length * np.array([0.5, 0.3, 0.7]))
            if not self._named[one.name] and self._canvas.lettering.pin(one.label, anchors):
                self._named[one.name].append(one.line.middle)

    def cross_streets(self) -> None:
        """Near where the route meets them."""
        canvas, streets = self._canvas, defaultdict(list)
        for street in canvas.streets:
            streets[street.name].append(street.spots)
        for leg in self._legs:
            for name in map(self._junctions.name, self._junctions.streets_at(leg.end)):
                if name and name in streets and not self._named[name]:
                    spot = canvas.spot(leg.end)
                    nearest = min(streets.pop(name), key=lambda spots: abs(spots - spot).min())
                    self._faintly(name, Line(nearest), spot)

    def others(self) -> None:
        """The longest, where they are in nobody's way."""
        canvas = self._canvas
        unnamed = (one for one in canvas.streets if one.name and not self._named[one.name])
        shown = ((one.name, canvas.within(one.spots)) for one in unnamed)
        for name, spots in islice((pair for pair in shown if len(pair[1]) > 1), _MOST_OTHERS):
            self._faintly(name, line := Line(spots), line.middle)

    def _faintly(self, name: str, line: Line, near: complex) -> None:
        label = Label(name, "other", 24)
        if self._canvas.lettering.along(label, line, near, (0, 26, -26), 0):
            self._named[name].append(near)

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
