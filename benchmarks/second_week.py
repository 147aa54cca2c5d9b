"""Closes a street and adds one, converts again, and counts by geometry who changes crews."""

import argparse
import gzip
import json
import random
import shutil
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import pandas as pd

from common import RUN, SHARED, command, print_table

_RULES = "--service-cost --turn-costs u=banned --no-padding --quiet"
# The map, what `convert` gets, and what `run` gets.
TOWNS = {
    "North Bayreuth": (
        SHARED / "osm/north-bayreuth.osm.gz",
        ["--service-speed", 6],
        f"{_RULES} --capacity 12000 --max-route-cost 18000",
    ),
    "Cambridge": (
        SHARED / "layers/TRANS_Centerlines.geojson",
        [
            *("--columns", "oneway=Direction,name=Street", "--service-speed", 4, "--both-sides"),
            *("--points", SHARED / "layers/cambridge-sites.csv"),
        ],
        f"{_RULES} --capacity 9000 --max-route-cost 27000",
    ),
}
_NEW_STREET = 0.0003  # degrees to the north-west
Segment = tuple[str, ...]  # two places, as the table of streets spells them


def changed_map(source: Path, folder: Path, rng: random.Random) -> Path:
    """The new street is a dead end from the middle of another, which is so cut in two."""
    root = ElementTree.fromstring(gzip.decompress(source.read_bytes()))
    ways = root.findall("way/tag[@v='residential']/..")
    closed, host = rng.sample([way for way in ways if len(way.findall("nd")) > 4], 2)
    root.remove(closed)
    corner = root.find(f"node[@id='{host.findall('nd')[2].attrib['ref']}']")
    assert corner is not None
    lat, lon = float(corner.attrib["lat"]) + _NEW_STREET, float(corner.attrib["lon"]) - _NEW_STREET
    root.insert(
        list(root).index(corner),
        ElementTree.Element("node", id="1", lat=f"{lat:.7f}", lon=f"{lon:.7f}"),
    )
    ends = f'<nd ref="{corner.attrib["id"]}"/><nd ref="1"/>'
    way = ElementTree.fromstring(f'<way id="1">{ends}<tag k="highway" v="residential"/></way>')
    root.insert(list(root).index(host), way)
    ElementTree.ElementTree(root).write(path := folder / "changed.osm", encoding="utf-8")
    return path


def changed_layer(source: Path, folder: Path, rng: random.Random) -> Path:
    layer = json.loads(source.read_text("utf-8"))
    lines = layer["features"]
    minor = (one for one in lines if not one["properties"].get("MajorRoad"))
    closed, host = rng.sample([one for one in minor if len(one["geometry"]["coordinates"]) > 4], 2)
    x, y, *_ = host["geometry"]["coordinates"][2]
    shape = {"type": "LineString", "coordinates": [[x, y], [x - _NEW_STREET, y + _NEW_STREET]]}
    facts = {"ID": "Made_Up_St_1", "Street": "Made Up St", "Direction": 0}
    lines.remove(closed)
    lines.insert(0, {"type": "Feature", "properties": facts, "geometry": shape})
    (path := folder / "changed.geojson").write_text(json.dumps(layer), "utf-8")
    return path


def served(town: Path, export: Path) -> Iterator[tuple[str, str, int, list[Segment]]]:
    """Each task's id, nodes, route and segments. Those of a kerb or a one-way have a direction."""
    streets = pd.read_csv(town / "streets.csv", dtype=str).set_index("id")
    for row in pd.read_csv(export / "routes.csv").query("action == 'serve'").itertuples():
        street = streets.loc[row.id]
        pairs = pairwise(street.geometry.removeprefix("LINESTRING (").rstrip(")").split(", "))
        parts = [pair if street.oneway == "yes" else tuple(sorted(pair)) for pair in pairs]
        yield row.id, f"{street['from']} {street['to']}", row.route, parts


def counts(before: tuple[Path, Path], after: tuple[Path, Path]) -> tuple[int, int, int, int]:
    """All tasks, those with another id or nodes, the new ones, and those that change crews."""
    old = list(served(*before))
    labels = defaultdict(set)  # a layer may have a line twice
    for key, ends, _, parts in old:
        labels[tuple(parts)].add((key, ends))
    crews = {(part, route) for *_, route, parts in old for part in parts}
    known = {part for *_, parts in old for part in parts}
    tasks = list(served(*after))
    shifted = sum(
        (key, ends) not in labels.get(tuple(parts), {(key, ends)}) for key, ends, _, parts in tasks
    )
    kept = [(route, parts) for *_, route, parts in tasks if not known.isdisjoint(parts)]
    # Strictly: it changes crews if any part of it does.
    changed = sum(
        any(p in known and (p, route) not in crews for p in parts) for route, parts in kept
    )
    return len(tasks), shifted, len(tasks) - len(kept), changed


def second_week(name: str, folder: Path, seed: int, seconds: float) -> Iterator[list[object]]:
    source, flags, rules = TOWNS[name]

    def planned(town: Path, label: str, *more: object) -> Path:
        run, export = folder / f"run-{label}", folder / label
        command(
            *RUN,
            town,
            *rules.split(),
            "--time-limit",
            seconds,
            "--seed",
            seed,
            "--out",
            run,
            *more,
        )
        command("export", run, "--format", "csv,geojson", "--out", export)
        return export

    command("convert", source, *flags, "--out", old := folder / "old")
    today = planned(old, "today")
    change = changed_layer if source.suffix == ".geojson" else changed_map
    changed = change(source, folder, random.Random(seed))
    command("convert", changed, *flags, "--out", fresh := folder / "fresh")
    command("convert", changed, *flags, "--update", old, "--out", updated := folder / "updated")
    alone = shutil.copy(today / "routes.csv", folder / "alone.csv")
    cases = {
        "afresh, from the export": (fresh, today),
        "afresh, from `routes.csv` alone": (fresh, alone),
        "`--update`, from `routes.csv` alone": (updated, alone),
    }
    for at, (label, (town, start)) in enumerate(cases.items()):
        export = planned(town, f"week-{at}", "--start", start, "--max-changes", "2%")
        tasks, shifted, new, moved = counts((old, today), (town, export))
        stated = len(pd.read_csv(export / "changes.csv"))
        yield [
            name,
            label,
            f"{tasks:,}",
            f"{shifted:,}",
            new,
            stated,
            f"{moved} ({moved / tasks:.2%})",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("towns", nargs="*", default=list(TOWNS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=15, help="of each run")
    arguments = parser.parse_args()
    rows: list[list[object]] = []
    for name in arguments.towns:
        with TemporaryDirectory() as folder:
            rows += second_week(name, Path(folder), arguments.seed, arguments.time_limit)
    columns = "Town", "Converted", "Tasks", "Renumbered", "New", "In `changes.csv`", "By geometry"
    print_table(columns, rows)


if __name__ == "__main__":
    main()
