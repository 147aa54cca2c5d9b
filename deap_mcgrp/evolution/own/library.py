"""Finds the source of a researcher's modules, so that it can be recognised and sent to workers."""

import ast
import hashlib
import importlib.util
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.evolution.own.reference import PARSING

_OURS = "deap_mcgrp"


class SourceFile(NamedTuple):
    path: str
    text: bytes

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"


class Library(NamedTuple):
    """It is read once, so an edit during a sweep changes none of its runs."""

    sources: dict[
        str, SourceFile
    ]  # by module. Those that only Python's own path finds are left out
    digests: dict[str, str]  # by each module that was named: of it and the own ones that it imports
    folders: tuple[str, ...] = ()  # where they were looked for

    @classmethod
    def of(cls, modules: Iterable[str], folders: Sequence[Path] = ()) -> "Library":
        """The `folders` come before the current one, and that before Python's own path."""
        places = tuple(dict.fromkeys(folder.resolve() for folder in (*folders, Path())))
        library = cls({}, {}, tuple(map(str, places)))
        for module in dict.fromkeys(modules):
            root = _root_of(module.partition(".")[0], places)
            is_packaged = not root or not {"site-packages", "dist-packages"}.isdisjoint(root.parts)
            found = _closure(module, root, is_packaged) if root else {}
            texts = (found[name].text.replace(b"\r\n", b"\n") for name in sorted(found))
            library.digests[module] = hashlib.sha256(b"\0".join(texts)).hexdigest()[:20]
            library.sources.update(found if root in places and not is_packaged else {})
        return library


def _root_of(top: str, folders: Sequence[Path]) -> Path | None:
    """The folder from which this module or package is imported."""
    if top in (_OURS, "__main__") or top in sys.stdlib_module_names:
        return None
    for folder in folders:
        if (folder / f"{top}.py").is_file() or (folder / top / "__init__.py").is_file():
            return folder
    with suppress(ImportError, ValueError):
        spec = importlib.util.find_spec(top)
        if spec and spec.origin and Path(spec.origin).is_file():
            return Path(spec.origin).parents[spec.submodule_search_locations is not None]
        portions = (spec.submodule_search_locations if spec else None) or ()
        folders = [*folders, *(Path(portion).parent for portion in portions)]
    return next((folder for folder in folders if (folder / top).is_dir()), None)


def _closure(module: str, root: Path, is_packaged: bool) -> dict[str, SourceFile]:
    """The module and what it imports from this folder, or of an installed one from its package."""
    found, waiting, top = dict[str, SourceFile](), [module], module.partition(".")[0]
    while waiting:
        name = waiting.pop()
        first = name.partition(".")[0]
        is_foreign = first == _OURS or first in sys.stdlib_module_names or is_packaged
        if name in found or (is_foreign and first != top) or not (source := _read(root, name)):
            continue
        found[name] = source
        waiting += _imports(name, source)
        for parent in _parents(name):
            waiting.append(parent)
            if not _read(root, parent):  # a folder without __init__.py
                found[parent] = SourceFile(
                    str(root.joinpath(*parent.split("."), "__init__.py")), b""
                )
    return found


def _parents(name: str) -> Iterator[str]:
    while name := name.rpartition(".")[0]:
        yield name


def _read(root: Path, name: str) -> SourceFile | None:
    stem = root.joinpath(*name.split("."))
    for path in stem / "__init__.py", stem.with_name(f"{stem.name}.py"):
        if path.is_file():
            return SourceFile(str(path), path.read_bytes())
    return None


def _imports(name: str, source: SourceFile) -> list[str]:
    """Whatever may be a module. A fault in the source is left for its import to show."""
    package, names = name if source.is_package else name.rpartition(".")[0], list[str]()
    with suppress(SyntaxError, ValueError, ImportError), PARSING:
        for node in ast.walk(ast.parse(source.text)):
            if isinstance(node, ast.Import):
                names += (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                names += base, *(f"{base}.{alias.name}" for alias in node.names)
    return names
