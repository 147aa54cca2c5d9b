"""Whether a turn is left, right, straight or a U-turn, from the shapes of its two streets."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from deap_mcgrp.model.town.geometry import heading
from deap_mcgrp.model.town.streets import Arc, Node, Place

STRAIGHT, RIGHT, LEFT, U_TURN = "straight", "right", "left", "U-turn"

_WIDEST_STRAIGHT, _SHARPEST_TURN, _RETRACING = 45, 135, 179  # degrees
_ROUNDING = 1e-9


class Angles:
    def __init__(
        self,
        coordinates: Mapping[Node, Place],
        shapes: Mapping[str, Sequence[Place]],
        is_geographic: bool,
    ) -> None:
        self._coordinates, self._shapes, self._is_geographic = coordinates, shapes, is_geographic
        self._headings: dict[Arc, tuple[float, float] | None] = {}

    def kind(self, one: Arc, other: Arc, is_sharp_a_u_turn: bool = True) -> str:
        """Blank where no shape tells."""
        if self.goes_back(one, other):
            return U_TURN
        if (angle := self._angle(one, other)) is None:
            return ""
        if abs(angle) <= _WIDEST_STRAIGHT + _ROUNDING:
            return STRAIGHT
        if abs(angle) > _SHARPEST_TURN + _ROUNDING and is_sharp_a_u_turn:
            return U_TURN
        return LEFT if angle > 0 else RIGHT

    def goes_back(self, one: Arc, other: Arc) -> bool:
        """Along the same street, which may be listed as one one-way link for each side."""
        if one.link == other.link:
            return one.is_backwards != other.is_backwards
        if one.link.two_way or other.link.two_way:
            return False
        if one.link.id in self._shapes and other.link.id in self._shapes:
            return abs(self._angle(one, other) or 0) > _RETRACING
        return other.end == one.start != one.end

    def _angle(self, one: Arc, other: Arc) -> float | None:
        """To the left, from -180 to 180."""
        before, after = self._ends(one), self._ends(other)
        return (after[0] - before[1] + 180) % 360 - 180 if before and after else None

    def _ends(self, arc: Arc) -> tuple[float, float] | None:
        """Its headings at its start and at its end."""
        if arc not in self._headings:
            places = self._coordinates.get(arc.link.start), self._coordinates.get(arc.link.end)
            line = list(self._shapes.get(arc.link.id) or filter(None, places))
            steps = [(a, b) for a, b in pairwise(line[:: -1 if arc.is_backwards else 1]) if a != b]
            ends = [heading(*steps[at], self._is_geographic) for at in (0, -1) if steps]
            self._headings[arc] = (ends[0], ends[1]) if ends else None
        return self._headings[arc]
