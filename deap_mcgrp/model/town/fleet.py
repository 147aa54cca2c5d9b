"""Kinds of vehicle, and the facilities where they empty or fill."""

from collections.abc import Sequence
from typing import Final, NamedTuple, TypeAlias

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.town.streets import Node

Ends: TypeAlias = tuple[Node, Node | None]  # where a route starts and ends. None is anywhere

ANYWHERE: Final = "anywhere"  # the end of an open route
TIP, REFILL = "tip", "refill"
ONE_KIND = "a town has tips or refills, not both: a vehicle carries one load"


class VehicleType(NamedTuple):
    """What is None falls back on the instance, or on the run's rules."""

    name: str
    count: int | None = None  # type: ignore[assignment]
    capacity: Amount | None = None
    start: Node | None = None
    end: Node | None = None  # None is its start
    max_route_cost: Amount | None = None
    fixed_cost: Amount = 0  # of using one. It is no part of the route's own cost


class Facility(NamedTuple):
    node: Node
    cost: Amount = 0  # of one stop
    name: str = ""


class Vehicle(NamedTuple):
    """A vehicle type with its capacity and its two ends filled in."""

    name: str  # blank where there is no table of vehicles
    count: int | None  # type: ignore[assignment]
    capacity: Amount
    start: Node
    end: Node | None  # None is anywhere
    max_route_cost: Amount | None
    fixed_cost: Amount

    @property
    def ends(self) -> Ends:
        return self.start, self.end


def filled_in(fleet: Sequence[VehicleType], depot: Node, capacity: Amount) -> tuple[Vehicle, ...]:
    vehicles = []
    for name, count, own_capacity, start, end, shift, fixed_cost in fleet or [VehicleType("")]:
        start = depot if start is None else start
        end = start if end is None else None if end == ANYWHERE else end
        carried = capacity if own_capacity is None else own_capacity
        vehicles.append(Vehicle(name, count, carried, start, end, shift, fixed_cost))
    return tuple(vehicles)


class Places(NamedTuple):
    """Where routes set out, stop and end."""

    ends: tuple[Ends, ...]  # each start and end that a vehicle has
    facilities: tuple[Facility, ...] = ()
    must_empty: bool = False  # whether a route stops at one after its last task

    @classmethod
    def around(cls, depot: Node) -> "Places":
        return cls(((depot, depot),))

    @property
    def origins(self) -> list[Node]:
        """Where a vehicle sets out, with no turn to pay."""
        nodes = [*(start for start, _ in self.ends), *(one.node for one in self.facilities)]
        return list(dict.fromkeys(nodes))

    @property
    def nodes(self) -> list[Node]:
        named = [end for _, end in self.ends if end is not None]
        return list(dict.fromkeys([*self.origins, *named]))
