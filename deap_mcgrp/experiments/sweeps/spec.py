"""A sweep's TOML file. All of it is checked before any run starts."""

import glob
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product, starmap
from pathlib import Path
from typing import Any, NamedTuple, Self

from deap_mcgrp.datasets.catalogue import load, locate
from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.evolution.own.loading import load as load_code
from deap_mcgrp.evolution.own.loading import own_traceback
from deap_mcgrp.evolution.own.reference import OPERATORS, is_argument, is_own
from deap_mcgrp.evolution.parameters import Parameters, own_code, rules_of
from deap_mcgrp.experiments.sweeps.jobs import Job, jobs_for
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.town import table_in
from deap_mcgrp.formats.results.route_table import RouteTable
from deap_mcgrp.formats.text.toml import TomlFile
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import MOST, check_size
from deap_mcgrp.solving.config import NAMES, checked, flattened, library_for, parameter_table
from deap_mcgrp.solving.start_sources import read_source

MOST_RUNS = MOST["runs"]
SOLVER = "solver"  # the one key of an outside solver's setting
_OF_TOWNS = ("depot", "capacity", "encoding", "columns", "drop_unreachable")
_REDEFINING = ("balance", "balance_of", "service_cost", "turn_costs", "objectives", "penalty")


class Cell(NamedTuple):
    """One run, with the values that set it apart from the others on its instance."""

    setting: dict[str, Any]
    job: Job

    @property
    def label(self) -> str:
        return " ".join(f"{name}={value}" for name, value in self.setting.items()) or "fixed"

    @property
    def objectives(self) -> str:
        """The part of the setting that changes the objectives, or what they mean."""
        return "".join(f" {key}={self.setting[key]}" for key in _REDEFINING if key in self.setting)

    @property
    def contest(self) -> str:
        """Names the runs whose fronts can share a scale."""
        return self.job.instance.name + self.objectives


@dataclass(frozen=True)
class Basis:
    """What the files of `sweep` and `tune` share."""

    instances: list[Instance]
    seeds: list[int]
    fixed: dict[str, Any]
    paths: dict[str, Path]  # of the instances
    start: RouteTable | None = None
    library: Library = field(default_factory=lambda: Library({}, {}))

    def parameters(self, setting: Mapping[str, Any], seed: int = 1) -> Parameters:
        given = {key: own for key, own in setting.items() if not (own is None and is_argument(key))}
        return Parameters.from_mapping(self.fixed | given | {"seed": seed})

    def with_code(self, settings: Iterable[Mapping[str, Any]], folder: Path) -> Self:
        """Reads the modules that these name, and imports them to show any fault at once."""
        named = [self.parameters(setting) for setting in settings]
        library = library_for(named, [folder])
        code = {(role, str(one)): one for own in named for role, one in own_code(own).items()}
        for (role, _), reference in code.items():
            load_code(role, reference, library)
        return replace(self, library=library)

    def cells(self, settings: Sequence[dict[str, Any]]) -> list[Cell]:
        cases = list(product(settings, self.seeds))
        parameters = list(starmap(self.parameters, cases))
        for instance, one in product(self.instances, parameters[:: len(self.seeds)]):
            # This raises now, and not run by run.
            if rules_of(one, instance).counts_changes and not self.start:
                raise InputError("changes count from today's routes: give them as start")
        return [
            Cell({name: _printable(value) for name, value in setting.items()}, job)
            for instance in self.instances
            for (setting, _), job in zip(
                cases, jobs_for(instance, parameters, self.library, self.start), strict=True
            )
        ]


def grid_cells(file: TomlFile, basis: Basis) -> list[Cell]:
    grid = {}
    runs = len(basis.instances) * len(basis.seeds)
    for name, values in flattened(file, "grid").items():
        if not isinstance(values, list) or not values:
            raise file.error(name, f"{name} must be a list of values, or go in [fixed]", "grid")
        grid[name] = checked(file, "grid", name, values)
        runs *= len(grid[name])
    check_size("runs", runs, file.path)
    rows = (_applicable(dict(zip(grid, row, strict=True)), grid) for row in product(*grid.values()))
    settings = list({repr(setting): setting for setting in rows}.values())
    with blaming(file):
        return basis.with_code(settings, file.path.parent).cells(settings)


def _applicable(setting: dict[str, Any], grid: Mapping[str, list[Any]]) -> dict[str, Any]:
    """What is meant for some of the grid's algorithms or operators is unset for the others."""
    if is_own(setting.get("algorithm", "")) and not all(map(is_own, grid["algorithm"])):
        setting |= dict.fromkeys(setting.keys() & OPERATORS)
    for key in filter(is_argument, setting):
        role = key.partition(".")[0]
        if any(is_own(one or "") for one in grid.get(role, ())) and not is_own(setting[role] or ""):
            setting[key] = None
    return setting


