"""Where a driver must be told which way to go, and the words that leave only one."""

from typing import NamedTuple

from deap_mcgrp.model.town.angles import U_TURN
from deap_mcgrp.model.town.streets import Arc
from deap_mcgrp.report.directions.figures import ordinal
from deap_mcgrp.report.directions.junctions import Junctions, node_name

# In degrees. At the first four, one word gives way to the next.
_STRAIGHT, _BEARING, _SHARP, _BACK = 25, 55, 125, 179
_PLAIN = 30  # by which two ways of one name must differ, for a driver to tell them apart
_COMPASS = "east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"


class Manoeuvre(NamedTuple):
    turn: str = ""  # for a column of its own
    words: str = ""  # that start a sentence


_EXIT = Manoeuvre("Exit", "Leave the roundabout")


def goes_without_saying(junctions: Junctions, last: Arc, arc: Arc) -> bool:
    """Whether a driver who is told to follow the street would take this way."""
    if junctions.goes_back(last, arc):
        return False
    name, angle = junctions.name(arc.link), junctions.angle(last, arc)
    for way in (way for way in junctions.ways_on(last) if way != arc):
        is_namesake = not name or junctions.name(way.link) == name
        if angle is None or (other := junctions.angle(last, way)) is None:
            if is_namesake:
                return False
        elif abs(angle) > _BEARING or abs(other) <= abs(angle) + _PLAIN * is_namesake:
            return False
    return True


def manoeuvre(junctions: Junctions, last: Arc | None, arc: Arc) -> Manoeuvre:
    """There is no `last` street at the depot, or after a stop."""
    chosen, name = _plainly(junctions, last, arc), junctions.name(arc.link)

    def could_be_meant(way: Arc) -> bool:
        if (words := _plainly(junctions, last, way)) == chosen:
            return True
        if U_TURN in (words.turn, chosen.turn) or _EXIT in (words, chosen):
            return False
        return abs(_apart(junctions, arc, way)) < _PLAIN

    namesakes = (way for way in junctions.ways_from(arc.start) if junctions.name(way.link) == name)
    alike = list(filter(could_be_meant, namesakes))
    if len(alike) == 1:
        return chosen
    return chosen._replace(words=f"{chosen.words} ({_fork(junctions, arc, alike)})".strip())


def _plainly(junctions: Junctions, last: Arc | None, arc: Arc) -> Manoeuvre:
    if not last:
        if (heading := junctions.heading(arc)) is None:
            return Manoeuvre("Set out")
        return Manoeuvre("Set out", f"Head {_COMPASS[round(heading / 45) % 8]}")
    angle = junctions.angle(last, arc)
    if junctions.goes_back(last, arc) or abs(angle or 0) > _BACK:
        return Manoeuvre(U_TURN, "Turn round")
    if junctions.is_ring(last.link) and not junctions.is_ring(arc.link):
        return _EXIT
    if angle is None:
        return Manoeuvre()
    if abs(angle) <= _STRAIGHT:
        return Manoeuvre("Straight on", "Go straight on")
    side = "left" if angle > 0 else "right"
    verb = "Bear" if abs(angle) <= _BEARING else "Turn" if abs(angle) <= _SHARP else "Turn sharp"
    return Manoeuvre(side.capitalize(), f"{verb} {side}")


def _fork(junctions: Junctions, arc: Arc, alike: list[Arc]) -> str:
    if junctions.heading(arc) is None:
        return f"towards {node_name(arc.end)}"
    ways = sorted(alike, key=lambda way: _apart(junctions, arc, way))
    if (at := ways.index(arc)) in (0, len(ways) - 1):
        return "the right fork" if at else "the left fork"
    return f"the {ordinal(at + 1)} fork from the left"


def _apart(junctions: Junctions, arc: Arc, way: Arc) -> float:
    """How far another way from the same node lies to the right of this one."""
    return ((junctions.heading(arc) or 0) - (junctions.heading(way) or 0) + 180) % 360 - 180
