"""What `convert` is asked for."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.maps.access import Traveller
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.maps.where import Filter, Where
from deap_mcgrp.model.town.streets import Place
from deap_mcgrp.model.town.turns import BANNED, TurnCosts


class Request(NamedTuple):
    depot: Place | None = None
    points: Sequence[Path] = ()
    cost: str | None = None  # "length" or "time". None takes a layer's own costs, or else length
    demand_per_metre: float = 1
    serve: Collection[str] | None = None  # classes. None leaves it to the layer, or else to SERVED
    encoding: str | None = None
    area: Path | None = None
    both_sides: bool = False
    traveller: Traveller = Traveller()
    service_speed: float | None = None  # km/h
    columns: object = None
    snap: float = 0.5  # metres
    drive_on: str = "right"
    layer: Sequence[str] = ()
    serve_where: Sequence[Where] = ()
    drive_where: Sequence[Where] = ()
    area_where: Sequence[Where] = ()
    points_where: Sequence[Where] = ()
    fleet: Travellers | None = None

    @property
    def travellers(self) -> Travellers:
        return self.fleet or Travellers({"": self.traveller})

    @property
    def turn_costs(self) -> TurnCosts:
        """Those that the tables are meant to be run with. A walker turns anywhere."""
        return TurnCosts(u=0 if self.travellers.are_on_foot else BANNED)

    def filter(self, what: str) -> Filter:
        return Filter(f"--{what}-where", getattr(self, f"{what}_where"))


def place_of(given: object) -> Place:
    """From "LAT,LON" or such a pair. Raises ValueError if it is neither."""
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    if isinstance(words, list | tuple):
        lat, lon = map(float, words)
        if abs(lat) + abs(lon) < 1e9:
            return lon, lat
    raise ValueError(given)
