"""What the directions call places, and what tells a driver that a step is over."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.guidance import ROUNDABOUT
from deap_mcgrp.model.town.streets import Arc, Node
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions.figures import ordinal
from deap_mcgrp.report.directions.junctions import Junctions, node_name
from deap_mcgrp.report.directions.manoeuvres import compass
from deap_mcgrp.report.directions.steps import Step
from deap_mcgrp.report.directions.surroundings import Surroundings

RING = f"the {ROUNDABOUT}"

_MOST_CROSSED = 2  # that are named. A tunnel may pass under a dozen
_BEHIND = 120  # degrees
_AT_THE_EDGE = "If the road goes on, go no further than this distance: the area ends there"


class Landmark(NamedTuple):
    words: str = ""
    sign: str = ""  # the street that they name
    street: str = ""  # on which it lies, if they name that too
    caution: str = ""  # a sentence of its own


class Landmarks:
    def __init__(self, instance: Instance, junctions: Junctions) -> None:
        self._instance, self._junctions, self._depots = instance, junctions, depots(instance)
        self._surroundings = Surroundings(instance) if junctions.is_map else None

    def depot(self, node: Node, is_label: bool = False) -> str:
        name = self._instance.guidance.depot_names.get(str(node))
        return name or self._nameless("depot", node, is_label)

    def facility(self, node: Node, is_label: bool = False) -> str:
        name = self._instance.facilities[node].name
        return name or self._nameless(self._instance.stop_kind, node, is_label)

    def end(self, node: Node) -> str:
        """Of a route. Blank where one ends in any street of a map."""
        if node in self._depots:
            return self.depot(node)
        if node in self._instance.facilities:
            return self.facility(node)
        return "" if self._junctions.is_map else node_name(node)

    def point(self, leg: Leg) -> str:
        return self._instance.names.get(leg.id, str(leg.id))

    def signs(self, node: Node) -> list[str]:
        """The names that can be read there. An id is on no sign."""
        junctions, streets = self._junctions, self._junctions.streets_at(node)
        names = [name for link in streets if (name := junctions.name(link)) not in ("", link.id)]
        return [*dict.fromkeys(names), *[RING] * any(map(junctions.is_ring, streets))]

    def next_name(self, ahead: Sequence[Step]) -> str:
        """Of the first street that has one, unless the route stops or turns round before it."""

        def leads_on(step: Step) -> bool:
            return bool(step.last and not self._junctions.goes_back(step.last, step.arcs[0]))

        names = (self._junctions.name(step.arcs[0].link) for step in takewhile(leads_on, ahead))
        return next(filter(None, names), "")

    def street(self, arc: Arc) -> str:
        junctions = self._junctions
        if junctions.is_ring(arc.link):
            return RING
        return junctions.name(arc.link) or f"the {junctions.kind(arc.link) or 'unnamed road'}"

    def position(self, step: Step, sign: str) -> Landmark:
        """Of a driver who has come this way, best told by that sign."""
        last = step.arcs[-1]
        street, heading = self.street(last), self._junctions.final_heading(last)
        others = [one for one in self.signs(last.end) if one != street]
        others.sort(key=lambda one: one != sign)
        others += [self.point(leg) for leg in step.legs[-1:] if leg.is_point_task]
        others += [node_name(last.end)] * (not self._junctions.is_map)
        words = f"You are on {street}" + (f" at {others[0]}" if others else "")
        words += "" if heading is None else f", heading {compass(heading)}"
        return Landmark(words, others[0] if others else "", street)

    def crossings(self, step: Step, goal: Landmark) -> str:
        """The streets that look like junctions on the map, and are none."""
        if not (surroundings := self._surroundings):
            return ""
        links = (link for arc in step.arcs for link in surroundings.crossed(arc.link))
        own, crossed = self._junctions.name(step.arcs[0].link), map(self._junctions.name, links)
        names = [name for name in dict.fromkeys(crossed) if name not in ("", own)]
        if len(names) > _MOST_CROSSED:
            names = [goal.sign if goal.sign in names else names[0], "other streets"]
        return f"On the way you cross {' and '.join(names)} with no junction" * bool(names)

    def goal(self, step: Step, following: Step | None) -> Landmark:
        """As far as what it goes. Blank if only the distance tells."""
        junctions, last = self._junctions, step.arcs[-1]
        if following and following.is_stop:
            return Landmark(self.facility(last.end))
        if not following and (name := self.end(last.end)):
            return Landmark(name)
        own = junctions.name(step.arcs[0].link)
        signs = [[sign for sign in self.signs(arc.end) if sign != own] for arc in step.arcs]
        counts = Counter(sign for some in signs for sign in some)
        if signs[-1]:
            onward = self.street((following or step).arcs[0])
            sign = min(signs[-1], key=lambda sign: (sign != onward, counts[sign]))
            counted = f"the {ordinal(counts[sign])} junction with " * (counts[sign] > 1)
            return Landmark(counted + sign, sign)
        if not self._surroundings:
            return Landmark(node_name(last.end))
        if (branches := len(junctions.branches(last.end))) > 2:
            once = [[sign for sign in some if counts[sign] == 1] for some in signs]
            return self._counted_junction(step.arcs, once)
        if branches == 1:
            is_edge = self._surroundings.is_edge(last, junctions.final_heading(last) or 0)
            return Landmark("its end", caution=_AT_THE_EDGE * is_edge)
        if step.legs[-1].is_point_task:
            return Landmark(self.point(step.legs[-1]))
        loses_name = own and not all(map(junctions.name, junctions.streets_at(last.end)))
        return Landmark("the place where its name ends" if loses_name else "")

    def _counted_junction(self, arcs: Sequence[Arc], signs: Sequence[Sequence[str]]) -> Landmark:
        """From the last sign on the way, so that there are few to count."""
        sight, count, sign = self._sight(arcs[-1]), 0, ""
        for arc, own in zip(arcs, signs, strict=True):
            count += self._sight(arc) == sight
            if own:
                count, sign = 0, own[0]
        which = ordinal(count) if count > 1 else "next"
        return Landmark(f"the {which} {sight}" + f" after {sign}" * bool(sign), sign)

    def _sight(self, last: Arc) -> str:
        """What there is at its end, told without the signs of other streets."""
        junctions, own = self._junctions, self._junctions.name(last.link)
        if len(junctions.branches(last.end)) < 3:
            return ""
        names = set(map(junctions.name, junctions.streets_at(last.end)))
        if not own:
            return "junction"
        if "" in names:
            return "junction with an unnamed way"
        if names != {own}:
            return ""
        if not (prongs := junctions.prongs(last)):
            return "junction with another arm of the road"
        return f"place where the road {'merges' if max(map(abs, prongs)) > _BEHIND else 'divides'}"

    def _nameless(self, kind: str, node: Node, is_label: bool) -> str:
        what = kind.capitalize() if is_label else f"the {kind}"
        return what if self._junctions.is_map else f"{what} ({node_name(node)})"
