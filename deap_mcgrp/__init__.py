"""Pareto fronts of cost against route balance for the Mixed Capacitated General Routing Problem."""

from deap_mcgrp.datasets.catalogue import read
from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.own.kit import Archive, Kit
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.experiments.sweeps.loading import load_sweep
from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.errors import InputError, InputWarning, NoPlanError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.fleet import Facility, VehicleType
from deap_mcgrp.model.town.guidance import Guidance
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.streets import Link, Task
from deap_mcgrp.model.town.terms import Duty, Terms, Times
from deap_mcgrp.model.town.turns import Turn, TurnCosts
from deap_mcgrp.solving.solve import Result, solve

__all__ = [
    "Archive",
    "Duty",
    "Facility",
    "Guidance",
    "Individual",
    "InputError",
    "InputWarning",
    "Instance",
    "Kit",
    "Link",
    "Matrix",
    "NoPlanError",
    "Parameters",
    "Result",
    "Task",
    "Terms",
    "Times",
    "Turn",
    "TurnCosts",
    "Units",
    "VehicleType",
    "load_sweep",
    "read",
    "solve",
]
