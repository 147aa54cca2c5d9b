"""Tells instance files apart by their content."""

import re
from contextlib import suppress
from pathlib import Path

from deap_mcgrp.formats.instances import (
    carp_columns,
    carp_numbers,
    carplib,
    kim,
    mcgrp_tp,
    nearp,
    pvrpif,
    solomon,
    town,
    vrplib,
    waste_rounds,
)
from deap_mcgrp.formats.instances.instance_json import read_stored_instance
from deap_mcgrp.formats.instances.options import FOR_TABLES, Options
from deap_mcgrp.formats.text.decoding import decode, read_bytes
from deap_mcgrp.formats.text.sheet_csv import find_header, sheet_of_text
from deap_mcgrp.formats.text.sheet_xlsx import Workbook, is_workbook
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance

# The benchmark dialects. Each has a SIGNATURE that tells its files, and parse(path, text). The
# first whose signature is found reads the file.
DIALECTS = (
    pvrpif,
    vrplib,
    solomon,
    kim,
    mcgrp_tp,
    waste_rounds,
    nearp,
    carp_columns,
    carplib,
    carp_numbers,
)

_A_MAP = "this is a map: turn it into streets with `convert` first"
_MAP_SUFFIXES = (".pbf", ".gpkg", ".shp", ".geojson", ".fgb")
_HEAD = 100_000  # characters by which a format is told


def read_instance(path: Path, options: Options, defaults: Options | None = None) -> Instance:
    """`defaults` fill in the options, if it is a table of streets or a folder of tables."""
    for_tables = options.filled_from(defaults)
    if path.is_dir():
        return town.read_folder(path, for_tables)
    if path.stem.lower() == "matrix" and town.table_in(path.parent, "matrix") == path:
        if not town.table_in(path.parent, "streets"):
            return town.read_folder(path.parent, for_tables)
        return town.read_matrices(path.stem, path, town.table_in(path.parent, "times"), for_tables)
    if path.name.lower().endswith((*_MAP_SUFFIXES, ".osm.gz", ".osm.bz2")) and not _is_week(path):
        raise InputError.at(path, None, _A_MAP)
    if is_workbook(data := read_bytes(path)):
        return town.read_workbook(path, Workbook(path, data), for_tables)
    text = decode(path, data, options.encoding)
    head = text[:_HEAD]
    if head.startswith('{"format"'):
        _refuse_table_options(path, options)
        return read_stored_instance(path)
    schema = town.street_schema(for_tables)
    header = find_header(head, schema)
    # Between spaces, NEARP's own titles read as such a header, and Kim's remarks may do anywhere.
    if header is None or header[1] == " " or any(x.SIGNATURE.search(head) for x in (kim, pvrpif)):
        for dialect in DIALECTS:
            if dialect.SIGNATURE.search(head):
                _refuse_table_options(path, options)
                instance: Instance = dialect.parse(path, text).instance(options)
                return instance
    if not header and re.search(r'<osm|"FeatureCollection"|"elements"', head):
        raise InputError.at(path, None, _A_MAP)
    if header or path.suffix.lower() in (".csv", ".tsv") or not text.strip():
        return town.read_table(path, lambda own: sheet_of_text(path, text, own), for_tables)
    known = "the keys of a NEARP, CARP or VRPLIB file, nor a table's header such as from,to,cost"
    first = head.strip().partition("\n")[0][:60]
    raise InputError.at(path, None, f"not an instance: it has neither {known}, but {first!r}")


def _is_week(path: Path) -> bool:
    """Such a benchmark is GeoJSON, but no map."""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(_HEAD).replace(b"\0", b"").decode("latin-1")
        return bool(pvrpif.SIGNATURE.search(head))
    return False


def _refuse_table_options(path: Path, options: Options) -> None:
    for name in FOR_TABLES:
        if getattr(options, name) is not None:
            raise InputError.at(path, None, f"it has its own {name}: --{name} is for a street CSV")
