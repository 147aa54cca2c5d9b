"""Cuts a route into steps: as much of it as one line of the directions can tell."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field

from deap_mcgrp.model.audit.itinerary import Leg, Progress
from deap_mcgrp.model.instances.clock import NO_TERMS
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Arc
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.directions.manoeuvres import goes_without_saying

_MOST_POINTS = 12  # after which another line begins, so that each fits on a page


@dataclass
class Step:
    """Along one street or round one roundabout. Without `arcs` it stays in one place."""

    last: Arc | None = None  # by which it was reached, unless the vehicle has stood since
    parts: list[Progress] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    served_arcs: int = 0
    points: int = 0
    first: int = 0  # the position of its first leg in the route

    @property
    def legs(self) -> list[Leg]:
        return [part.leg for part in self.parts]

    @property
    def is_stop(self) -> bool:
        return any(part.leg.facility for part in self.parts[:1])

    def add(self, part: Progress) -> None:
        self.parts.append(part)
        self.points += part.leg.is_point_task
        if part.leg.arc:
            self.arcs.append(part.leg.arc)
            self.served_arcs += bool(part.leg.task)


def steps(
    instance: Instance, junctions: Junctions, parts: Iterable[Progress], cuts: Container[int] = ()
) -> Iterator[Step]:
    """Work at a node belongs to the step that arrives there. One begins at each of the `cuts`."""

    def told(arc: Arc, is_served: bool) -> tuple[object, ...]:
        name, note = junctions.name(arc.link), instance.guidance.notes.get(arc.link.id)
        terms = instance.terms.get(arc.link.id, NO_TERMS)
        work = is_served and (junctions.side(arc), terms.earliest, terms.latest)
        return name, name or junctions.kind(arc.link), work, note

    def goes_on(step: Step, leg: Leg) -> bool:
        if leg.facility or step.points >= _MOST_POINTS:
            return False
        if instance.matrix or not (leg.arc and step.arcs):
            return not leg.arc
        last = step.arcs[-1]
        if any(rings := [junctions.is_ring(last.link), junctions.is_ring(leg.arc.link)]):
            return all(rings)
        is_alike = told(last, bool(step.served_arcs)) == told(leg.arc, bool(leg.task))
        return is_alike and goes_without_saying(junctions, last, leg.arc)

    step, last = Step(), None
    for at, part in enumerate(parts):
        last = None if part.leg.facility else last
        if at in cuts or not goes_on(step, part.leg):
            yield step
            step = Step(last, first=at)
        step.add(part)
        last = part.leg.arc or last
    yield step
