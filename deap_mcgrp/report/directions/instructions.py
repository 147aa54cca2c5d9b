"""The lines of a route's directions: setting out, each step, each stop and coming home."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of, counted
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.angles import LEFT, RIGHT
from deap_mcgrp.model.town.guidance import BOTH, FERRY, STEPS
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.days import WorkingDay
from deap_mcgrp.report.directions import figures
from deap_mcgrp.report.directions.junctions import Junctions, node_name
from deap_mcgrp.report.directions.landmarks import RING, Landmark, Landmarks
from deap_mcgrp.report.directions.manoeuvres import is_intricate, manoeuvre
from deap_mcgrp.report.directions.steps import Step, steps

_SERVE = "Serve"
_TAKEN = STEPS, FERRY  # and not gone along
_STEPS_AHEAD = 8  # in which an unnamed way is seen to lead somewhere


class Point(NamedTuple):
    """A task at a node, such as a bin."""

    name: str
    where: str  # along its step
    note: str

    @property
    def text(self) -> str:
        return ", ".join(filter(None, (self.name, self.where))) + f" ({self.note})" * bool(
            self.note
        )


class Words(NamedTuple):
    action: str  # Start, Serve, Drive, Walk, Tip, Refill, Break or End
    before: str  # these three make a sentence
    place: str
    after: str = ""
    sign: str = ""  # the street that tells where the step ends
    remark: str = ""  # what follows the sentence
    is_intricate: bool = False  # so that the words need a large map
    note: str = ""


@dataclass(frozen=True)
class Instruction:
    number: int
    words: Words
    node: Node  # where it starts
    position: Landmark  # the same in words, for one who takes up the route here
    legs: list[Leg]
    points: list[Point]
    metres: float | None
    cost: Amount  # so far, as is the load
    load: Amount
    time: str = ""  # of day, at which it begins

    @property
    def has_work(self) -> bool:
        return any(leg.task for leg in self.legs)

    @property
    def sentence(self) -> str:
        words = self.words
        length = "" if self.metres is None else f", {figures.distance(self.metres)}"
        return (
            words.before
            + words.place
            + words.after
            + length
            + f". {words.remark}" * bool(words.remark)
        )

    @property
    def text(self) -> str:
        """All that it says, in one line."""
        points, note = "; ".join(point.text for point in self.points), self.words.note
        return self.sentence + f": {points}" * bool(points) + f". Note: {note}" * bool(note)


class Directions:
    def __init__(self, navigator: Navigator) -> None:
        self._navigator, self._instance = navigator, navigator.instance
        self._guidance = self._instance.guidance
        self.junctions = Junctions(self._instance)
        self.landmarks = Landmarks(self._instance, self.junctions)
        self.travel = "walk" if self._guidance.on_foot else "drive"

    @property
    def cost_name(self) -> str:
        base = base_of(self._instance.units.cost)[0]
        return {SECONDS: "Time", METRES: "Distance"}.get(base, "Cost")

    @property
    def load_name(self) -> str:
        return "Used" if self._instance.refills else "Load"

    def instructions(self, route: Route, legs: Sequence[Leg]) -> list[Instruction]:
        instance, node = self._instance, legs[0].start
        day = WorkingDay.of(instance, route, legs)
        cuts = {at for at in day.cuts() if at == day.break_before or legs[at].arc} if day else ()
        own = list(steps(instance, self.junctions, progress(self._navigator, legs), cuts))
        said = [self._setting_out(node, own[0])]
        for at, step in enumerate(own[1:], 2):
            if step.arcs:
                ahead = [one for one in own[at : at + _STEPS_AHEAD] if one.arcs or one.is_stop]
                said.append(self._going(step, ahead))
            elif step.is_stop:
                said.append(self._stopping(route, step))
            else:
                more = counted(step.points, "more point")
                said.append(Words(_SERVE, f"Serve {more} at ", "the same spot"))
        said.append(self._ending(node, legs[-1].end))
        lines = list(zip(said, [*own, Step(first=len(legs))], strict=True))
        instructions, total, load, position = list[Instruction](), 0, 0, Landmark()
        for words, step, time in _by_the_clock(lines, day) if day else ((*x, "") for x in lines):
            start, number = node, len(instructions) + 1
            for part in step.parts[-1:]:
                node, total, load = part.leg.end, part.total, part.load
            points, metres = list(self._points(step, day)), self.metres(step.arcs)
            so_far = instance.cost_unit.amount(total), instance.demand_unit.amount(load)
            instructions.append(
                Instruction(
                    number, words, start, position, step.legs, points, metres, *so_far, time
                )
            )
            if step.arcs and not instance.matrix:
                position = self.landmarks.position(step, words.sign)
            elif step.arcs or step.is_stop or not position.words:
                position = Landmark(f"You are at {words.place}")
        return instructions

    def _setting_out(self, node: Node, step: Step) -> Words:
        signs = self.landmarks.signs(node) if self.junctions.is_map else []
        after = (f", on {signs[0]}" if signs else "") + _served_there(step)
        note = self._guidance.site_notes.get(str(node), "")
        return Words("Start", "Set out from ", self.landmarks.depot(node), after, note=note)

    def _stopping(self, route: Route, step: Step) -> Words:
        instance, node, ticks = self._instance, step.legs[0].end, step.parts[0].moved
        capacity = instance.vehicle_named[route.vehicle].capacity
        moved = figures.load(instance.demand_unit.amount(ticks), instance.units.demand, capacity)
        moved += " of a full load" * moved.endswith("%")
        before, deed = ("Refill at ", "take on") if instance.refills else ("Empty at ", "unload")
        after = f": {deed} about {moved}" * bool(ticks) + _served_there(step)
        place, note = self.landmarks.facility(node), self._guidance.site_notes.get(str(node), "")
        return Words(instance.stop_kind.capitalize(), before, place, after, note=note)

    def _ending(self, start: Node, end: Node) -> Words:
        if end == start:
            return Words("End", "You are back at ", self.landmarks.depot(end), ": the route ends")
        return Words("End", "The route ends at ", self.landmarks.end(end) or "this spot")

    def _going(self, step: Step, ahead: Sequence[Step]) -> Words:
        if self._instance.matrix:
            end = step.arcs[-1].end
            place = self.landmarks.facility(end) if ahead and ahead[0].is_stop else ""
            place = place or (not ahead and self.landmarks.end(end)) or node_name(end)
            return Words(self._action(step), f"{self.travel.capitalize()} to ", place)
        has_exit = self.junctions.is_ring(step.arcs[0].link) and ahead and ahead[0].arcs
        words = self._round(step, ahead) if has_exit else self._along(step, ahead)
        notes = (self._guidance.notes.get(arc.link.id) for arc in step.arcs)
        passes = dict.fromkeys(leg.which_pass for leg in step.legs if leg.arc and leg.which_pass)
        if passes:
            which = f"This is pass {', then pass '.join(passes)}"
            words = words._replace(remark=". ".join(filter(None, (which, words.remark))))
        return words._replace(note="; ".join(filter(None, dict.fromkeys(notes))))

    def _along(self, step: Step, ahead: Sequence[Step]) -> Words:
        junctions, landmarks, arc = self.junctions, self.landmarks, step.arcs[0]
        opening = manoeuvre(junctions, step.last, arc)
        kind, side = junctions.kind(arc.link), junctions.side(arc) if step.served_arcs else ""
        if step.served_arcs:
            verb = "serve"
        elif step.points:
            verb = f"serve {counted(step.points, 'point')} along"
        else:
            verb = "take" if kind in _TAKEN else f"{self.travel} along"
        if not (place := junctions.name(arc.link)):
            # It goes by where it leads, unless the sign at its end will say that.
            name = "" if landmarks.signs(step.arcs[-1].end) else landmarks.next_name(ahead)
            place = landmarks.street(arc) + f" towards {name}" * bool(name)
        goal = landmarks.goal(step, ahead[0] if ahead else None)
        after = f", {side} side{'s' * (side == BOTH)}{',' * bool(goal.words)}" * bool(side)
        after += f" as far as {goal.words}" * bool(goal.words)
        before = f"{opening} and {verb} " if opening else f"{verb.capitalize()} "
        remark = ". ".join(filter(None, (landmarks.crossings(step, goal), goal.caution)))
        is_hard = is_intricate(junctions, step.last, arc)
        return Words(self._action(step), before, place, after, goal.sign, remark, is_hard)

    def _round(self, step: Step, ahead: Sequence[Step]) -> Words:
        passed = (way for arc in step.arcs[:-1] for way in self.junctions.ways_on(arc))
        number = 1 + sum(not self.junctions.is_ring(way.link) for way in passed)
        after = f" take the {figures.ordinal(number)} exit"
        after += f", for {name}" if (name := self.landmarks.next_name(ahead)) else ""
        if step.served_arcs == len(step.arcs):
            after += ", serving all the way"
        elif step.served_arcs:
            after += ", serving the part marked on the map"
        return Words(
            self._action(step), "At ", RING, after, name, self.landmarks.crossings(step, Landmark())
        )

    def _action(self, step: Step) -> str:
        return _SERVE if step.served_arcs or step.points else self.travel.capitalize()

    def _points(self, step: Step, day: WorkingDay | None) -> Iterator[Point]:
        passed: list[Arc] = []
        for at, leg in enumerate(step.legs, step.first):
            if leg.arc:
                passed.append(leg.arc)
            elif leg.task:
                metres, side = self.metres(passed), passed and self.junctions.side(passed[-1])
                where = [] if metres is None else [f"after {figures.distance(metres)}"]
                where += [f"at {node_name(leg.start)}"] * (not self.junctions.is_map)
                where += [f"on the {side}"] * (side in (LEFT, RIGHT))
                where *= not self._instance.matrix  # the line itself says where
                where += [f"pass {leg.which_pass}"] * bool(leg.which_pass)
                if day and (window := day.window(at)):
                    waiting = "wait, and start" if day.wait(at) else "planned"
                    where.append(f"{window} ({waiting} at {day.moment(day.slots[at].start)})")
                note = self._guidance.notes.get(leg.id, "")
                yield Point(self.landmarks.point(leg), ", ".join(where), note)

    def metres(self, arcs: Sequence[Arc]) -> float | None:
        known = [metres for arc in arcs if (metres := self.junctions.metres(arc)) is not None]
        return sum(known) if known else None


def _by_the_clock(
    lines: Sequence[tuple[Words, Step]], day: WorkingDay
) -> Iterator[tuple[Words, Step, str]]:
    """With each one's time, its window and any wait, and with the break among them."""
    for number, (words, step) in enumerate(lines):
        at, time = step.first, day.departure if not number else day.home
        if number and day.rest and at == day.break_before:
            until = f" until {day.moment(day.rest.end)}"
            is_on_the_way = at and day.rest.start < day.slots[at - 1].end
            rest = Words("Break", "Take your ", "break", f" during the step before,{until}")
            rest = rest if is_on_the_way else rest._replace(after=until)
            yield rest, Step(first=at), day.moment(day.rest.start)
        if number and step.parts:
            time = day.slots[at].start
        if (step.served_arcs or step.is_stop) and (window := day.window(at)):
            what = "It is open" if step.is_stop else "Begin each part" if step.arcs[1:] else "Begin"
            window = window.replace("by ", "until ") if step.is_stop else window
            wait = f"Wait here until {day.moment(time)}" * bool(day.wait(at))
            remarks = wait, f"{what} {window}", words.remark
            words = words._replace(remark=". ".join(filter(None, remarks)))
        yield words, step, day.moment(time)


def _served_there(step: Step) -> str:
    return f", and serve {counted(step.points, 'point')} there" * bool(step.points)
