"""Imports a researcher's code and calls it. Nothing else in the package runs a name from a file."""

import importlib
import importlib.abc
import importlib.util
import inspect
import random
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from importlib.machinery import ModuleSpec
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from deap_mcgrp.evolution.own.library import Library, SourceFile
from deap_mcgrp.evolution.own.reference import PARSING, Reference
from deap_mcgrp.model.errors import InputError, suggestion

Operator: TypeAlias = Callable[..., Any]

_ARGUMENTS = {"algorithm": 1, "mate": 2, "mutate": 1, "select": 2, "improve": 1}
_SHARED = threading.RLock()  # the global generators, and the modules


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.SourceLoader):  # type: ignore[misc]
    """Serves a library from memory, under its own paths, which tracebacks then show."""

    def __init__(self) -> None:
        self.sources: dict[str, SourceFile] = {}

    def serve(self, sources: dict[str, SourceFile]) -> None:
        if any(self.sources.get(name) != source for name, source in sources.items()):
            for name in {*self.sources, *sources}:  # a worker may have served an earlier sweep
                sys.modules.pop(name, None)
            self.sources = sources
        if sources and self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return importlib.util.spec_from_loader(fullname, self) if fullname in self.sources else None

    def get_filename(self, fullname: str) -> str:
        if fullname not in self.sources:
            raise ImportError(fullname)
        return self.sources[fullname].path

    def get_data(self, path: str) -> bytes:
        return next(source.text for source in self.sources.values() if source.path == path)


_IMPORTER = _Importer()


def is_imported(module: str) -> bool:
    """By the program itself, which then expects that very module to be used."""
    return module in sys.modules and getattr(sys.modules[module], "__loader__", None) != _IMPORTER


def load(role: str, reference: Reference, library: Library) -> Operator:
    with _SHARED:
        _IMPORTER.serve(library.sources)
        try:
            module = call_own(importlib.import_module, reference.module)
        except ModuleNotFoundError as error:
            if not f"{reference.module}.".startswith(f"{error.name}."):
                raise
            places = f"in {' or '.join(library.folders)}, or installed"
            raise InputError(f"{role}: there is no module {error.name!r} {places}") from None
    try:
        function = attrgetter(reference.name)(module)
    except AttributeError:
        where = getattr(module, "__file__", None) or reference.module
        hint = suggestion(reference.name, dir(module))
        raise InputError(f"{role}: {where} has no {reference.name!r}{hint}") from None
    if not callable(function):
        raise InputError(f"{role}: {reference} cannot be called")
    return partial(function, **_checked_arguments(role, reference, function))


def wants_kit(function: Operator) -> bool:
    signature = _signature(function)
    return signature is not None and "kit" in signature.parameters


def _signature(function: Operator) -> inspect.Signature | None:
    try:
        with PARSING:
            return inspect.signature(function)
    except (TypeError, ValueError):  # of some compiled functions
        return None


def _checked_arguments(role: str, reference: Reference, function: Operator) -> Mapping[str, Any]:
    if (signature := _signature(function)) is None:
        return reference.arguments
    # TOML's keys are read in lower case.
    spellings = {name.lower(): name for name in signature.parameters}
    spellings |= {name: name for name in signature.parameters}
    arguments = {spellings.get(key, key): value for key, value in reference.arguments.items()}
    kit = {"kit": None} if role != "algorithm" and wants_kit(function) else {}
    try:
        signature.bind(*range(_ARGUMENTS[role]), **arguments, **kit)
    except TypeError as error:
        advice = f"its parameters are {signature}, and yours go in {reference.name}(key=value)"
        raise InputError(f"{role} {reference} cannot be called: {error}; {advice}") from None
    return arguments


def call_own(function: Operator, *arguments: object) -> Any:
    """What lies below this frame in a traceback is the researcher's."""
    return function(*arguments)


@contextmanager
def lending(rng: random.Random) -> Iterator[None]:
    """DEAP draws from the global generators: seed them from this run, and then restore them."""
    with _SHARED:
        states = random.getstate(), np.random.get_state()
        seed = rng.getrandbits(64)
        random.seed(seed)
        np.random.seed(seed >> 32)
        try:
            yield
        finally:
            random.setstate(states[0])
            np.random.set_state(states[1])


def own_traceback(error: BaseException) -> str | None:
    """From where the researcher's code was called. None if the error did not come from there."""
    below = error.__traceback__
    while below and below.tb_frame.f_code is not call_own.__code__:
        below = below.tb_next
    if below is None:
        return None
    report = traceback.TracebackException(type(error), error, below.tb_next)
    report.stack[:] = (frame for frame in report.stack if "importlib" not in frame.filename)
    if isinstance(error, InputError | ValueError | TypeError):  # the kit's refusals
        report.stack[:] = (frame for frame in report.stack if not _is_ours(frame.filename))
    with PARSING:
        return "".join(report.format()).rstrip()


def _is_ours(file: str) -> bool:
    return file.endswith(".pyx") or Path(file).is_relative_to(Path(__file__).parents[2])
