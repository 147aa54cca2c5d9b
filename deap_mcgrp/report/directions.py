"""A route as a driver reads it: consecutive pieces of one street are one instruction."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.angles import LEFT, RIGHT, STRAIGHT, U_TURN
from deap_mcgrp.model.town.geometry import length
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.calls import calls, facility_label

_TURNS = {STRAIGHT: "Straight on", LEFT: "Left", RIGHT: "Right", U_TURN: "U-turn"}


@dataclass
class Instruction:
    turn: str
    action: str  # Serve, Drive, Tip or Refill
    place: str
    legs: list[Leg]
    points: list[str] = field(default_factory=list)  # the tasks at nodes along it
    metres: float | None = None
    cost: Amount = 0  # so far, as is the load
    load: Amount = 0

    @property
    def text(self) -> str:
        """Its place, and what is served at points there."""
        points = ", ".join(self.points)
        return f"{self.place}; serve {points}" if self.place and points else self.place or points


class Directions:
    def __init__(self, navigator: Navigator) -> None:
        self._navigator, self._instance = navigator, navigator.instance
        self._names_at: dict[Node, Counter[str]] = defaultdict(Counter)  # of the streets there
        for link in self._instance.links:
            for node in link.start, link.end:
                self._names_at[node][self._instance.names.get(link.id, "")] += 1

    @property
    def cost_heading(self) -> str:
        base = base_of(self._instance.units.cost)[0]
        return {SECONDS: "Time", METRES: "Distance"}.get(base, "Cost") + " so far"

    @property
    def load_heading(self) -> str:
        return "Used so far" if self._instance.refills else "Load so far"

    def instructions(self, route: Route, legs: Sequence[Leg]) -> list[Instruction]:
        instance, instructions = self._instance, list[Instruction]()
        stops = calls(self._navigator, route, legs)
        for leg, _, total, load, _ in progress(self._navigator, legs):
            last = (
                instructions[-1] if instructions and not instructions[-1].legs[0].facility else None
            )
            if leg.facility:
                place = f"{facility_label(instance, leg.facility)}: {next(stops).text}"
                instructions.append(Instruction("", instance.stop_kind.capitalize(), place, []))
            elif leg.arc and not (last and self._goes_on(last, leg)):
                turn = _TURNS.get(leg.turn, "") if last and last.place else "Set out"
                instructions.append(
                    Instruction(turn, "Serve" if leg.task else "Drive", self._street(leg), [])
                )
            elif not last:
                instructions.append(Instruction("", "Serve", "", []))
            instruction = instructions[-1]
            instruction.legs.append(leg)
            instruction.points += [instance.names.get(leg.id, leg.id)] * leg.is_point_task
            if leg.arc and (metres := self._metres(leg.arc)) is not None:
                instruction.metres = (instruction.metres or 0) + metres
            instruction.cost = instance.cost_unit.amount(total)
            instruction.load = instance.demand_unit.amount(load)
        return instructions

    def _street(self, leg: Leg) -> str:
        if name := self._instance.names.get(leg.id):
            return name
        return "unnamed street" if self._is_map else f"{leg.id}, to {leg.end}"

    @property
    def _is_map(self) -> bool:
        """Then ids and nodes mean nothing to a driver."""
        return self._instance.is_geographic and bool(self._instance.shapes)

    def _goes_on(self, instruction: Instruction, leg: Leg) -> bool:
        """Not through a turn where the street's name would leave the driver a choice."""
        if instruction.place != self._street(leg) or (instruction.action == "Serve") != bool(
            leg.task
        ):
            return False
        if leg.turn == U_TURN:
            return False
        name, here = self._instance.names.get(leg.id, ""), self._names_at[leg.start]
        return leg.turn == STRAIGHT or (here[name] if name else here.total()) <= 2

    def _metres(self, arc: Arc) -> float | None:
        instance, (base, factor) = self._instance, base_of(self._instance.units.cost)
        if base == METRES:
            return factor * instance.cost_from(arc.start, arc.link)
        ends = [instance.coordinates.get(node) for node in (arc.start, arc.end)]
        shape = instance.shapes.get(arc.link.id) or list(filter(None, ends))
        return length(shape, True) if instance.is_geographic and len(shape) > 1 else None
