"""A route's stops at tips or refills, as every export describes them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deap_mcgrp.model.amounts.quantities import spoken
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.fleet import TIP, Facility
from deap_mcgrp.model.town.streets import Node


class Call(NamedTuple):
    kind: str
    facility: Facility
    moved: Amount  # unloaded, or taken on
    load_after: Amount  # on board
    unit: str

    @property
    def text(self) -> str:
        verb = "unloads" if self.kind == TIP else "takes on"
        moved, after = (spoken(amount, self.unit) for amount in (self.moved, self.load_after))
        return f"{verb} {moved}; load after: {after}"


def calls(navigator: Navigator, route: Route, legs: Iterable[Leg]) -> Iterator[Call]:
    instance = navigator.instance
    unit, kind = instance.demand_unit, instance.stop_kind
    after = unit.amount(0) if kind == TIP else instance.vehicle_named[route.vehicle].capacity
    for step in progress(navigator, legs) if instance.facilities else ():
        if step.leg.facility:
            yield Call(
                kind, step.leg.facility, unit.amount(step.moved), after, instance.units.demand
            )


def facility_label(instance: Instance, facility: Facility) -> str:
    return f"{instance.stop_kind.capitalize()} ({facility.name or facility.node})"


def depots(instance: Instance) -> list[Node]:
    """Where routes start or must end."""
    ends = (node for pair in instance.places.ends for node in pair if node is not None)
    return list(dict.fromkeys(ends))
