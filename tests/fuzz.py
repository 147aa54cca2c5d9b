"""Fuzzes one parser with atheris: python tests/fuzz.py TARGET [libFuzzer's flags].

Any exception but InputError is a finding, and so is an input that takes over ten seconds.
"""

import os
import random
import re
import shutil
import sys
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["deap_mcgrp"]):
    from deap_mcgrp import InputError, read
    from deap_mcgrp.evolution.encoding import Encoding
    from deap_mcgrp.experiments.sweeps import spec
    from deap_mcgrp.experiments.sweeps.sweep import read_sweep
    from deap_mcgrp.experiments.tuning.spec import read_tuning
    from deap_mcgrp.formats.instances.instance_json import read_stored_instance, render_instance
    from deap_mcgrp.formats.results.plans_json import read_plans
    from deap_mcgrp.formats.results.vrplib_solution import read_solution
    from deap_mcgrp.formats.text.table import read_stored_table
    from deap_mcgrp.maps.access import Traveller
    from deap_mcgrp.maps.converting import convert
    from deap_mcgrp.maps.request import Request
    from deap_mcgrp.model.distances.network import Network
    from deap_mcgrp.model.plans.rules import Rules
    from deap_mcgrp.solving import checking
    from deap_mcgrp.solving.config import read_config
    from deap_mcgrp.solving.start_sources import read_source

from support import (
    CARPLIB,
    CASES,
    DAY,
    DISTRICT,
    FIXTURES,
    KIM,
    NEARP,
    NODES,
    OSM,
    ROOT,
    ROUND,
    SOLOMON,
    SOLUTION,
    STREETS,
    VRPLIB,
    WEEK,
    town_of,
    written,
)

SHAPED = 'from;to;cost;demand;geometry\nYard;b;1,5;1.234,5;"LINESTRING (0 0, 1 1)"\n'
OVERPASS = """{"elements": [{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "road"},
"geometry": [{"lat": 0, "lon": 0}, null]}, {"type": "node", "id": 2, "lat": 0.001, "lon": 0}]}"""
TAGGED = OSM.replace(
    '<tag k="name"',
    """<tag k="maxweight" v="9 t"/>
<tag k="maxheight" v="11'6"/><tag k="maxspeed" v="walk"/>
<tag k="hgv:forward" v="no;yes"/><tag k="route" v="ferry"/><tag k="duration" v="1:05"/>
<tag k="x\"""",
)
LAYER = """id,wkt,fclass,oneway,maxspeed,demand,cost,reverse_cost
a,"SRID=4326;MULTILINESTRING ((0 0, 0.001 0), (0.001 0, 0.002 0))",road,B,30,2,1,2
b,"LINESTRING Z (0.0005 0.00001 1, 0.0005 0.001 1, 0 0 1)",service,T,0,1,1,1
"""
SITES = "node,depot,tip,refill,stop_cost,name\nYard,yes,,,,a\nMill,yes,yes,no,2.5,b\n"
FLEET = "name,count,capacity,start,end,max_route_cost,fixed_cost\nv,2,3,a,anywhere,9,1\nw,,,,b,,\n"
WEEKLY = """id,from,to,cost,demand,vehicles,closed_to,penalty,frequency,days
bridge,D,A,2,0,,large,,,
ring,D,A,10,0,,,,,
market,A,B,3,14,large;small,,,2,1 3; Tue Thursday
lane,A,C,1,1,small,,9.5,daily,Mon-Thu
"""
STORED = ("plans.json", "instance.json", "front.csv")  # a checkpoint's checksum bars any change
TOKEN = re.compile(rb'"[^"\n]*"|[\w.+-]+')
ODD_TOKENS = [
    *("0", "-1", "-0", "1.234", "1,234", "1e308", "1e-320", "nan", "inf", "9" * 16, "9" * 400),
    *("", "null", "true", "yes", "Total", "1979-05-27", "[]", "{}", "[[1]]"),
    *("²", "٣", "İ", '""', r'"\ud800"', r'"\u0000"'),
]
OPTIONS = ["-timeout=10", "-max_len=4000", "-len_control=0"]


def mutated(data, most, seed):
    """Changing whole values and lines gets past the syntax, which changing bytes seldom does."""
    rng, tokens = random.Random(seed), list(TOKEN.finditer(data))
    if not tokens or rng.random() < 0.5:
        return atheris.Mutate(data, most)
    if rng.random() < 0.2:
        lines = data.split(b"\n")
        lines[rng.randrange(len(lines))] = rng.choice([b"", rng.choice(lines)])
        return b"\n".join(lines)[:most]
    old = rng.choice(tokens)
    new = rng.choice([rng.choice(tokens)[0], rng.choice(ODD_TOKENS).encode()])
    return (data[: old.start()] + new + data[old.end() :])[:most]


@cache
def square():
    return read("square.dat")


def instance(path, **options):
    render_instance(found := read(path, **options))
    return Network(found).lone_trips


def day(table, path):
    return instance(town_of("day", **DAY | {table: path.read_bytes()}))


def week(path):
    fleet = "name,count,capacity\nlarge,2,10\nsmall,1,2\n"
    folder = town_of("week", streets=path.read_bytes(), fleet=fleet)
    return instance(folder, depot="D", days="Mon,Tue,Wed,Thu", split_heavy=True)


@cache
def square_week():
    return read("square.dat", days="Mon,Tue")


def toml(path):
    for reader in (read_config, read_sweep, read_tuning):
        with suppress(InputError):
            reader(path)


