"""A run's parameters. Flags, keyword arguments and TOML keys all come from this one class."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, Self

from deap_mcgrp.evolution import validators as valid
from deap_mcgrp.model.errors import InputError, suggestion
from deap_mcgrp.model.rules import MEASURES, Rules

ALGORITHMS = ("plus", "thesis", "xnsga2")
X_SET = ("pmx", "ox", "erx")
CROSSOVERS = (*X_SET, "routes")
RULES = tuple(rule.name for rule in fields(Rules))
_RULES_OF_PLUS = ("use_all_vehicles", "max_route_cost", "balance", "padding")


def _parameter(default: object, check: Callable[[Any], object], metavar: str, text: str) -> Any:
    return field(default=default, metadata={"check": check, "metavar": metavar, "help": text})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Checked when made. `None` leaves the choice to the algorithm."""

    algorithm: str = _parameter(
        "plus", valid.one_of(ALGORITHMS), "|".join(ALGORITHMS), "the search to run"
    )
    seed: int = _parameter(1, valid.whole(0), "N", "seed of every random choice")
    threads: int = _parameter(1, valid.whole(1, 1024), "N", "threads for the local search")
    time_limit: float | None = _parameter(None, valid.seconds, "SECONDS", "stop after this long")
    generations: int | None = _parameter(None, valid.whole(0), "N", "stop after N generations")
    stall_generations: int | None = _parameter(
        None, valid.whole(1), "N", "stop after N generations without a change in I_H"
    )
    stop_at_rni: float | None = _parameter(
        None,
        valid.probability,
        "SHARE",
        "also stop once this share of the population is on the front",
    )
    population: int | None = _parameter(None, valid.whole(2, 100_000), "N", "individuals kept")
    crossover_probability: float | None = _parameter(
        None, valid.probability, "P", "children a generation, as a share of the population"
    )
    local_search_probability: float | None = _parameter(
        None, valid.probability, "P", "chance that a child gets local search"
    )
    neighbours: int | None = _parameter(
        None, valid.whole(1), "N", "nearest tasks that local search tries for each task"
    )
    crossovers: tuple[str, ...] | None = _parameter(
        None, valid.some_of(CROSSOVERS), ",".join(CROSSOVERS), "crossovers to draw from"
    )
    clone_management: bool = _parameter(True, valid.switch, "", "leave clones unmutated")
    vehicles: int | Literal["unlimited"] | None = _parameter(
        None, valid.fleet, "N|unlimited", "most routes in a plan; replaces the file's limit"
    )
    use_all_vehicles: bool = _parameter(False, valid.switch, "", "give every vehicle a route")
    max_route_cost: float | None = _parameter(
        None, valid.amount, "X", "the most that a route may cost: the length of a shift"
    )
    service_cost: bool = _parameter(False, valid.switch, "", "count the cost of serving too")
    balance: str = _parameter(
        "range", valid.one_of(tuple(MEASURES)), "|".join(MEASURES), "how balance is measured"
    )
    padding: bool = _parameter(
        True, valid.switch, "", "allow no route that is longer than its own tasks need"
    )

    def __post_init__(self) -> None:
        for parameter in fields(self):
            value = getattr(self, parameter.name)
            if value is None and parameter.default is None:
                continue
            try:
                object.__setattr__(self, parameter.name, parameter.metadata["check"](value))
            except ValueError as error:
                raise InputError(f"{parameter.name} must be {error}, not {value!r}") from None
        if self.algorithm != "plus" and "routes" in (self.crossovers or ()):
            raise InputError(f"the routes crossover needs plus: {self.algorithm} keeps no routes")
        if self.algorithm == "xnsga2" and self.local_search_probability:
            raise InputError("xnsga2 has no local search; use thesis for local_search_probability")
        for name in _RULES_OF_PLUS if self.algorithm != "plus" else ():
            if (value := getattr(self, name)) != getattr(Rules, name):
                raise InputError(f"{self.algorithm} cannot honour {name} = {value}; plus can")

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        names = [parameter.name for parameter in fields(cls)]
        for name in values:
            if name not in names:
                raise InputError(f"unknown parameter {name!r}{suggestion(name, names)}")
        return cls(**values)


def rules_of(parameters: Parameters, vehicles_in_file: int | None) -> Rules:
    fleet = None if parameters.vehicles == "unlimited" else parameters.vehicles or vehicles_in_file
    if parameters.use_all_vehicles and fleet is None:
        raise InputError("use_all_vehicles needs a number of vehicles: give --vehicles N")
    return replace(Rules(**{name: getattr(parameters, name) for name in RULES}), vehicles=fleet)
