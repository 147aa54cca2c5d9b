"""The lines of a route's directions: setting out, each step, each stop and coming home."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of, counted
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.guidance import BOTH, FERRY, ROUNDABOUT, STEPS
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions import figures
from deap_mcgrp.report.directions.junctions import Junctions
from deap_mcgrp.report.directions.manoeuvres import manoeuvre, node_name
from deap_mcgrp.report.directions.steps import Step, side_of, steps

SERVE = "Serve"

_TAKEN = STEPS, FERRY  # and not gone along
_RING = f"the {ROUNDABOUT}"
_STEPS_AHEAD = 8  # in which an unnamed way is seen to lead somewhere


class Point(NamedTuple):
    """A task at a node, such as a bin."""

    name: str
    where: str  # along its step
    note: str

    @property
    def text(self) -> str:
        return ", ".join(filter(None, self[:2])) + f" ({self.note})" * bool(self.note)


@dataclass
class Instruction:
    turn: str
    action: str  # Start, Serve, Drive, Walk, Tip, Refill or End
    before: str  # these three make its sentence
    place: str
    after: str = ""
    note: str = ""
    number: int = 0
    node: Node = 0  # where it starts
    legs: list[Leg] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    metres: float | None = None
    cost: Amount = 0  # so far, as is the load
    load: Amount = 0

    @property
    def sentence(self) -> str:
        return self.before + self.place + self.after

    @property
    def text(self) -> str:
        """All that it says, in one line."""
        points = "; ".join(point.text for point in self.points)
        return (
            self.sentence + f": {points}" * bool(points) + f". Note: {self.note}" * bool(self.note)
        )


class Directions:
    def __init__(self, navigator: Navigator) -> None:
        self._navigator, self._instance = navigator, navigator.instance
        self._guidance, self._depots = self._instance.guidance, depots(self._instance)
        self.junctions = Junctions(self._instance)
        self.travel = "walk" if self._guidance.on_foot else "drive"

    @property
    def cost_name(self) -> str:
        base = base_of(self._instance.units.cost)[0]
        return {SECONDS: "Time", METRES: "Distance"}.get(base, "Cost")

    @property
    def load_name(self) -> str:
        return "Used" if self._instance.refills else "Load"

    def depot_name(self, node: Node) -> str:
        plain = "the depot" if self.junctions.is_map else f"the depot ({node_name(node)})"
        return self._guidance.depot_names.get(str(node), plain)

    def facility_name(self, node: Node) -> str:
        where = "" if self.junctions.is_map else f" ({node_name(node)})"
        return self._instance.facilities[node].name or f"the {self._instance.stop_kind}{where}"

    def instructions(self, route: Route, legs: Sequence[Leg]) -> list[Instruction]:
        instance, node = self._instance, legs[0].start
        own = list(steps(instance, self.junctions, progress(self._navigator, legs)))
        lines = [self._setting_out(node)]
        for at, step in enumerate(own[1:], 2):
            ahead = own[at : at + _STEPS_AHEAD]
            lines.append(self._along(step, ahead) if step.arcs else self._stop(route, step))
        lines.append(self._ending(node, legs[-1].end))
        total = load = 0
        for number, (line, step) in enumerate(zip(lines, [*own, Step()], strict=True), 1):
            line.number, line.node, line.legs = number, node, step.legs
            line.points, line.metres = list(self._points(step)), self._metres(step.arcs)
            if step.parts:
                last = step.parts[-1]
                node, total, load = last.leg.end, last.total, last.load
            line.cost = instance.cost_unit.amount(total)
            line.load = instance.demand_unit.amount(load)
            if line.points and not step.arcs:
                line.after += f", and serve {counted(len(line.points), 'point')} there"
        return lines

    def _setting_out(self, node: Node) -> Instruction:
        streets = self._signs(node) if self.junctions.is_map else []
        where = f", on {streets[0]}" if streets else ""
        note = self._guidance.site_notes.get(str(node), "")
        return Instruction("", "Start", "Set out from ", self.depot_name(node), where, note)

    def _stop(self, route: Route, step: Step) -> Instruction:
        instance, stop = self._instance, step.parts[0]
        capacity = instance.vehicle_named[route.vehicle].capacity
        moved = figures.load(
            instance.demand_unit.amount(stop.moved), instance.units.demand, capacity
        )
        moved += " of a full load" * moved.endswith("%")
        verb, deed = ("Refill", "take on") if instance.refills else ("Empty", "unload")
        return Instruction(
            *("", instance.stop_kind.capitalize(), f"{verb} at "),
            *(self.facility_name(stop.leg.end), f": {deed} about {moved}" * bool(stop.moved)),
            note=self._guidance.site_notes.get(str(stop.leg.end), ""),
        )

    def _ending(self, start: Node, end: Node) -> Instruction:
        if end == start:
            return Instruction(
                "", "End", "You are back at ", self.depot_name(end), ": the route ends"
            )
        return Instruction("", "End", "The route ends at ", self._end_name(end) or "this spot")

    def _end_name(self, node: Node) -> str:
        if node in self._depots:
            return self.depot_name(node)
        if node in self._instance.facilities:
            return self.facility_name(node)
        return "" if self.junctions.is_map else node_name(node)

    def _along(self, step: Step, ahead: Sequence[Step]) -> Instruction:
        junctions, arc = self.junctions, step.arcs[0]
        served = [leg for leg in step.legs if leg.task and leg.arc]
        points = sum(leg.is_point_task for leg in step.legs)
        if junctions.is_ring(arc.link) and ahead and ahead[0].arcs:
            line = self._roundabout(step, ahead, len(served))
        else:
            turn, words = manoeuvre(junctions, step.last, arc)
            kind, goal = junctions.kind(arc.link), self._goal(step, ahead)
            verb = "take" if kind in _TAKEN else f"{self.travel} along"
            if served or points:
                verb = "serve" if served else f"serve {counted(points, 'point')} along"
            before = f"{words} and {verb} " if words else f"{verb.capitalize()} "
            side = side_of(self._instance, junctions, arc) if served else ""
            after = f", {side} side{'s' * (side == BOTH)}," * bool(side)
            after += f" as far as {goal}" * bool(goal)
            place = junctions.name(arc.link) or self._unnamed(step, ahead)
            line = Instruction(turn, "", before, place, after.rstrip(","))
        if (metres := self._metres(step.arcs)) is not None:
            line.after += f", {figures.distance(metres)}"
        notes = (self._guidance.notes.get(arc.link.id) for arc in step.arcs)
        line.note = "; ".join(filter(None, dict.fromkeys(notes)))
        line.action = SERVE if served or points else self.travel.capitalize()
        return line

    def _roundabout(self, step: Step, ahead: Sequence[Step], served: int) -> Instruction:
        junctions = self.junctions
        passed = (way for arc in step.arcs[:-1] for way in junctions.ways_on(arc))
        number = 1 + sum(not junctions.is_ring(way.link) for way in passed)
        after = f" take the {figures.ordinal(number)} exit"
        after += f", for {name}" if (name := self._next_name(step, ahead)) else ""
        if served:
            is_whole = served == len(step.arcs)
            after += ", serving all the way" if is_whole else ", serving the part marked on the map"
        return Instruction("Roundabout", "", "At ", _RING, after)

    def _unnamed(self, step: Step, ahead: Sequence[Step]) -> str:
        """It goes by where it leads, unless the sign at its end says that."""
        name = "" if self._signs(step.arcs[-1].end) else self._next_name(step, ahead)
        kind = self.junctions.kind(step.arcs[0].link) or "unnamed road"
        return f"the {kind}" + f" towards {name}" * bool(name)

    def _next_name(self, step: Step, ahead: Sequence[Step]) -> str:
        def leads_on(one: Step) -> bool:
            return bool(one.last and not self.junctions.goes_back(one.last, one.arcs[0]))

        names = (self.junctions.name(one.arcs[0].link) for one in takewhile(leads_on, ahead))
        return next(filter(None, names), "")

    def _goal(self, step: Step, ahead: Sequence[Step]) -> str:
        """What tells a driver that the step is over. Blank if only the distance does."""
        junctions, (*passed, end) = self.junctions, (arc.end for arc in step.arcs)
        if ahead and not ahead[0].arcs:
            return self.facility_name(end)
        if not ahead and (name := self._end_name(end)):
            return name
        onward = ahead[0].arcs[0].link if ahead else step.arcs[-1].link
        first = _RING if junctions.is_ring(onward) else junctions.name(onward)
        signs = [one for one in self._signs(end) if one != junctions.name(step.arcs[0].link)]
        counts = {one: 1 + sum(one in self._signs(node) for node in passed) for one in signs}
        if signs:
            sign = min(signs, key=lambda one: (counts[one], one != first))
            return (
                sign
                if counts[sign] == 1
                else f"the {figures.ordinal(counts[sign])} junction with {sign}"
            )
        if not junctions.is_map:
            return node_name(end)
        if (branches := junctions.branch_count(end)) > 2:
            count = 1 + sum(junctions.branch_count(node) > 2 for node in passed)
            return f"the {figures.ordinal(count) if count > 1 else 'next'} junction"
        if branches == 1:
            return "its end"
        return self.point_name(last) if (last := step.legs[-1]).is_point_task else ""

    def _signs(self, node: Node) -> list[str]:
        """The names that can be read there."""
        junctions, streets = self.junctions, self.junctions.streets_at(node)
        names = [name for link in streets if (name := junctions.name(link)) != str(link.id)]
        return [
            *filter(None, dict.fromkeys(names)),
            *[_RING] * any(map(junctions.is_ring, streets)),
        ]

    def _points(self, step: Step) -> Iterator[Point]:
        passed: list[Arc] = []
        for leg in step.legs:
            if leg.arc:
                passed.append(leg.arc)
            elif leg.task:
                metres = self._metres(passed)
                where = [f"after {figures.distance(metres)}"] if metres is not None else []
                if not self.junctions.is_map:
                    where.append(f"at {node_name(leg.start)}")
                if passed and (side := side_of(self._instance, self.junctions, passed[-1])) in (
                    LEFT,
                    RIGHT,
                ):
                    where.append(f"on the {side}")
                note = self._guidance.notes.get(leg.id, "")
                yield Point(self.point_name(leg), ", ".join(where), note)

    def point_name(self, leg: Leg) -> str:
        return self._instance.names.get(leg.id, str(leg.id))

    def _metres(self, arcs: Sequence[Arc]) -> float | None:
        known = [metres for arc in arcs if (metres := self.junctions.metres(arc)) is not None]
        return sum(known) if known else None
