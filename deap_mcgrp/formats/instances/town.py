"""Finds a town's tables: in a folder, a workbook, files named one by one, or DataFrames."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.edge_list import STREETS
from deap_mcgrp.formats.instances.fleet import FLEET
from deap_mcgrp.formats.instances.matrices import matrix_instance
from deap_mcgrp.formats.instances.nodes import NODES
from deap_mcgrp.formats.instances.options import Options, chosen_columns
from deap_mcgrp.formats.instances.streets import street_instance
from deap_mcgrp.formats.instances.turns import TURNS
from deap_mcgrp.formats.text.sheet import MissingColumnError, Schema, Sheet, check_chosen
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet
from deap_mcgrp.formats.text.sheet_xlsx import Workbook
from deap_mcgrp.formats.text.square import read_square
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.model.instances.instance import Instance

NO_TOWN = "is a folder, but not a town: it has no streets.csv or matrix.csv"

_UNJOINED = "it has shapes, but no from and to: turn it into streets with `convert` first"
_ENDS = "from", "to"
_SUFFIXES = (".csv", ".xlsx")
_BESIDE = ("nodes", "turns", "fleet")  # the tables that go with the streets
_IF_UNUSED = {"turns": "routes may make banned turns", "fleet": "all vehicles are alike"}
_ONLY_SHAPES = Schema(
    "streets", {"geometry": STREETS.optional["geometry"]}, {}, (), STREETS.most_rows
)
_DROPPED = Schema("dropped", {"reason": ()}, {"share": ()}, ("share",), 10 * STREETS.most_rows)


class UnjoinedLinesError(InputError):
    """A table with shapes but no nodes. It is a layer of lines, which `maps` can join."""


def street_schema(options: Options) -> Schema:
    names = list(dict.fromkeys([*STREETS.names, *NODES.names]))
    return STREETS._replace(chosen=chosen_columns(options.columns, names))


def table_in(folder: Path, name: str) -> Path | None:
    spellings = [name + suffix for suffix in _SUFFIXES]
    found = sorted(path for path in folder.iterdir() if path.name.lower() in spellings)
    if len(found) > 1:
        cause = f"it holds both {found[0].name} and {found[1].name}; remove the one not meant"
        raise InputError.at(folder, None, cause)
    return found[0] if found else None


def is_town(folder: Path) -> bool:
    return bool(table_in(folder, "streets") or table_in(folder, "matrix"))


def read_folder(folder: Path, options: Options) -> Instance:
    streets, matrix = table_in(folder, "streets"), table_in(folder, "matrix")
    own: dict[str, Any] = {name: table_in(folder, name) for name in _BESIDE}
    options = options.filled_from(Options(**own))
    name = folder.resolve().name
    if matrix and not streets:
        return read_matrices(name, matrix, table_in(folder, "times"), options)
    if not streets:
        raise InputError.at(folder, None, NO_TOWN)
    for unused in filter(None, (matrix, table_in(folder, "times"))):
        warn_at(unused, None, f"this table is NOT USED, since the town has {streets.name}")
    open_sheet = partial(read_sheet, streets, encoding=options.encoding)
    return _read(name, open_sheet, options, _lost_share(folder))


def read_workbook(path: Path, book: Workbook, options: Options) -> Instance:
    """Worksheets named `nodes`, `turns` and `fleet` are those tables."""
    own: dict[str, Any] = {name: path for name in _BESIDE if book.has_sheet(name)}
    options = options.filled_from(Options(**own))
    if book.has_sheet("matrix") and not book.has_sheet("streets"):
        return read_matrices(path.stem, path, path if book.has_sheet("times") else None, options)
    return read_table(path, book.sheet, options)


def read_matrices(name: str, matrix: object, times: object, options: Options) -> Instance:
    """Each is a file, a DataFrame or an array."""
    if options.turns is not None:
        raise InputError(f"{name}: a matrix has no streets to turn between, so it takes no turns")
    costs, nodes = read_square(matrix, "matrix", options.encoding), None
    durations = None if times is None else read_square(times, "times", options.encoding)
    if options.nodes is not None:
        schema = NODES._replace(chosen=street_schema(options).chosen)
        check_chosen(nodes := read_sheet(options.nodes, schema, options.encoding))
    fleet = None if options.fleet is None else read_sheet(options.fleet, FLEET, options.encoding)
    return matrix_instance(name, costs, durations, nodes, fleet, options)


def read_table(path: Path, open_sheet: Callable[[Schema], Sheet], options: Options) -> Instance:
    is_of_folder = path.stem == "streets"  # as `convert` names it
    for name, effect in _IF_UNUSED.items() if is_of_folder else ():
        if getattr(options, name) is None and (table := table_in(path.parent, name)):
            cause = f"this table is NOT USED, so {effect}"
            warn_at(table, None, f"{cause}; give --{name}, or run the whole folder")
    if is_of_folder:
        return _read(path.parent.name or path.stem, open_sheet, options, _lost_share(path.parent))
    return _read(path.stem, open_sheet, options)


def read_frame(frame: Source, options: Options) -> Instance:
    return _read("streets", lambda schema: read_sheet(frame, schema), options)


def _lost_share(folder: Path) -> float:
    """Of the work that `convert` had to leave out. The plans do not depend on it."""
    try:
        if table := table_in(folder, "dropped"):
            return min(1, sum(filter(None, read_sheet(table, _DROPPED).numbers("share"))))
    except MissingColumnError:
        pass
    except InputError as error:
        warnings.warn(f"{error}; so the lost work is not known", InputWarning, stacklevel=2)
    return 0


def _read(
    name: str, open_sheet: Callable[[Schema], Sheet], options: Options, lost_share: float = 0
) -> Instance:
    schema = street_schema(options)
    try:
        streets = open_sheet(schema)
    except MissingColumnError as error:
        raise _as_lines(open_sheet, schema) or error from None
    if "geometry" in streets and _are_tags(streets):
        raise UnjoinedLinesError.at(streets.source, None, _UNJOINED)
    nodes = None
    if options.nodes is not None:
        nodes = read_sheet(options.nodes, NODES._replace(chosen=schema.chosen), options.encoding)
    check_chosen(streets, *([] if nodes is None else [nodes]))
    turns = None if options.turns is None else read_sheet(options.turns, TURNS, options.encoding)
    fleet = None if options.fleet is None else read_sheet(options.fleet, FLEET, options.encoding)
    return street_instance(name, streets, nodes, turns, fleet, options, lost_share)


def _as_lines(open_sheet: Callable[[Schema], Sheet], schema: Schema) -> InputError | None:
    try:
        sheet = open_sheet(_ONLY_SHAPES._replace(chosen=schema.chosen))
    except InputError:
        return None
    if any(map(schema.chosen.get, _ENDS)) or schema.match(sheet.header).keys() >= {*_ENDS}:
        return None
    return UnjoinedLinesError.at(sheet.source, None, _UNJOINED)


def _are_tags(sheet: Sheet) -> bool:
    """OpenStreetMap has tags named source and destination, which are no nodes."""
    return [sheet.heading(name) for name in _ENDS] == ["source", "destination"] and any(
        "" in sheet.texts(name, may_be_empty=True) for name in _ENDS
    )
