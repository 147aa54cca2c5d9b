"""Flags made from the fields of Parameters."""

import argparse
from collections.abc import Collection
from contextlib import suppress
from dataclasses import fields
from typing import Any

from deap_mcgrp.evolution.parameters import Parameters


def add_parameter_flags(
    parser: argparse.ArgumentParser, only: Collection[str] | None = None
) -> None:
    for field in fields(Parameters):
        if only is not None and field.name not in only:
            continue
        flag, text = field.name.replace("_", "-"), field.metadata["help"]
        options: dict[str, Any] = {"type": _literal, "metavar": field.metadata["metavar"]}
        if isinstance(field.default, bool):
            flag = f"no-{flag}" if field.default else flag
            options = {"action": "store_const", "const": not field.default}
        elif field.default is not None:
            text += f" (default: {field.default})"
        parser.add_argument(f"--{flag}", dest=field.name, help=text, **options)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    values = {field.name: getattr(arguments, field.name, None) for field in fields(Parameters)}
    return {name: value for name, value in values.items() if value is not None}


def _literal(word: str) -> int | float | str:
    """Parameters does the checking, so a flag and a keyword get the same message."""
    for number in (int, float):
        with suppress(ValueError):
            return number(word)
    return word
