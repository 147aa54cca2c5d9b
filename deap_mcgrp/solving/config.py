"""Run parameters in TOML."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.evolution.own.reference import ROLES, is_argument
from deap_mcgrp.evolution.parameters import Parameters, own_code
from deap_mcgrp.formats.text.toml import TomlFile
from deap_mcgrp.model.errors import InputError

NAMES = tuple(field.name for field in fields(Parameters))


def read_config(path: Path) -> dict[str, Any]:
    return parameter_table(TomlFile(path), None)


def parameter_table(file: TomlFile, table: str | None) -> dict[str, Any]:
    content = flattened(file, table)
    return {name: checked(file, table, name, [value])[0] for name, value in content.items()}


def flattened(file: TomlFile, table: str | None) -> dict[str, Any]:
    """TOML reads mutate.indpb = 0.2 as a table. Here it is one key again."""
    content: dict[str, Any] = {}
    for name, value in (file.table(table) if table else file.content).items():
        if name in ROLES and isinstance(value, dict):
            content |= {name + f".{key}" * (key != "name"): own for key, own in value.items()}
        else:
            content[name] = value
    file.refuse_unknown([*NAMES, *filter(is_argument, content)], table)
    return content


def checked(file: TomlFile, table: str | None, name: str, values: Iterable[object]) -> list[Any]:
    """Values of one parameter, each in its normal form and without repeats."""
    if is_argument(name):
        return list({repr(value): value for value in values}.values())
    try:
        normal = [getattr(Parameters.from_mapping({name: value}), name) for value in values]
    except InputError as error:
        raise file.error(name, error, table) from None
    return list(dict.fromkeys(normal))


def library_for(settings: Iterable[Parameters], folders: Sequence[Path]) -> Library:
    """Of the code that they name. Its modules are looked for in these folders first."""
    return Library.of((one.module for own in settings for one in own_code(own).values()), folders)
