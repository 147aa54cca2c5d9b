"""MODULE:NAME, with the keyword arguments that it is to get. Reading one imports nothing."""

import ast
import re
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Self

OPERATORS = ("mate", "mutate", "select", "improve")
ROLES = ("algorithm", *OPERATORS)
FORM = "MODULE:NAME, or MODULE:NAME(key=value, ...) with Python's literals"
# Python 3.11's ast.parse fails if two threads are in it, as a Dask worker's may be. inspect and
# traceback call it too.
PARSING = threading.RLock()

_REFERENCE = re.compile(r"(\w[\w./-]*?)(?:\.py)?:(\w[\w.]*)\s*(\(.*\))?", re.S)


class Reference(NamedTuple):
    module: str
    name: str
    arguments: Mapping[str, Any] = {}

    @classmethod
    def of(cls, given: object) -> Self:
        """From text, or a mapping of `name` and the arguments. Raises ValueError with the form."""
        if isinstance(given, Mapping):
            others = {key: value for key, value in given.items() if key != "name"}
            return cls.of(given.get("name")).given(others)
        if not (isinstance(given, str) and (parts := _REFERENCE.fullmatch(given.strip()))):
            raise ValueError(FORM)
        module = parts[1].replace("/", ".")
        try:
            with PARSING:
                call = ast.parse(f"f{parts[3] or '()'}", mode="eval").body
            if not (isinstance(call, ast.Call) and isinstance(call.func, ast.Name)) or call.args:
                raise ValueError(FORM)
            arguments = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
        except (SyntaxError, TypeError, ValueError, RecursionError, MemoryError):
            raise ValueError(FORM) from None
        if not all(module.split(".")):
            raise ValueError(FORM)
        return cls(module, parts[2], arguments)

    @classmethod
    def describing(cls, function: object) -> Self:
        """For the record only, since a function need not be importable."""
        keywords = function.keywords if isinstance(function, partial) else {}
        function = getattr(function, "func", function)  # see through functools.partial
        module = getattr(function, "__module__", None) or "__main__"
        name = getattr(function, "__qualname__", type(function).__qualname__)
        module, name = (re.sub(r"[^\w.]", "_", word) for word in (module, name))
        described = cls(module, name)
        for key, value in keywords.items():
            with suppress(ValueError):  # it is no literal
                described = described.given({key: value})
        return described

    def given(self, arguments: Mapping[str, Any]) -> Self:
        """Read again from its text, so that whatever it holds can be stored."""
        return self.of(str(self._replace(arguments={**self.arguments, **arguments})))

    def __str__(self) -> str:
        pairs = ", ".join(f"{key}={self.arguments[key]!r}" for key in sorted(self.arguments))
        return f"{self.module}:{self.name}" + (f"({pairs})" if pairs else "")


def is_own(algorithm: str) -> bool:
    return ":" in algorithm


def is_argument(key: str) -> bool:
    """Such as mutate.indpb."""
    role, _, name = key.partition(".")
    return role in ROLES and name.isidentifier()
