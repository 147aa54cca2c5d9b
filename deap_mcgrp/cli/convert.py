"""Turn an OpenStreetMap file or a GIS layer of lines into a folder of tables that run takes."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from zipfile import is_zipfile

from deap_mcgrp.cli.converted import summarise
from deap_mcgrp.cli.flags import add_columns_flag, add_encoding_flag, names_among, number, positive
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.formats.instances.street_classes import PATHS, ROADS
from deap_mcgrp.formats.instances.town import table_in
from deap_mcgrp.formats.text.decoding import read_bytes
from deap_mcgrp.formats.text.writing import make_writable, write_file
from deap_mcgrp.maps.access import CLOSED, MODES, Traveller, mode_of
from deap_mcgrp.maps.converting import convert
from deap_mcgrp.maps.request import Request, place_of
from deap_mcgrp.maps.town_tables import FILES
from deap_mcgrp.maps.travellers import Travellers
from deap_mcgrp.maps.updating.log import UPDATES
from deap_mcgrp.maps.updating.record import RECORD, render_record
from deap_mcgrp.maps.updating.update import update
from deap_mcgrp.maps.where import Where
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.streets import Place

_WHERE = {
    "serve": "serve only these lines; COLUMN!=A,B leaves some out",
    "drive": "drive and serve only these lines",
    "area": "take only these polygons of --area",
    "points": "take only these of --points",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("map", type=Path, metavar="MAP", help=".osm, .pbf, .geojson, .gpkg, .shp or CSV with WKT")
    add("--out", type=Path, metavar="DIR", help="(default: named after the map)")
    add("--depot", type=_place, metavar="LAT,LON", help="(default: the middle of the streets)")
    add(
        "--points",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="point tasks, depots, tips or refills: a layer, or a table of lat,lon",
    )
    add("--cost", choices=("length", "time"), help="metres or seconds (default: metres)")
    add("--demand-per-metre", type=number, default=1, metavar="X", help="(default: 1)")
    add(
        "--serve",
        type=names_among([*ROADS, *PATHS, "none"]),
        metavar="residential,...",
        help="street classes, or none (default: all but motorway, trunk, links, service and paths)",
    )
    add_encoding_flag(parser)
    add("--area", type=Path, metavar="POLYGONS", help="serve only the streets inside these")
    add("--both-sides", action="store_true", help="serve each kerb of a two-way street")
    add("--mode", choices=MODES, help="who travels (default: car, or truck above 3.5 tonnes)")
    add("--weight", type=positive, metavar="TONNES", help="keep off ways with a lower limit")
    add("--height", type=positive, metavar="METRES", help="keep off ways with a lower limit")
    add("--service-speed", type=positive, metavar="KMH", help="while serving; costs are seconds")
    add_columns_flag(parser)
    add(
        "--snap",
        type=number,
        default=Request().snap,
        metavar="METRES",
        help="join the ends of a layer's lines that lie this near (default: %(default)s)",
    )
    add("--drive-on", choices=("right", "left"), default="right", help="(default: right)")
    add("--layer", action="append", default=[], metavar="NAME", help="of a file that has several")
    for what, text in _WHERE.items():
        flag = f"--{what}-where"
        add(flag, type=_where, action="append", default=[], metavar="COLUMN=A,B", help=text)
    add(
        "--open",
        type=names_among(CLOSED),
        action="extend",
        default=[],
        metavar="private,permit,...",
        help="access values that do not close a way to you",
    )
    add(
        "--update",
        type=Path,
        metavar="OLD_TOWN",
        help="keep this town's ids, typed values and fleet",
    )
    add(
        "--fleet",
        type=Path,
        metavar="FILE",
        help="close streets to each kind by its mode, weight and height",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    folder = arguments.out or Path(arguments.map.stem.removesuffix(".osm"))
    if arguments.update and arguments.update.resolve() == folder.resolve():
        raise InputError.at(folder, None, "the old town is left as it is, so choose another --out")
    _check_free(folder, FILES)
    request = _request(arguments)
    files: dict[str, str | bytes]
    if arguments.update:
        tables, files, log = update(arguments.map, arguments.update, request)
        _check_free(folder, files)
    else:
        tables = convert(arguments.map, request)
        files = {**(own := tables.files()), RECORD: render_record(own, request)}
    if arguments.fleet:
        files |= _copy_of_fleet(arguments.fleet, folder)
    make_writable(folder)
    for name, text in files.items():
        write_file(folder / name, text)
    if arguments.update:
        news = f"as listed in {folder / UPDATES}:" if log else "no street has changed."
        print(f"Since {arguments.update}, {news}")
        for line in log.summary():
            print(f"  {line}")
    summarise(tables, folder, request)
    return Exit.DONE


def _check_free(folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names if name != RECORD):
        if path.exists():
            raise InputError.at(path, None, "already exists; choose another --out or remove it")


def _copy_of_fleet(fleet: Path, folder: Path) -> dict[str, bytes]:
    """Unless the folder has that table already."""
    there, content = table_in(folder, "fleet") if folder.is_dir() else None, read_bytes(fleet)
    if there and read_bytes(there) != content:
        raise InputError.at(there, None, "already exists; choose another --out or remove it")
    return {} if there else {"fleet.xlsx" if is_zipfile(fleet) else "fleet.csv": content}


def _request(arguments: argparse.Namespace) -> Request:
    for what in "area", "points":
        if getattr(arguments, f"{what}_where") and not getattr(arguments, what):
            raise InputError(f"--{what}-where chooses among --{what}, which is not given")
    mode = arguments.mode or mode_of(arguments.weight)
    traveller = Traveller(mode, arguments.weight, arguments.height, tuple(arguments.open))
    given = {name: getattr(arguments, name) for name in Request._fields if name != "traveller"}
    cost = arguments.cost or ("time" if arguments.service_speed else None)
    fleet = arguments.fleet and Travellers.of_fleet(arguments.fleet, arguments.encoding, traveller)
    return Request(**given, traveller=traveller)._replace(cost=cost, fleet=fleet)


def _where(text: str) -> Where:
    try:
        return Where.of(text)
    except ValueError:
        cause = f"must be like COLUMN=A,B or COLUMN!=A,B, not {text!r}"
        raise argparse.ArgumentTypeError(cause) from None


def _place(text: str) -> Place:
    try:
        return place_of(text)
    except ValueError:
        cause = f"must be like 43.7384,7.4246 with the latitude first, not {text!r}"
        raise argparse.ArgumentTypeError(cause) from None
