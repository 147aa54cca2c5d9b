"""A run's parameters. Flags, keyword arguments and TOML keys all come from this one class."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal, Self

from deap_mcgrp.evolution.algorithms import ALGORITHMS, CROSSOVERS, algorithm_of, first_that
from deap_mcgrp.evolution.own.reference import OPERATORS, ROLES, Reference, is_argument, is_own
from deap_mcgrp.evolution.stopping import StopRules
from deap_mcgrp.evolution.toolbox import Settings
from deap_mcgrp.model.amounts import validators as valid
from deap_mcgrp.model.amounts.quantities import clock_seconds, time_in
from deap_mcgrp.model.errors import InputError, suggestion, warn_at
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.rules import CHOSEN_OBJECTIVES, MEASURES, RULES, WORKLOADS, Rules
from deap_mcgrp.model.town.terms import OF_WEEK
from deap_mcgrp.model.town.turns import TurnCosts
from deap_mcgrp.model.town.week import are_numbered, days_of


def _parameter(default: object, check: Callable[[Any], object], metavar: str, text: str) -> Any:
    return field(default=default, metadata={"check": check, "metavar": metavar, "help": text})


def _own(text: str) -> Any:
    def check(given: object) -> str | None:
        return None if given == "default" else str(Reference.of(given))  # TOML has no None

    return _parameter(None, check, "MODULE:NAME", text)


def _algorithm(given: object) -> str:
    if isinstance(given, Mapping) or is_own(str(given)):
        return str(Reference.of(given))
    try:
        return valid.one_of(tuple(ALGORITHMS))(given)
    except ValueError as error:
        raise ValueError(f"{error}, or MODULE:NAME") from None


def _objectives(given: object) -> tuple[str, ...]:
    with suppress(ValueError):
        if "cost" in (chosen := valid.some_of(CHOSEN_OBJECTIVES)(given)):
            return chosen
    raise ValueError(f"cost and any of {', '.join(CHOSEN_OBJECTIVES[1:])}")


def _days(given: object) -> int | tuple[str, ...]:
    return len(names) if are_numbered(names := days_of(given)) else names


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Checked when made. `None` leaves the choice to the algorithm."""

    algorithm: str = _parameter(
        "plus", _algorithm, "|".join([*ALGORITHMS, "MODULE:NAME"]), "the search to run"
    )
    seed: int = _parameter(1, valid.whole(0), "N", "seed of every random choice")
    threads: int = _parameter(1, valid.whole(1, 1024), "N", "threads for the search")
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
        None, valid.fleet, "N|unlimited", "most routes on a day; replaces the file's limit"
    )
    use_all_vehicles: bool = _parameter(False, valid.switch, "", "give every vehicle a route")
    max_route_cost: float | str | None = _parameter(
        None,
        valid.amount_or_time,
        "X|H:MM",
        "the most that a route may cost: the length of a shift",
    )
    service_cost: bool = _parameter(False, valid.switch, "", "count the cost of serving too")
    balance: str = _parameter(
        "range", valid.one_of(tuple(MEASURES)), "|".join(MEASURES), "how balance is measured"
    )
    padding: bool = _parameter(
        True, valid.switch, "", "allow no route that is longer than its own tasks need"
    )
    turn_costs: str | None = _parameter(
        None,
        lambda given: str(TurnCosts.of(given)),
        "straight=0,right=5,left=10,u=40",
        "price the turns that are not listed by their angle; u=banned bars U-turns",
    )
    balance_of: str = _parameter(
        "cost", valid.one_of(WORKLOADS), "|".join(WORKLOADS), "what the balance compares"
    )
    compact: bool = _parameter(
        False, valid.switch, "", "make the overlap of the routes' districts a third objective"
    )
    mate: str | None = _own("your own crossover")
    mutate: str | None = _own("your own mutation")
    select: str | None = _own("your own selection of survivors")
    improve: str | None = _own("your own local search")
    cost_phase_share: float | None = _parameter(
        None, valid.number(0, 0.95), "SHARE", "plus: of the run, for finding the cheapest plan"
    )
    temperature: float | None = _parameter(
        None, valid.number(0.001, 1000), "X", "plus: multiplies every anneal's temperatures"
    )
    two_opt_share: float | None = _parameter(
        None, valid.probability, "SHARE", "plus: of the steps; the others ruin and recreate"
    )
    string_length: int | None = _parameter(
        None, valid.whole(1, 1000), "N", "plus: the most tasks that a ruin cuts out in a row"
    )
    band_penalty: float | None = _parameter(
        None, valid.number(0.001, 1000), "X", "plus: for each unit by which a route is out of band"
    )
    effort_per_task: int | None = _parameter(
        None, valid.whole(1, 100_000), "N", "plus: how long a child is annealed"
    )
    objectives: tuple[str, ...] = _parameter(
        Rules.objectives,
        _objectives,
        ",".join(CHOSEN_OBJECTIVES),
        "the front's axes: cost and any others",
    )
    max_changes: int | str | None = _parameter(
        None, valid.count_or_percentage, "N|P%", "the most tasks that may leave today's routes"
    )
    penalty: float | None = _parameter(
        None, valid.amount, "X", "make every task optional, at this cost unless it has its own"
    )
    split_heavy: bool = _parameter(
        False, valid.switch, "", "serve a task that no vehicle can carry in several equal passes"
    )
    days: int | tuple[str, ...] | None = _parameter(
        None, _days, "N|NAMES", "plan these days together, such as 5 or Mon,Tue,Wed,Thu,Fri"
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
        self._check_against_algorithm()

    def _check_against_algorithm(self) -> None:
        name, algorithm = self.algorithm, algorithm_of(self.algorithm)
        if foreign := set(self.crossovers or ()).difference(algorithm.crossovers):
            other = first_that(lambda other: foreign.issubset(other.crossovers))
            raise InputError(f"the {min(foreign)} crossover needs {other}: {name} keeps no routes")
        if self.local_search_probability and not algorithm.has_local_search:
            raise InputError(f"{name} has no local search; use thesis for local_search_probability")
        if self.improve and not algorithm.has_local_search:
            raise InputError(f"{name} has no local search; use thesis for your own improve")
        for other in (other for other in tuning_of(self) if other not in algorithm.tunable):
            raise InputError(f"{other} is a parameter of plus, and {name} would not use it")
        for other in (*OPERATORS, "stop_at_rni") if is_own(name) else ():
            if getattr(self, other) is not None:
                raise InputError(f"{other} is for our algorithms, and {name} would not use it")
        asked = [rule for rule in RULES if getattr(self, rule) != getattr(Parameters, rule)]
        for rule in (rule for rule in asked if rule not in algorithm.rules):
            other = first_that(lambda other: set(asked).issubset(other.rules))
            value = as_typed(getattr(self, rule))
            raise InputError(f"{name} cannot honour {rule} = {value}; {other} can")

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        """A key such as mutate.indpb is an argument of the code in that role."""
        names = [parameter.name for parameter in fields(cls)]
        plain = {name: value for name, value in values.items() if not is_argument(name)}
        for name in plain:
            if name not in names:
                raise InputError(f"unknown parameter {name!r}{suggestion(name, names)}")
        for key in filter(is_argument, values):
            role, argument = key.split(".")
            try:
                plain[role] = str(Reference.of(plain.get(role)).given({argument: values[key]}))
            except ValueError:
                raise InputError(f"{key} needs a literal, and {role} to be MODULE:NAME") from None
        return cls(**plain)


def as_typed(value: object) -> str:
    return ",".join(value) if isinstance(value, tuple) else str(value)


def own_code(parameters: Parameters) -> dict[str, Reference]:
    """By role."""
    named = {role: getattr(parameters, role) or "" for role in ROLES}
    return {role: Reference.of(name) for role, name in named.items() if is_own(name)}


def rules_of(parameters: Parameters, instance: Instance) -> Rules:
    """The instance's own rules hold where the parameters do not replace them."""
    given = Rules(**{name: getattr(parameters, name) for name in RULES if name != "compact"})
    fleet = None if parameters.vehicles == "unlimited" else parameters.vehicles or instance.vehicles
    counts = [kind.count for kind in instance.fleet]
    if counts and None not in counts:
        listed = sum(filter(None, counts))
        fleet = min(listed, fleet or listed)
    if parameters.use_all_vehicles and fleet is None:
        raise InputError("use_all_vehicles needs a number of vehicles: give --vehicles N")
    shift = _shift(parameters, instance)
    service_cost = given.service_cost or instance.counts_service
    given = replace(given, vehicles=fleet, max_route_cost=shift, service_cost=service_cost)
    objectives = objectives_of(parameters, instance)
    return replace(given, objectives=objectives, optional=frozenset(instance.penalties))


def objectives_of(parameters: Parameters, instance: Instance) -> tuple[str, ...]:
    chosen = _objectives([*parameters.objectives, *["overlap"] * parameters.compact])
    return (*chosen, "intrusion") if "overlap" in chosen and instance.lone_points else chosen


def _shift(parameters: Parameters, instance: Instance) -> float | None:
    given = parameters.max_route_cost
    if not isinstance(given, str):
        return instance.max_route_cost if given is None else given
    try:
        return time_in(instance.units.cost, clock_seconds(given) or 0)
    except ValueError as error:
        raise InputError(f"{instance.name}: the max_route_cost {given} {error}") from None


def instance_under(parameters: Parameters, instance: Instance) -> Instance:
    """Turn costs, a penalty, passes, days and a need for times become part of the instance."""
    asked: dict[str, Any] = {"penalty": parameters.penalty, "split_heavy": parameters.split_heavy}
    asked = {name: own for name, own in asked.items() if own is not getattr(Parameters, name)}
    asked |= {"days": days_of(parameters.days)} if parameters.days else {}
    if any(own != getattr(instance, name) for name, own in asked.items()):
        try:
            instance = replace(instance, **asked)
        except InputError as error:
            raise InputError(f"{instance.name}, with {' and '.join(asked)}: {error}") from None
    if parameters.turn_costs and TurnCosts.of(parameters.turn_costs) != instance.turn_costs:
        try:
            instance = replace(instance, turn_costs=TurnCosts.of(parameters.turn_costs))
        except InputError as error:
            raise InputError(f"{instance.name}, with turn_costs: {error}") from None
    if parameters.balance_of == "time" and not instance.has_clock:
        try:
            instance = replace(instance, counts_time=True)
        except InputError as error:
            raise InputError(f"{instance.name}, with a balance of time: {error}") from None
    terms = () if instance.days else instance.terms.values()
    if unused := [name for name in OF_WEEK if any(getattr(x, name) is not None for x in terms)]:
        ignored = f"{' and '.join(unused)} {'are' if unused[1:] else 'is'} ignored without --days"
        warn_at(instance.name, None, f"{ignored}, so every task is served once")
    if cause := refusal(parameters.algorithm, Rules(), instance):
        raise InputError(f"{cause}; {first_that(lambda other: 'fleet' in other.rules)} can")
    return instance


def refusal(algorithm: str, rules: Rules, instance: Instance) -> str | None:
    """What it cannot keep, if anything."""
    asked = {x.name: x.name for x in fields(rules) if getattr(rules, x.name) != x.default}
    facts: dict[str, object] = {
        "turn_costs": instance.has_turns and "turns",
        "facilities": instance.facilities and f"{instance.stop_kind}s",
        "fleet": instance.fleet and "kinds of vehicle",
        "clock": instance.has_clock and "clock",
        "penalty": instance.penalties and "optional tasks",
        "days": instance.days and "days",
        "duties": instance.duties and "further limits on a vehicle",
        "max_route_cost": instance.max_route_cost is not None and "shift",
    }
    asked |= {rule: f"the instance's {name}" for rule, name in facts.items() if name}
    names = (name for rule, name in asked.items() if rule not in algorithm_of(algorithm).rules)
    return next((f"{algorithm} cannot honour {name}" for name in names), None)


def has_stop_rule(parameters: Parameters) -> bool:
    rules = parameters.time_limit, parameters.generations, parameters.stall_generations
    return any(rule is not None for rule in rules)


def with_defaults(parameters: Parameters, tasks: int) -> Parameters:
    """Fill in what was left to the algorithm. A given stop rule replaces all of its own."""
    algorithm = algorithm_of(parameters.algorithm)
    defaults: dict[str, Any] = asdict(algorithm.settings(tasks))
    if not has_stop_rule(parameters):
        defaults |= algorithm.stop_rules(tasks)
    open_choices = {name: defaults[name] for name in defaults if getattr(parameters, name) is None}
    return replace(parameters, **open_choices)


def settings_of(parameters: Parameters) -> Settings:
    return Settings(**{field.name: getattr(parameters, field.name) for field in fields(Settings)})


def tuning_of(parameters: Parameters) -> dict[str, float]:
    """Those that are not given stay unset, so that a stored run keeps its identity."""
    given = {name: getattr(parameters, name) for name in ALGORITHMS["plus"].tunable}
    return {name: value for name, value in given.items() if value is not None}


def stop_rules_of(parameters: Parameters) -> StopRules:
    return StopRules(*(getattr(parameters, name) for name in StopRules._fields))
