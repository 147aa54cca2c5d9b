"""What `plus` carries from one generation to the next, beside the population."""

from dataclasses import dataclass, field

from deap_mcgrp.evolution.plus.archive import Archive
from deap_mcgrp.evolution.plus.scouts import Scouts
from deap_mcgrp.evolution.plus.tuning import Tuning


@dataclass
class State:
    tuning: Tuning
    scouts: Scouts
    archive: Archive = field(default_factory=Archive)
    scale: float = 1.0  # the cheapest plan's cost per task: the unit of temperature
    cost_price: float = 1.0  # of overload. A window makes overload more tempting, so it has its own
    window_price: float = 1.0
    idle_generations: int = 0  # since children last added to the front
    progress_at_start: float = 0.0  # what the shortest paths and the first population used up
