"""The rows of a route's worksheet. Programs read them, so their cut and their words are fixed."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from deap_mcgrp.model.audit.itinerary import Leg, Progress, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.angles import LEFT, RIGHT, STRAIGHT, U_TURN
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.report.calls import calls, facility_label

_TURNS = {STRAIGHT: "Straight on", LEFT: "Left", RIGHT: "Right", U_TURN: "U-turn"}


@dataclass
class Stretch:
    """Consecutive pieces of one street, or a stop."""

    turn: str
    action: str  # Serve, Drive, Tip or Refill
    place: str
    parts: list[Progress] = field(default_factory=list)
    points: list[str] = field(default_factory=list)  # the tasks at nodes along it

    @property
    def legs(self) -> list[Leg]:
        return [part.leg for part in self.parts]

    @property
    def where(self) -> str:
        return "; serve ".join(filter(None, (self.place, ", ".join(self.points))))


class Stretches:
    def __init__(self, navigator: Navigator, is_map: bool) -> None:
        self._navigator, self._instance, self._is_map = navigator, navigator.instance, is_map
        self._names_at: dict[Node, Counter[str]] = defaultdict(Counter)  # of the streets there
        for link in self._instance.links:
            for node in link.start, link.end:
                self._names_at[node][self._instance.names.get(link.id, "")] += 1

    def of(self, route: Route, legs: Sequence[Leg], cuts: Container[int] = ()) -> list[Stretch]:
        """One begins at each of the `cuts`, which are positions of legs."""
        instance, found = self._instance, list[Stretch]()
        stops = calls(self._navigator, route, legs)
        for at, part in enumerate(progress(self._navigator, legs)):
            leg = part.leg
            last = found[-1] if found and not found[-1].parts[0].leg.facility else None
            if leg.facility:
                place = f"{facility_label(instance, leg.facility)}: {next(stops).text}"
                found.append(Stretch("", instance.stop_kind.capitalize(), place))
            elif leg.arc and (at in cuts or not (last and self._goes_on(last, leg))):
                turn = _TURNS.get(leg.turn, "") if last and last.place else "Set out"
                found.append(Stretch(turn, "Serve" if leg.task else "Drive", self._street(leg)))
            elif not last or at in cuts:
                found.append(Stretch("", "Serve", ""))
            found[-1].parts.append(part)
            found[-1].points += [instance.names.get(leg.id, str(leg.id))] * leg.is_point_task
        return found

    def _street(self, leg: Leg) -> str:
        if self._instance.matrix:
            return f"to {leg.end}"
        nameless = "unnamed street" if self._is_map else f"{leg.id}, to {leg.end}"
        return self._instance.names.get(leg.id) or nameless

    def _goes_on(self, last: Stretch, leg: Leg) -> bool:
        """Not through a turn where the street's name would leave the driver a choice."""
        is_alike = last.place == self._street(leg) and (last.action == "Serve") == bool(leg.task)
        if not is_alike or self._instance.matrix or leg.turn == U_TURN:
            return False
        name, here = self._instance.names.get(leg.id, ""), self._names_at[leg.start]
        return leg.turn == STRAIGHT or (here[name] if name else here.total()) <= 2
