"""Turn an OpenStreetMap file or a GIS layer of lines into a folder of tables that run takes."""

import argparse
import shlex
from collections import Counter
from pathlib import Path

from deap_mcgrp.cli.flags import add_columns_flag, add_encoding_flag, names_among, number, positive
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.formats.instances.sites import MARKS
from deap_mcgrp.formats.text.writing import make_writable, write_file
from deap_mcgrp.maps.access import MODES, PATHS, Traveller
from deap_mcgrp.maps.converting import convert
from deap_mcgrp.maps.request import Request, place_of
from deap_mcgrp.maps.restrictions import BROKEN, CONDITIONAL
from deap_mcgrp.maps.speeds import SPEEDS
from deap_mcgrp.maps.town_tables import DROPPED, FILES, TURNS, Tables
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.quantities import counted
from deap_mcgrp.model.streets import Place
from deap_mcgrp.model.turns import BANNED

_NAMES_SHOWN = 20
_FATES = {
    CONDITIONAL: ("conditional restriction", "kept as always in force"),
    BROKEN: ("broken restriction", "passed over"),
    "barriers": ("barrier", "closed"),
}
_HEAVIEST_CAR = 3.5  # tonnes


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("map", type=Path, metavar="MAP", help=".osm, .pbf, .geojson, .gpkg, .shp or CSV with WKT")
    add("--out", type=Path, metavar="DIR", help="(default: named after the map)")
    add("--depot", type=_place, metavar="LAT,LON", help="(default: the middle of the streets)")
    add(
        "--points",
        type=Path,
        metavar="CSV",
        help="point tasks, depots, tips or refills, by lat,lon",
    )
    add("--cost", choices=("length", "time"), help="metres or seconds (default: metres)")
    add("--demand-per-metre", type=number, default=1, metavar="X", help="(default: 1)")
    add(
        "--serve",
        type=names_among([*SPEEDS, *PATHS, "none"]),
        metavar="residential,...",
        help="street classes, or none (default: all but motorway, trunk, service and paths)",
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


def execute(arguments: argparse.Namespace) -> Exit:
    folder = arguments.out or Path(arguments.map.stem.removesuffix(".osm"))
    for path in (folder / name for name in FILES):
        if path.exists():
            raise InputError.at(path, None, "already exists; choose another --out or remove it")
    tables = convert(arguments.map, request := _request(arguments))
    files = tables.files()
    make_writable(folder)
    for name, text in files.items():
        write_file(folder / name, text)
    _summarise(tables, folder, request)
    return Exit.DONE


def _request(arguments: argparse.Namespace) -> Request:
    if arguments.service_speed and arguments.cost == "length":
        raise InputError("--service-speed gives seconds, so it does not go with --cost length")
    mode = arguments.mode or ("truck" if (arguments.weight or 0) > _HEAVIEST_CAR else "car")
    traveller = Traveller(mode, arguments.weight, arguments.height)
    given = {name: getattr(arguments, name) for name in Request._fields if name != "traveller"}
    cost = "time" if arguments.service_speed else arguments.cost
    return Request(**given, traveller=traveller)._replace(cost=cost)


def _summarise(tables: Tables, folder: Path, request: Request) -> None:
    tasks, dropped = tables.tasks, tables.dropped
    demand = round(sum(row["demand"] or 0 for row in tasks), 3)
    print(
        f"{counted(len(tables.streets), 'street')}, {counted(len(tasks), 'task')}, demand {demand}"
    )
    for mark in MARKS:
        nodes = list(dict.fromkeys(str(row["node"]) for row in tables.nodes if row.get(mark)))
        if len(nodes) > (mark == "depot"):
            print(f"{counted(len(nodes), mark)}, at node {', '.join(nodes[:_NAMES_SHOWN])}")
    if bans := sum(row["cost"] == BANNED for row in tables.turns):
        print(f"{counted(bans, 'banned turn')}, listed in {folder / TURNS}")
    for kind, (noun, fate) in _FATES.items():
        if tables.counts[kind]:
            print(f"{counted(tables.counts[kind], noun)} {fate}")
    if dropped:
        extent = f"{counted(len(dropped), 'street')} of {sum(r['metres'] for r in dropped):.0f} m"
        print(f"Dropped {extent}, listed in {folder / DROPPED}:")
    groups = Counter((row["name"] or f"unnamed {row['highway']}", row["reason"]) for row in dropped)
    for (name, reason), count in groups.most_common(_NAMES_SHOWN):
        print(f"  {name}: {counted(count, 'stretch', 'stretches')} {reason}")
    if len(groups) > _NAMES_SHOWN:
        print("  and more")
    flags = " --service-cost" * any(row.get("service_cost") for row in tasks)
    flags += f" --turn-costs u={BANNED}" * (request.turn_costs.u == BANNED)
    flags += " --capacity X" * bool(demand)
    print(f"Next: python -m deap_mcgrp.run {shlex.quote(str(folder))}{flags}")


def _place(text: str) -> Place:
    try:
        return place_of(text)
    except ValueError:
        cause = f"must be like 43.7384,7.4246 with the latitude first, not {text!r}"
        raise argparse.ArgumentTypeError(cause) from None
