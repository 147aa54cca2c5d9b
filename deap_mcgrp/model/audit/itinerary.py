"""A route street by street, with the deadheading filled in and each turn named."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, repeat
from typing import NamedTuple

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.audit.pricing import Passage, passages_of
from deap_mcgrp.model.audit.routers import Gap
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Route, Stop, in_order
from deap_mcgrp.model.town.angles import LEFT, U_TURN
from deap_mcgrp.model.town.fleet import Facility, Vehicle
from deap_mcgrp.model.town.streets import Arc, Link, Node, Place, Task
from deap_mcgrp.model.town.turns import BANNED


class Leg(NamedTuple):
    arc: Arc | None  # None for work at a node, and for a stop
    task: Task | None = None  # None if the street is only driven
    turn: str = ""  # into it: straight, left, right or U-turn, where that is known
    turn_cost: Amount | None = 0  # None if it is illegal
    facility: Facility | None = None
    turn_time: Amount | None = None  # if it has one of its own
    which_pass: str = ""  # such as "1 of 2", if its task needs several passes

    @classmethod
    def along(cls, by: Arc | Facility) -> "Leg":
        return cls(by) if isinstance(by, Arc) else cls(None, facility=by)

    @property
    def link(self) -> Link | None:
        return self.arc and self.arc.link

    @property
    def start(self) -> Node:
        return self.facility.node if self.facility else self._subject.start

    @property
    def end(self) -> Node:
        return self.facility.node if self.facility else self._subject.end

    @property
    def id(self) -> str:
        """Blank for a stop."""
        subject = self.task or self.link
        return subject.id if subject else ""

    @property
    def is_point_task(self) -> bool:
        return bool(self.task) and not self.arc

    @property
    def _subject(self) -> Arc | Task:
        subject = self.arc or self.task
        assert subject is not None
        return subject


class Progress(NamedTuple):
    """A leg, and how far the route has come at its end. All in ticks."""

    leg: Leg
    cost: int  # without its turn
    total: int  # without the vehicle's fixed cost
    load: int  # since the last stop
    moved: int  # what a stop unloads or takes on


def itineraries(navigator: Navigator, routes: Iterable[Route]) -> list[list[Leg]]:
    instance, chosen = navigator.instance, []
    for route in routes:
        vehicle = instance.vehicle_named[route.vehicle]
        ends, own = (
            navigator.ends[vehicle.ends],
            passages_of(navigator, vehicle, route.visits, route.stops),
        )
        gaps = [(one.row, other.column) for one, other in pairwise([ends, *own, ends])]
        chosen.append((vehicle, route, own, gaps))
    by_profile = [
        router.ways(gap for one, *_, gaps in chosen if one.profile == profile for gap in gaps)
        for profile, router in enumerate(navigator.routers)
    ]

    def legs(
        vehicle: Vehicle, route: Route, passages: list[Passage], gaps: list[Gap]
    ) -> Iterator[Leg]:
        ways, deeds = by_profile[vehicle.profile], in_order(route.visits, route.stops)
        passes = iter(route.passes)
        for gap, passage, deed in zip(gaps, passages, deeds, strict=False):
            yield from map(Leg.along, ways[gap])
            if isinstance(deed, Stop):
                yield Leg.along(instance.facilities[deed.node])
            else:
                number, count = next(passes, 1), instance.passes(deed.task.id)
                yield Leg(passage.arc, deed.task, which_pass=f"{number} of {count}" * (count > 1))
        yield from map(Leg.along, ways[gaps[-1]])

    return [with_turns(instance, one[0], list(legs(*one))) for one in chosen]


def with_turns(instance: Instance, vehicle: Vehicle, legs: Sequence[Leg]) -> list[Leg]:
    """Follows the legs from the route's start on, and names and prices the turn into each."""
    is_sharp_a_u_turn = not (instance.turn_costs and instance.turn_costs.u == BANNED)
    found, graph = [], instance.line_graph and instance.line_graphs[vehicle.profile]
    for _, own in groupby(legs, key=lambda leg: not leg.facility):
        trip, last = list(own), None
        driven = [leg.arc for leg in trip if leg.arc]
        costs = graph.follow(driven) if graph else repeat((0, False, None))
        for leg in trip:
            if leg.arc:
                turn = instance.angles.kind(last, leg.arc, is_sharp_a_u_turn) if last else ""
                turn *= not instance.matrix  # whose ways are no straight lines
                cost, is_u_turn, time = next(costs)
                turn, last = U_TURN if is_u_turn else turn, leg.arc
                leg = Leg(leg.arc, leg.task, turn, cost, None, time, leg.which_pass)
            found.append(leg)
    return found


def progress(navigator: Navigator, legs: Iterable[Leg]) -> Iterator[Progress]:
    instance, ticks = navigator.instance, navigator.instance.cost_unit.ticks
    total, load = ticks(instance.fixed_cost), 0
    for leg in legs:
        moved = 0
        if leg.facility:
            cost, moved, load = ticks(leg.facility.cost), load, 0
        elif leg.task:
            cost, load = (
                navigator.serving(leg.task, leg.start),
                load + instance.demand_ticks[leg.id],
            )
        else:
            assert leg.link is not None
            cost = ticks(instance.cost_from(leg.start, leg.link))
        total += cost + ticks(leg.turn_cost or 0)
        yield Progress(leg, cost, total, load, moved)


def awkward_turns(routes: Iterable[Iterable[Leg]]) -> tuple[int, int]:
    """How many left turns and U-turns they make."""
    counts = Counter(leg.turn for legs in routes for leg in legs)
    return counts[LEFT], counts[U_TURN]


def trace(instance: Instance, legs: Sequence[Leg]) -> list[tuple[Place, str]]:
    """The line that the legs follow, with the turn that is made at each point.

    Raises KeyError for a node without coordinates.
    """
    line = [(instance.coordinates[legs[0].start], "")]
    for leg in legs:
        shape = instance.shapes.get(leg.arc.link.id, ()) if leg.arc else ()
        forwards = not (leg.arc and leg.arc.is_backwards)
        line[-1] = line[-1][0], leg.turn or line[-1][1]
        for place in (*(shape if forwards else reversed(shape)), instance.coordinates[leg.end]):
            if place != line[-1][0]:
                line.append((place, ""))
    return line
