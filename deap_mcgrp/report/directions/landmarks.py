"""What the directions call places, and what tells a driver that a step is over."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.guidance import ROUNDABOUT
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.report.calls import depots
from deap_mcgrp.report.directions.figures import ordinal
from deap_mcgrp.report.directions.junctions import Junctions, node_name
from deap_mcgrp.report.directions.steps import Step

RING = f"the {ROUNDABOUT}"


class Landmarks:
    def __init__(self, instance: Instance, junctions: Junctions) -> None:
        self._instance, self._junctions, self._depots = instance, junctions, depots(instance)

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

    def goal(self, step: Step, following: Step | None) -> str:
        """As far as what it goes. Blank if only the distance tells."""
        junctions, nodes = self._junctions, [arc.end for arc in step.arcs]
        if following and following.is_stop:
            return self.facility(nodes[-1])
        if not following and (name := self.end(nodes[-1])):
            return name
        own = junctions.name(step.arcs[0].link)
        signs = [[sign for sign in self.signs(node) if sign != own] for node in nodes]
        counts = Counter(sign for some in signs for sign in some)
        if signs[-1]:
            onward = (following or step).arcs[0].link
            best = RING if junctions.is_ring(onward) else junctions.name(onward)
            sign = min(signs[-1], key=lambda sign: (counts[sign], sign != best))
            return f"the {ordinal(counts[sign])} junction with {sign}" if counts[sign] > 1 else sign
        if not junctions.is_map:
            return node_name(nodes[-1])
        if (branches := junctions.branch_count(nodes[-1])) > 2:
            once = [[sign for sign in some if counts[sign] == 1] for some in signs]
            return self._counted_junction(nodes, once)
        if branches == 1:
            return "its end"
        return self.point(step.legs[-1]) if step.legs[-1].is_point_task else ""

    def _counted_junction(self, nodes: Sequence[Node], signs: Sequence[Sequence[str]]) -> str:
        """From the last sign on the way, so that there are few to count."""
        count, after = 0, ""
        for node, own in zip(nodes, signs, strict=True):
            count += self._junctions.branch_count(node) > 2
            if own:
                count, after = 0, f" after {own[0]}"
        return f"the {ordinal(count) if count > 1 else 'next'} junction{after}"

    def _nameless(self, kind: str, node: Node, is_label: bool) -> str:
        what = kind.capitalize() if is_label else f"the {kind}"
        return what if self._junctions.is_map else f"{what} ({node_name(node)})"
