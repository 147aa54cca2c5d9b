"""Tells instance formats apart by their content."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from deap_mcgrp.formats.instances import carplib, nearp
from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.instances.nodes import NODES
from deap_mcgrp.formats.instances.streets import STREETS, street_instance
from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.formats.text.sheet_csv import find_header, sheet_of_text
from deap_mcgrp.formats.text.sheet_frame import sheet_of_frame
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Node

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | pd.DataFrame"

# The benchmark dialects. Each has a SIGNATURE that tells its files, and parse(path, text).
DIALECTS = (nearp, carplib)
_HEAD = 100_000  # characters by which a format is told


class StreetOptions(NamedTuple):
    """What a table of streets does not say itself."""

    depot: Node | None = None
    capacity: float | str | None = None
    nodes: "Source | None" = None
    encoding: str | None = None


def read_instance(
    path: Path, options: StreetOptions, defaults: StreetOptions | None = None
) -> Instance:
    """`defaults` fill in the depot and the capacity, if it is a table of streets."""
    text = read_text(path, options.encoding)
    head = text[:_HEAD]
    if head.startswith('{"format"'):
        return _alone(path, options, read_stored_instance(path))
    header = find_header(head, STREETS)
    # Between spaces, NEARP's own titles read as such a header.
    for dialect in DIALECTS if header is None or header[1] == " " else ():
        if dialect.SIGNATURE.search(head):
            return _alone(path, options, dialect.parse(path, text))
    if "<osm" in head:
        raise InputError.at(path, None, "this is a map: turn it into streets with `convert` first")
    if header or path.suffix.lower() == ".csv" or not text.strip():
        if defaults:
            options = defaults._replace(
                **{k: v for k, v in options._asdict().items() if v is not None}
            )
        name = path.parent.name if path.name == "streets.csv" else ""  # as `convert` names it
        return _from_streets(name or path.stem, sheet_of_text(path, text, STREETS), options)
    cause = "neither NEARP's '#Nodes:' line, CARPLIB's 'VERTICES :' nor the header from,to,cost"
    raise InputError.at(path, None, f"not an instance: it has {cause}")


def frame_instance(streets: "pd.DataFrame", options: StreetOptions) -> Instance:
    return _from_streets("streets", sheet_of_frame(streets, STREETS), options)


def _from_streets(name: str, streets: Sheet, options: StreetOptions) -> Instance:
    nodes = None
    if isinstance(options.nodes, str | PathLike):
        path = Path(options.nodes)
        nodes = sheet_of_text(path, read_text(path, options.encoding), NODES)
    elif options.nodes is not None:
        nodes = sheet_of_frame(options.nodes, NODES)
    return street_instance(name, streets, nodes, options.depot, options.capacity)


def _alone(path: Path, options: StreetOptions, instance: Instance) -> Instance:
    for name in ("depot", "capacity", "nodes"):
        if getattr(options, name) is not None:
            raise InputError.at(path, None, f"it has its own {name}: --{name} is for a street CSV")
    return instance
