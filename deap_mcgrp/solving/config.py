"""Run parameters in TOML."""

from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.formats.text.toml import TomlFile
from deap_mcgrp.model.errors import InputError

NAMES = tuple(field.name for field in fields(Parameters))


def read_config(path: Path) -> dict[str, Any]:
    return parameter_table(TomlFile(path), None)


def parameter_table(file: TomlFile, table: str | None) -> dict[str, Any]:
    file.refuse_unknown(NAMES, table)
    content = file.table(table) if table else file.content
    return {name: checked(file, table, name, [value])[0] for name, value in content.items()}


def checked(file: TomlFile, table: str | None, name: str, values: Iterable[object]) -> list[Any]:
    """Values of one parameter, each in its normal form and without repeats."""
    try:
        normal = [getattr(Parameters.from_mapping({name: value}), name) for value in values]
    except InputError as error:
        raise file.error(name, error, table) from None
    return list(dict.fromkeys(normal))
