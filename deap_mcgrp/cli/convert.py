"""Turn an OpenStreetMap XML file into the CSV files of streets and nodes that run takes."""

import argparse
import shlex
from collections import Counter
from pathlib import Path

from deap_mcgrp.cli.flags import add_encoding_flag, names_among, number
from deap_mcgrp.cli.terminal import Exit, counted
from deap_mcgrp.formats.text.writing import make_writable, write_file
from deap_mcgrp.maps import converting
from deap_mcgrp.maps.converting import DROPPED, NODES, STREETS, Conversion, Request
from deap_mcgrp.maps.osm_xml import SPEEDS
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.streets import Place, is_on_earth

_NAMES_SHOWN = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("map", type=Path, metavar="MAP.osm")
    parser.add_argument("--out", type=Path, metavar="DIR", help="(default: named after the map)")
    parser.add_argument(
        "--depot", type=_place, metavar="LAT,LON", help="(default: the middle of the streets)"
    )
    parser.add_argument(
        "--points", type=Path, metavar="CSV", help="point tasks: lat,lon and optionally demand"
    )
    parser.add_argument(
        "--cost", choices=("length", "time"), default="length", help="metres (default) or seconds"
    )
    parser.add_argument(
        "--demand-per-metre", type=number, default=1, metavar="X", help="(default: 1)"
    )
    parser.add_argument(
        "--serve",
        type=names_among([*SPEEDS, "none"]),
        default=converting.SERVED,
        metavar="residential,...",
        help="street classes, or none (default: all but motorway, trunk and service)",
    )
    add_encoding_flag(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    folder = arguments.out or Path(arguments.map.stem)
    for path in (folder / name for name in converting.FILES):
        if path.exists():
            raise InputError.at(path, None, "already exists; choose another --out or remove it")
    request = Request(
        arguments.depot,
        arguments.points,
        arguments.cost == "time",
        arguments.demand_per_metre,
        arguments.serve,
        arguments.encoding,
    )
    conversion = converting.convert(arguments.map, request)
    make_writable(folder)
    for name, text in conversion.files().items():
        write_file(folder / name, text)
    _summarise(conversion, folder)
    return Exit.DONE


def _summarise(conversion: Conversion, folder: Path) -> None:
    depot, streets, nodes, dropped = conversion
    tasks = [row for row in (*streets, *nodes) if row.get("required") == "yes"]
    demand = round(sum(row["demand"] or 0 for row in tasks), 3)
    print(f"{counted(len(streets), 'street')}, {counted(len(tasks), 'task')}, demand {demand}")
    if dropped:
        extent = f"{counted(len(dropped), 'street')} of {sum(r['metres'] for r in dropped):.0f} m"
        print(f"Dropped {extent}, listed in {folder / DROPPED}:")
    groups = Counter((row["name"] or f"unnamed {row['highway']}", row["reason"]) for row in dropped)
    for (name, reason), count in groups.most_common(_NAMES_SHOWN):
        print(f"  {name}: {counted(count, 'stretch', 'stretches')} {reason}")
    if len(groups) > _NAMES_SHOWN:
        print("  and more")
    files = shlex.join([str(folder / STREETS), "--nodes", str(folder / NODES)])
    print(f"Next: python -m deap_mcgrp.run {files} --depot={depot} --capacity X")


def _place(text: str) -> Place:
    try:
        lat, lon = map(float, text.replace(",", " ").split())
        if is_on_earth((lon, lat)):
            return lon, lat
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"must be like 43.7384,7.4246 with the latitude first, not {text!r}"
    )