def stored(path):
    with suppress(InputError):
        Network(read_stored_instance(path))
    with suppress(InputError):
        read_stored_table(path, ("cost", "balance"))
    list(map(Encoding.of(square(), Rules()).auditor.of_claim, read_plans(path)))


def town(path):
    """Each map is converted in one of three ways, and what is written must be read."""
    request = [
        Request(),
        Request((0, 0), cost="time", both_sides=True, traveller=Traveller("truck", 9, 3)),
        Request(service_speed=5, cost="time", snap=30, traveller=Traveller("foot")),
    ][path.stat().st_size % 3]
    shutil.rmtree("town", ignore_errors=True)  # or the last map's turns would be read
    Path("town").mkdir()
    for name, text in convert(path, request).files().items():
        written(text, f"town/{name}")
    try:
        read("town", capacity=10**13)
    except InputError as error:
        if not re.search("too large|over the capacity", str(error)):
            raise AssertionError(error) from None


def cases(*patterns):
    return [path.read_text() for pattern in patterns for path in sorted(CASES.glob(pattern))]


TARGETS = {
    "nearp": (instance, [NEARP, NEARP + "XY1\t0.5\t2\n"]),
    "carplib": (instance, [CARPLIB, DISTRICT, *cases("carp-*")]),
    "rounds": (instance, [ROUND]),
    "streets": (lambda path: instance(path, depot="Yard", capacity=4), [STREETS, SHAPED]),
    "nodes": (
        lambda path: instance("streets.csv", depot="Yard", capacity=4, nodes=path),
        [NODES, SITES],
    ),
    "fleet": (lambda path: instance("ring.csv", depot="D", capacity=4, fleet=path), [FLEET]),
    "turns": (
        lambda path: instance("ring.csv", depot="D", capacity=4, turns=path),
        ["from,via,to,cost,streets\nD,a,b,2,\na,b,a,banned,\nb,a,b,allowed,\nD,a,D,1.5,1>2>3\n"],
    ),
    "vrplib": (instance, [VRPLIB, SOLOMON, KIM]),
    "vrplib-solution": (
        lambda path: read_solution(path, read(written(VRPLIB, "three.vrp"))),
        ["Route #1: 2 1\nRoute #2: 3\nCost 14.8\n"],
    ),
    "matrix": (
        lambda path: instance(town_of("ways", matrix=path.read_bytes()), depot="D", capacity=4),
        ["node (min),D,a,b\nD,0,1,2.5\na,1,0,\nb,2,1,0\n", ";D;a\nD;0;1,5\na;0:01;0\n"],
    ),
    "windows": (lambda path: day("streets", path), [DAY["streets"]]),
    "duties": (lambda path: day("fleet", path), [DAY["fleet"]]),
    "pvrpif": (instance, [WEEK]),
    "patterns": (week, [WEEKLY]),
    "calendar": (
        lambda path: checking.check_routes(square_week(), Rules(), read_source(path)),
        ["route,id,day,locked\nA,E1,Mon,yes\nA,A1,2,order\nB,N3,tuesday,\n", "id,days\nE1,Mon\n"],
    ),
    "mcgrp-tp": (instance, cases("turn-costs.dat")),
    "sheets": (
        lambda path: checking.check_routes(square(), Rules(), read_source(path)),
        [
            "route,action,id,from,to\n1,serve,E1,1,2\n1,drive,E1,2,1\n",
            "route,step,id,vehicle\n1,2,E1,\n2,1,A1,\n,3,N3,\n",
        ],
    ),
    "points": (
        lambda path: convert(CASES / "square.osm", Request(points=[path])),
        ["name,lat,lon,demand\nbin,0.001,0,2\nbank,0,0.001,1\nTotal,,,3\n"],
    ),
    "toml": (toml, [path.read_text() for path in ROOT.glob("examples/*.toml")] + ["seed = 1\n"]),
    "solution": (
        lambda path: checking.check_solution(square(), Rules(), path),
        [SOLUTION],
    ),
    "stored": (stored, [(FIXTURES / "run" / name).read_text() for name in STORED]),
    "osm": (town, [OSM, OVERPASS, *cases("[bdfos]*.osm"), TAGGED]),
    "layers": (town, [LAYER, *cases("lines-wkt.csv")]),
    "edges": (
        lambda path: instance(path, depot="D", capacity=9, drop_unreachable=True),
        [re.sub(r"(?m)(^|,)1,(?=[23],)", r"\1D,", text) for text in cases("*.csv")],
    ),
}


def main():
    _, name, *flags = sys.argv
    target, samples = TARGETS[name]
    findings = ROOT / "build" / "fuzz"
    findings.mkdir(parents=True, exist_ok=True)
    os.chdir(tempfile.mkdtemp())
    written(NEARP, "square.dat")
    written(STREETS, "streets.csv")
    written("id,from,to,cost,demand\n1,D,a,1,1\n2,a,b,1,1\n3,b,D,1,1\n", "ring.csv")
    # A made-up spec must not walk the disk, or spend its time on a large grid.
    spec._sources, spec.load = lambda *_: [""], lambda *_: square().instance
    spec.locate, spec.load_code = Path, lambda *_: None  # nor import what it names
    spec.MOST["runs"] = 200
    Path("corpus").mkdir()
    for number, sample in enumerate(samples):
        written(sample, f"corpus/{number}")
    warnings.simplefilter("ignore")

    def test(data):
        with suppress(InputError):
            target(written(data, "case"))

    options = [*OPTIONS, f"-artifact_prefix={findings}/{name}-"]
    atheris.Setup([sys.argv[0], *options, *flags, "corpus"], test, custom_mutator=mutated)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
