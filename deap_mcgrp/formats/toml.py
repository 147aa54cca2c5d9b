"""TOML files, with errors that point at the line of a key."""

import json
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text import read_text
from deap_mcgrp.model.errors import InputError, suggestion


class TomlFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = read_text(path)
        try:
            self.content: dict[str, Any] = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            place = re.search(r" \(at line (\d+).*", str(error))
            cause = f"not TOML: {str(error).removesuffix(place[0]) if place else error}"
            raise InputError.at(path, int(place[1]) if place else None, cause) from None

    def error(self, key: str, cause: object, table: str | None = None) -> InputError:
        start = re.search(rf"^[ \t]*\[\s*{table}\s*]", self._text, re.M) if table else None
        key_line = re.compile(rf"^[ \t\[\"']*{re.escape(key)}[ \t\"']*[=\]]", re.M)
        found = key_line.search(self._text, start.end() if start else 0)
        line = self._text.count("\n", 0, found.start()) + 1 if found else None
        return InputError.at(self.path, line, cause)

    def table(self, name: str) -> dict[str, Any]:
        content = self.content.get(name, {})
        if not isinstance(content, dict):
            raise self.error(name, f"{name} must be a table, written [{name}]")
        return content

    def refuse_unknown(self, known: Collection[str], table: str | None = None) -> None:
        for key in self.table(table) if table else self.content:
            if key not in known:
                hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
                raise self.error(key, f"unknown key {key!r}{hint}", table)


def render_toml(values: Mapping[str, object]) -> str:
    """For numbers, booleans, plain text and lists of them, which TOML spells as JSON does."""
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())
