"""TOML files, with errors that point at the line of a key."""

import json
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.model.amounts.yes_no import PLAIN_WORDS
from deap_mcgrp.model.errors import InputError, suggestion, warn_at

_MOST_BYTES = 1_000_000
_TITLE = re.compile(r"\A\s*([^\s=#\[][^=\n]*)$", re.M)
_SETTING = re.compile(r"^([^=#\n]+=)([^\"'#\n]*)", re.M)  # up to any text or comment
_SWITCH = re.compile(rf"\b(?:{'|'.join(filter(str.isalpha, PLAIN_WORDS))})\b", re.I | re.A)
_CLOCK = re.compile(r"(?<![\w:-])[0-9]+(?::[0-9]{2}){1,2}(?![\w:.])")
_DECIMAL_COMMA = re.compile(r"\A\s*([0-9]+),([0-9]{1,2}|(?<=\b0,)[0-9]+)\s*\Z")


class TomlFile:
    """Beyond the standard, it takes keys in any case, yes and no, 2:00, 1,5 and a title."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = read_text(path, most_bytes=_MOST_BYTES)
        try:
            self.content: dict[str, Any] = self._folded(tomllib.loads(self._standard_text()))
        except tomllib.TOMLDecodeError as error:
            place = re.search(r" \(at line (\d+).*", str(error))
            cause = f"not TOML: {str(error).removesuffix(place[0]) if place else error}"
            if re.search("Cannot (overwrite|mutate)", cause):
                cause += '. A key is given twice, or one such as "mutate.count" needs its quotes'
            raise InputError.at(path, int(place[1]) if place else None, cause) from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            raise InputError.at(
                path, None, "it nests too deeply, or a number is too long"
            ) from None

    def error(self, key: str, cause: object, table: str | None = None) -> InputError:
        start = re.search(rf"^[ \t]*\[\s*{table}\s*]", self._text, re.M | re.I) if table else None
        spelling = re.escape(key).replace("_", "[-_]")
        key_line = re.compile(rf"^[ \t\[\"']*{spelling}[ \t\"']*[=\].]", re.M | re.I)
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

    def _standard_text(self) -> str:
        text = self._text.replace("\N{NO-BREAK SPACE}", " ")
        if (title := _TITLE.match(text)) and "=" in text:
            # Aloud, since it could be a setting that lacks its equals sign.
            line, cause = text.count("\n", 0, title.start(1)) + 1, "passed over as a title"
            warn_at(self.path, line, f"{title[1][:40]!r} is {cause}")
            text = text[: title.start(1)] + text[title.end(1) :]
        return _SETTING.sub(lambda setting: setting[1] + _standard_value(setting[2]), text)

    def _folded(self, table: dict[str, Any]) -> dict[str, Any]:
        folded: dict[str, Any] = {}
        for key, value in table.items():
            if (name := key.lower().replace("-", "_")) in folded:
                raise self.error(name, f"{name} is given twice")
            folded[name] = self._folded(value) if isinstance(value, dict) else value
        return folded


def _standard_value(text: str) -> str:
    text = _SWITCH.sub(lambda word: json.dumps(PLAIN_WORDS[word[0].lower()]), text)
    return _CLOCK.sub(r'"\g<0>"', _DECIMAL_COMMA.sub(r" \1.\2 ", text))


def render_toml(values: Mapping[str, object]) -> str:
    """For numbers, booleans, plain text and lists of them, which TOML spells as JSON does."""
    spelt = {key: "default" if value is None else value for key, value in values.items()}
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in spelt.items())
