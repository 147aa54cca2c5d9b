"""Where a driver must be told which way to go, and the words that leave only one."""

from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.streets import Arc
from deap_mcgrp.report.directions.figures import ordinal
from deap_mcgrp.report.directions.junctions import Junctions, node_name

# In degrees. At the first five, one word gives way to the next.
_STRAIGHT, _BEARING, _SHARP, _HAIRPIN, _BACK = 25, 55, 125, 150, 179
_PLAIN = 30  # by which two ways of one name must differ, for a driver to tell them apart
_COMPASS = "east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"
_ON, _EXIT, _ROUND = "Go straight on", "Leave the roundabout", "Turn round"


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


def manoeuvre(junctions: Junctions, last: Arc | None, arc: Arc) -> str:
    """The words that start a sentence. There is no `last` street at the depot, or after a stop."""
    chosen, name = _plainly(junctions, last, arc), junctions.name(arc.link)

    def could_be_meant(way: Arc) -> bool:
        if (words := _plainly(junctions, last, way)) == chosen:
            return True
        return not {words, chosen} & {_EXIT, _ROUND} and abs(_apart(junctions, arc, way)) < _PLAIN

    namesakes = (way for way in junctions.ways_from(arc.start) if junctions.name(way.link) == name)
    alike = list(filter(could_be_meant, namesakes))
    if len(alike) == 1 and last and chosen == _ON and name != junctions.name(last.link):
        # The street that is being left may look as straight as the new one.
        ways = (way for way in junctions.ways_on(last) if _plainly(junctions, last, way) == _ON)
        alike += [way for way in ways if way != arc]
    if len(alike) == 1:
        return chosen
    return f"{chosen} ({_fork(junctions, arc, alike, chosen)})".strip()


def is_intricate(junctions: Junctions, last: Arc | None, arc: Arc) -> bool:
    """Whether it takes a hairpin or chooses among arms of one road, as in an interchange."""
    if not last or junctions.goes_back(last, arc):
        return False
    name, is_hairpin = junctions.name(arc.link), abs(junctions.angle(last, arc) or 0) > _HAIRPIN
    arms = [way for way in junctions.branches(arc.start) if junctions.name(way.link) == name]
    return is_hairpin or (bool(name) and len(arms) > 2)


def compass(heading: float) -> str:
    return _COMPASS[round(heading / 45) % 8]


def _plainly(junctions: Junctions, last: Arc | None, arc: Arc) -> str:
    if not last:
        heading = junctions.heading(arc)
        return "" if heading is None else f"Head {compass(heading)}"
    angle = junctions.angle(last, arc)
    if junctions.goes_back(last, arc) or abs(angle or 0) > _BACK:
        return _ROUND
    if junctions.is_ring(last.link) and not junctions.is_ring(arc.link):
        return _EXIT
    if angle is None:
        return ""
    if abs(angle) <= _STRAIGHT:
        return _ON
    verbs = {
        _BEARING: "Bear",
        _SHARP: "Turn",
        _HAIRPIN: "Turn sharp",
        _BACK: "Make a U-turn to the",
    }
    verb = next(verb for widest, verb in verbs.items() if abs(angle) <= widest)
    return f"{verb} {LEFT if angle > 0 else RIGHT}"


def _fork(junctions: Junctions, arc: Arc, alike: list[Arc], turn: str) -> str:
    """After a turn to one side, the name of a side would seem to contradict it."""
    if junctions.heading(arc) is None:
        return f"towards {node_name(arc.end)}"
    ways = sorted(alike, key=lambda way: _apart(junctions, arc, way))
    if 0 < (at := ways.index(arc)) < len(ways) - 1:
        return "the middle of three" if len(ways) == 3 else f"the {ordinal(at + 1)} from the left"
    side = RIGHT if at else LEFT
    if not turn.endswith((LEFT, RIGHT)):
        return f"the {side} fork"
    how = "sharpe" if turn.endswith(side) else "gentle"
    return f"the {how}r of two" if len(ways) == 2 else f"the {how}st of {len(ways)}"


def _apart(junctions: Junctions, arc: Arc, way: Arc) -> float:
    """How far another way from the same node lies to the right of this one."""
    return ((junctions.heading(arc) or 0) - (junctions.heading(way) or 0) + 180) % 360 - 180
