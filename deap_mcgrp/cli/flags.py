"""Flags that several commands share. Those of a run are made from the fields of Parameters."""

import argparse
import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from deap_mcgrp.evolution.parameters import Parameters, as_typed
from deap_mcgrp.formats.instances.options import FOR_TABLES, Options
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.amounts import validators as valid
from deap_mcgrp.model.errors import InputWarning, suggestion

_Value = TypeVar("_Value")
_FOR_ALL = ("encoding", "drop_unreachable")


def add_parameter_flags(
    parser: argparse.ArgumentParser, only: Collection[str] | None = None, **defaults: str
) -> None:
    """The keywords tell of those defaults in which the command differs from Python."""
    for field in fields(Parameters):
        if only is not None and field.name not in only:
            continue
        flag, text = field.name.replace("_", "-"), field.metadata["help"]
        options: dict[str, Any] = {"type": _literal, "metavar": field.metadata["metavar"]}
        if isinstance(field.default, bool):
            flag = f"no-{flag}" if field.default else flag
            options = {"action": "store_const", "const": not field.default}
        elif field.default is not None:
            text += f" (default: {defaults.get(field.name) or as_typed(field.default)})"
        parser.add_argument(f"--{flag}", dest=field.name, help=text, **options)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    values = {field.name: getattr(arguments, field.name, None) for field in fields(Parameters)}
    return {name: value for name, value in values.items() if value is not None}


def add_instance_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a table of streets")
    group.add_argument("--depot", metavar="NODE", help="where every route starts and ends")
    group.add_argument("--capacity", metavar="X", help="what a vehicle carries")
    group.add_argument(
        "--nodes", type=Path, metavar="FILE", help="point tasks, coordinates, tips and refills"
    )
    add_encoding_flag(parser)
    add_columns_flag(group)
    group.add_argument(
        "--drop-unreachable",
        action="store_const",
        const=True,
        help="leave out and list the tasks that the depot has no way to or from",
    )
    group.add_argument("--turns", type=Path, metavar="FILE", help="turn costs and bans")
    group.add_argument("--fleet", type=Path, metavar="FILE", help="the kinds of vehicle")


def add_columns_flag(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--columns", metavar="from=A,to=B,cost=C", help="your headings, where they are not known"
    )


def add_encoding_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", help="of files that are not Unicode (default: cp1252)"
    )


def street_options(arguments: argparse.Namespace) -> Options:
    return Options(**{name: getattr(arguments, name) for name in (*FOR_TABLES, *_FOR_ALL)})


def reading_options(arguments: argparse.Namespace, parameters: Parameters) -> Options:
    shared = {name: getattr(parameters, name) for name in ("penalty", "split_heavy", "days")}
    return street_options(arguments)._replace(**shared)


def count(word: str) -> int:
    return _checked(word, valid.whole(1))


def number(word: str) -> float:
    return _checked(word, valid.amount)


def positive(word: str) -> float:
    return _checked(word, valid.positive)


def names_among(known: Collection[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        words = [word.strip().lower() for word in text.split(",")]
        for word in words:
            if word not in known:
                hint = suggestion(word, known) or f"; choose from {', '.join(known)}"
                raise argparse.ArgumentTypeError(f"{word!r} is not known{hint}")
        return words

    return names


def _checked(word: str, check: Callable[[object], _Value]) -> _Value:
    try:
        return check(_literal(word))
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"must be {error}, not {word!r}") from None


def _literal(word: str) -> int | float | str:
    """Parameters does the checking, so a flag and a keyword get the same message."""
    for number in (int, float):
        with suppress(ValueError):
            return number(word)
    other = numeral(word)
    if other.is_ambiguous or (value := other.value()) is None:
        return word
    if "," in word:
        warnings.warn(f"{word!r} is read as {value}", InputWarning, stacklevel=2)
    return value
