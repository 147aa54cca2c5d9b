"""Finds an instance by path or by name. Never downloads."""

import os
from os import PathLike
from pathlib import Path

import platformdirs

from deap_mcgrp.datasets.families import checksums, family_of
from deap_mcgrp.formats.instances.dialects import (
    Source,
    StreetOptions,
    frame_instance,
    read_instance,
)
from deap_mcgrp.model.errors import InputError, suggestion
from deap_mcgrp.model.instance import Instance

VARIABLE = "DEAP_MCGRP_INSTANCES"
EXAMPLE = Path(__file__).parent.parent / "data" / "example.dat"


def read(
    instance: Source,
    *,
    depot: int | str | None = None,
    capacity: float | None = None,
    nodes: "Source | None" = None,
    encoding: str | None = None,
) -> Instance:
    """Read a NEARP or CARPLIB file by its path or a name such as "CBMix19", or a table of streets.

    Streets, in a CSV file or a DataFrame, need a `depot` and a `capacity`. A table of `nodes` adds
    point tasks and coordinates. `encoding` names the code page of files that are not Unicode.
    """
    options = StreetOptions(depot, capacity, nodes, encoding)
    if isinstance(instance, str | PathLike):
        return read_instance(locate(instance), options)
    return frame_instance(instance, options)


def search_folders() -> list[Path]:
    chosen = [Path(folder) for folder in os.environ.get(VARIABLE, "").split(os.pathsep) if folder]
    return [*chosen, Path("instances"), platformdirs.user_cache_path("deap_mcgrp") / "instances"]


def download_folder() -> Path:
    """The first search folder that the user has chosen or that exists, or else the cache."""
    *chosen, local, cache = search_folders()
    return chosen[0] if chosen else local if local.is_dir() else cache


def locate(instance: str | PathLike[str]) -> Path:
    path = Path(instance)
    if path.exists() and not path.is_dir():
        return path
    if path.name != os.fspath(instance) or path.suffix.lower() in (".csv", ".osm"):
        raise InputError.at(path, None, "is a folder" if path.is_dir() else "no such file")
    name = _key(path.name)
    present = [file for folder in search_folders() for file in _instance_files(folder)]
    for file in [*present, EXAMPLE]:
        if _key(file.name) == name:
            return file
    for public in checksums():
        if _key(Path(public).name) == name:
            command = f"python -m deap_mcgrp fetch {family_of(public)}"
            raise InputError(f"{path.name} is not here yet; get it with `{command}`")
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
        if name.lower().endswith(".dat")
    )


def _key(name: str) -> str:
    return name.casefold().removesuffix(".dat")
