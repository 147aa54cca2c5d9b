"""Cuts a route into steps: as much of it as one line of the directions can tell."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from deap_mcgrp.model.audit.itinerary import Leg, Progress
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.streets import Arc
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.directions.manoeuvres import goes_without_saying

_MOST_POINTS = 12  # after which a street gets another line, so that it fits on a page


@dataclass
class Step:
    """Along one street or round one roundabout. Without `arcs` it is a stop, or setting out."""

    last: Arc | None = None  # by which it was reached, unless the vehicle has stood since
    parts: list[Progress] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)

    @property
    def legs(self) -> list[Leg]:
        return [part.leg for part in self.parts]


def steps(instance: Instance, junctions: Junctions, parts: Iterable[Progress]) -> Iterator[Step]:
    """Work at a node belongs to the step that arrives there."""

    def told(leg: Leg, arc: Arc) -> tuple[object, ...]:
        if junctions.is_ring(arc.link):
            return ()
        name, note = junctions.name(arc.link), instance.guidance.notes.get(leg.id)
        side = bool(leg.task) and side_of(instance, junctions, arc)
        return name, name or junctions.kind(arc.link), side, note

    step, said, points = Step(), None, 0
    for part in parts:
        leg, last = part.leg, step.arcs[-1] if step.arcs else None
        if leg.facility:
            yield step
            step = Step()
        elif leg.arc:
            said, before = told(leg, leg.arc), said
            is_alike = last and said == before and points < _MOST_POINTS
            if not (
                last and is_alike and (not said or goes_without_saying(junctions, last, leg.arc))
            ):
                yield step
                step, points = Step(last), 0
            step.arcs.append(leg.arc)
        points += leg.is_point_task
        step.parts.append(part)
    yield step


def side_of(instance: Instance, junctions: Junctions, arc: Arc) -> str:
    """As the crew sees it. "your" is one side, which the table does not name."""
    if side := instance.guidance.sides.get(arc.link.id):
        return {LEFT: RIGHT, RIGHT: LEFT}.get(side, side) if arc.is_backwards else side
    if not junctions.is_map:
        return ""
    return "your" if junctions.has_twin(arc) else "both"
