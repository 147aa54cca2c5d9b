"""Finds an instance by path or by name. Never downloads."""

import os
from collections.abc import Mapping, Sequence
from functools import reduce
from os import PathLike
from pathlib import Path

import platformdirs
from numpy.typing import ArrayLike

from deap_mcgrp.datasets.families import checksums, family_of
from deap_mcgrp.formats.instances import town
from deap_mcgrp.formats.instances.dialects import read_instance
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.errors import InputError, suggestion
from deap_mcgrp.model.instances.instance import Instance

VARIABLE = "DEAP_MCGRP_INSTANCES"
EXAMPLE = Path(__file__).parent.parent / "data" / "example.dat"
_SUFFIXES = (".dat", ".txt", ".vrp", ".geojson")


def read(
    instance: "Source | None" = None,
    *,
    depot: int | str | tuple[float, float] | None = None,
    capacity: float | None = None,
    nodes: "Source | None" = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | str | None = None,
    drop_unreachable: bool = False,
    turns: "Source | None" = None,
    fleet: "Source | None" = None,
    matrix: "Source | ArrayLike | None" = None,
    times: "Source | ArrayLike | None" = None,
    penalty: float | None = None,
    split_heavy: bool = False,
    days: int | str | Sequence[str] | None = None,
) -> Instance:
    """Read a benchmark file, by its path or a name such as "CBMix19", or a town's streets.

    Streets come as a folder of tables, a CSV or .xlsx file, or a DataFrame. They need a `depot`,
    and a `capacity` if they have demands. A table of `nodes` adds point tasks, coordinates, tips
    and refills, one of `turns` their costs and bans, and `fleet` the kinds of vehicle.
    `columns` gives your headings by our names, and `encoding` the code page of files that are not
    Unicode. `drop_unreachable` leaves out the tasks that the depot has no way to or from.

    A task that no vehicle can serve is refused, unless it is optional. A `penalty` makes every task
    so, and `split_heavy` serves one that is too heavy in several passes. With `days`, a number
    or names, the columns `frequency` and `days` are checked here, where their rows are known.

    In place of streets, give a square `matrix` of costs, and one of `times` if those differ. A
    DataFrame has the nodes as its index and its columns. An array has the rows of `nodes`.

    Returns an `Instance`, or raises `InputError`. It never downloads: the `fetch` command does.
    """
    options = Options(depot, capacity, nodes, encoding, columns, drop_unreachable, turns, fleet)
    options = options._replace(penalty=penalty, split_heavy=split_heavy, days=days)
    if matrix is not None and instance is None:
        return town.read_matrices("matrix", matrix, times, options)
    if instance is None or matrix is not None or times is not None:
        raise InputError("give either an instance, or a matrix with any times")
    return load(instance, options)


def load(instance: Source, options: Options, defaults: Options | None = None) -> Instance:
    source = locate(instance) if isinstance(instance, str | PathLike) else instance
    try:
        if isinstance(source, Path):
            return read_instance(source, options, defaults)
        return town.read_frame(source, options)
    except town.UnjoinedLinesError:
        if options.filled_from(defaults).depot is None or (
            isinstance(source, Path) and source.is_dir()
        ):
            raise
    from deap_mcgrp.maps.converting import lines_as_instance

    return lines_as_instance(source, options.filled_from(defaults))


def search_folders() -> list[Path]:
    chosen = [Path(folder) for folder in os.environ.get(VARIABLE, "").split(os.pathsep) if folder]
    return [*chosen, Path("instances"), platformdirs.user_cache_path("deap_mcgrp") / "instances"]


def download_folder() -> Path:
    """The first search folder that the user has chosen or that exists, or else the cache."""
    *chosen, local, cache = search_folders()
    return chosen[0] if chosen else local if local.is_dir() else cache


def locate(instance: str | PathLike[str]) -> Path:
    path = Path(instance)
    if path.exists() and (not path.is_dir() or town.is_town(path)):
        return path
    if path.name != os.fspath(instance) or path.suffix.lower() in (".csv", ".xlsx", ".osm"):
        raise InputError.at(path, None, town.NO_TOWN if path.is_dir() else "no such file")
    name = _key(path.name)
    present = [file for folder in search_folders() for file in _instance_files(folder)]
    # Any .dat file comes before any .txt file, which may be only a note about it.
    for file in sorted([*present, EXAMPLE], key=lambda file: _SUFFIXES.index(file.suffix.lower())):
        if _key(file.name) == name:
            return file
    for public in checksums():
        if _key(Path(public).name) == name:
            command = f"python -m deap_mcgrp fetch {family_of(public)}"
            raise InputError(f"{path.name} is not here yet; get it with `{command}`")
    if path.is_dir():
        raise InputError.at(path, None, town.NO_TOWN)
    known = {file.stem for file in [*present, *map(Path, checksums())]}
    raise InputError(
        f"no file or instance is named {path.name!r}, and `python -m deap_mcgrp fetch` "
        f"brings the public benchmarks{suggestion(path.name, known)}"
    )


def _instance_files(folder: Path) -> list[Path]:
    return sorted(
        Path(parent, name)
        for parent, _, names in os.walk(folder)
        for name in names
        if name.lower().endswith(_SUFFIXES)
    )


def _key(name: str) -> str:
    return reduce(str.removesuffix, _SUFFIXES, name.casefold())
