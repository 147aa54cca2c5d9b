"""What `plus` carries from one generation to the next, beside the population."""

from dataclasses import dataclass, field
from typing import Any

from deap_mcgrp.evolution.plus.archive import Archive, Front
from deap_mcgrp.evolution.plus.scouts import Scouts
from deap_mcgrp.evolution.plus.tuning import Tuning
from deap_mcgrp.model.rules import Rules

_NUMBERS = ("scale", "cost_price", "window_price", "idle_generations", "progress_at_start")
_OF_SCOUTS = ("walkers", "finished", "cycle_began", "legs")


@dataclass
class State:
    tuning: Tuning
    scouts: Scouts
    rules: Rules
    longest_lone_trip: int
    archive: Archive = field(default_factory=Archive)
    scale: float = 1.0  # the cheapest plan's cost per task: the unit of temperature
    cost_price: float = 1.0  # of overload. A window makes overload more tempting, so it has its own
    window_price: float = 1.0
    idle_generations: int = 0  # since children last added to the front
    progress_at_start: float = 0.0  # what the shortest paths and the first population used up

    @property
    def least_balance(self) -> float:
        """Where the front would end if nothing stood in the way."""
        if self.rules.balance != "longest":
            return 0
        cheapest = self.archive.overall.members[0]
        return max(self.longest_lone_trip, cheapest.cost / (self.rules.vehicles or len(cheapest)))

    def remember(self) -> dict[str, Any]:
        """Lists are replaced and never changed, so they need no copying."""
        fronts = self.archive.by_route_count
        return {
            **{name: getattr(self, name) for name in _NUMBERS},
            **{name: getattr(self.scouts, name) for name in _OF_SCOUTS},
            "front": self.archive.overall.members,
            "fronts": [(count, front.members) for count, front in fronts.items()],
        }

    def recall(self, memory: dict[str, Any]) -> None:
        for name in _NUMBERS:
            setattr(self, name, memory[name])
        for name in _OF_SCOUTS:
            setattr(self.scouts, name, memory[name])
        self.archive.overall.update(memory["front"])
        for count, members in memory["fronts"]:
            self.archive.by_route_count.setdefault(count, Front()).update(members)
