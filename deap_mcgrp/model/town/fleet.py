"""Kinds of vehicle, and the facilities where they empty or fill."""

from collections.abc import Sequence
from typing import Final, NamedTuple, TypeAlias

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.town.streets import Node

Ends: TypeAlias = tuple[Node, Node | None]  # where a route starts and ends. None is anywhere

ANYWHERE: Final = "anywhere"  # the end of an open route
TIP, REFILL = "tip", "refill"
ONE_KIND = "a town has tips or refills, not both: a vehicle either collects or delivers"


class VehicleType(NamedTuple):
    """One kind of vehicle in an instance's `fleet`."""

    name: str
    """What routes call it. No other kind may have it."""
    count: int | None = None  # type: ignore[assignment]
    """How many there are. None is any number."""
    capacity: Amount | None = None
    """The most that it carries on one trip. None is the instance's capacity."""
    start: Node | None = None
    """The node where it sets out. None is the depot."""
    end: Node | None = None
    """The node where it ends, or "anywhere". None is its start."""
    max_route_cost: Amount | None = None
    """The most that its route may cost. None leaves that to the run or the instance."""
    fixed_cost: Amount = 0
    """Of using one. This counts in a plan's cost, but not in its balance."""


class Facility(NamedTuple):
    """A tip where vehicles empty, or a refill where they fill, and so start another trip."""

    node: Node
    """Where it is."""
    cost: Amount = 0
    """Of one stop there."""
    name: str = ""
    """What sheets and maps call it."""


class Vehicle(NamedTuple):
    """A vehicle type with its capacity and its two ends filled in."""

    name: str  # blank where there is no table of vehicles
    count: int | None  # type: ignore[assignment]
    capacity: Amount
    start: Node
    end: Node | None  # None is anywhere
    max_route_cost: Amount | None
    fixed_cost: Amount
    profile: int = 0  # kinds that have the same streets closed to them share one
    stops: tuple[Node, ...] = ()  # the facilities that it may use

    @property
    def ends(self) -> Ends:
        return self.start, self.end


def of_kind(vehicle: Vehicle) -> str:
    return f" of {vehicle.name}" if vehicle.name else ""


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