@contextmanager
def blaming(file: TomlFile) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if own_traceback(error):
            raise
        raise InputError.at(file.path, None, error) from None


def read_basis(file: TomlFile, varied: str, others: Sequence[str] = ()) -> Basis:
    """`varied` names the table of parameters that differ between runs, and `others` more keys."""
    for key in file.content.keys() & set(NAMES) - {"seed"}:
        raise file.error(key, f"{key} belongs under [fixed] or [{varied}]")
    for table, key in product(("fixed", varied), (*_OF_TOWNS, "start")):
        if key in file.table(table):
            raise file.error(key, f"{key} belongs at the top, beside instances", table)
    file.refuse_unknown(("instances", "seeds", "start", *_OF_TOWNS, "fixed", varied, *others))
    varying = flattened(file, varied)
    fixed = parameter_table(file, "fixed")
    for table in ("fixed", varied):
        if "seed" in file.table(table):
            raise file.error("seed", "give seeds at the top, as `seeds = 5` or a list", table)
    for name in fixed.keys() & varying:
        raise file.error(name, f"{name} is in both [fixed] and [{varied}]", varied)
    instances, paths = _instances(file, _leniency(file, fixed, varying))
    return Basis(instances, _seeds(file), fixed, paths, _start(file, instances))


def _leniency(file: TomlFile, fixed: Mapping[str, Any], varying: Mapping[str, Any]) -> Options:
    """What every setting lets an instance have. Each run then puts its own penalty in."""
    penalties = varying.get("penalty")
    first = penalties[:1] if isinstance(penalties, list) else []
    penalty = next(iter(checked(file, "grid", "penalty", first)), fixed.get("penalty"))
    return Options(penalty=penalty, split_heavy=fixed.get("split_heavy"), days=fixed.get("days"))


def _start(file: TomlFile, instances: list[Instance]) -> RouteTable | None:
    if (name := file.content.get("start")) is None:
        return None
    if not isinstance(name, str) or len(instances) > 1:
        raise file.error("start", "start must be the path of today's routes, for one instance")
    return read_source(file.path.parent / name, file.content.get("encoding"), instances[0])


def _seeds(file: TomlFile) -> list[int]:
    seeds = file.content.get("seeds", 1)
    if type(seeds) is int and 1 <= seeds <= MOST_RUNS:
        return list(range(1, seeds + 1))
    if isinstance(seeds, list) and seeds and all(type(seed) is int and seed >= 0 for seed in seeds):
        return list(dict.fromkeys(seeds))
    raise file.error("seeds", f"seeds must be a count from 1 to {MOST_RUNS}, or a list of seeds")


def _instances(file: TomlFile, leniency: Options) -> tuple[list[Instance], dict[str, Path]]:
    entries = file.content.get("instances")
    if not (isinstance(entries, list) and entries and all(type(one) is str for one in entries)):
        raise file.error("instances", "instances must be a list of names, paths or globs")
    given = {key: file.content[key] for key in _OF_TOWNS if key in file.content}
    for key, kind in (("drop_unreachable", bool), ("encoding", str)):
        if not isinstance(given.get(key, kind()), kind):
            raise file.error(key, f"{key} must be {'true or false' if kind is bool else 'text'}")
    for_towns = Options(**given)
    for_all = leniency._replace(
        encoding=for_towns.encoding, drop_unreachable=for_towns.drop_unreachable
    )
    instances: dict[str, Instance] = {}
    paths = {}
    for entry in entries:
        try:
            for source in _sources(file.path.parent, entry):
                instance = load(source, for_all, for_towns)
                paths[instance.name] = locate(source)
                if instances.setdefault(instance.name, instance) != instance:
                    raise InputError(f"two different instances are named {instance.name!r}")
        except InputError as error:
            raise file.error("instances", error) from None
    return list(instances.values()), paths


def _sources(folder: Path, entry: str) -> Sequence[Path | str]:
    if _is_instance(folder / entry):
        return [folder / entry]
    if not set(entry) & set("*?["):
        return [entry if Path(entry).name == entry else folder / entry]
    # Path.glob refuses absolute patterns.
    matches = glob.glob(entry, root_dir=folder, recursive=True)  # noqa: PTH207
    if files := [folder / match for match in sorted(matches) if _is_instance(folder / match)]:
        return files
    raise InputError(f"no file in {folder} matches {entry!r}")


def _is_instance(path: Path) -> bool:
    return path.is_file() or (path.is_dir() and table_in(path, "streets") is not None)


def _printable(value: object) -> object:
    if value is None:
        return "default"
    if isinstance(value, list | dict):  # an argument of a user's own code
        return repr(value)
    return ",".join(value) if isinstance(value, tuple) else value
