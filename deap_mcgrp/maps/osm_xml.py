"""Cuts an OpenStreetMap XML file down to the streets that a vehicle may drive.

OSMnx filters only what it downloads, fails on ways that a map's border cuts, and knows only some of
the ways to say one-way. So it is handed a file in which all that is settled.
"""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring, tostring

from deap_mcgrp.formats.text.decoding import read_text, warn_of_guess
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.streets import is_on_earth

# The drivable classes, with km/h for a street that has no maxspeed.
SPEEDS = {
    "motorway": 90,
    "motorway_link": 50,
    "trunk": 70,
    "trunk_link": 40,
    "primary": 50,
    "primary_link": 40,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "living_street": 10,
    "service": 15,
}
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the narrowest decides
_CLOSED = ("no", "private", "agricultural", "forestry", "emergency")
_NO_THOROUGHFARE = ("driveway", "parking_aisle", "emergency_access", "drive-through")
_ONEWAY = {"yes": "yes", "true": "yes", "1": "yes", "-1": "-1", "reverse": "-1"}
_TWO_WAY = ("no", "false", "0", "alternating")


def drivable_map(path: Path, encoding: str | None = None) -> bytes:
    root = _parse(path, encoding)
    nodes = {node.get("id"): node for node in _live(root, "node")}
    ways: list[Element] = []
    used: dict[str, Element] = {}
    for way in _live(root, "way"):
        tags = {tag.get("k", ""): tag.get("v", "").strip() for tag in way.iter("tag")}
        if not _is_drivable(tags):
            continue
        refs = (step.get("ref", "") for step in way.iter("nd"))
        for is_inside, group in groupby(refs, nodes.__contains__):
            if is_inside and len(set(stretch := list(group))) > 1:
                ways.append(_way(len(ways) + 1, stretch, tags))
                used |= {ref: nodes[ref] for ref in stretch}
    if not ways:
        raise InputError.at(path, None, "the map has no drivable streets")
    cut = Element("osm", version="0.6")
    cut.extend([*(_node(path, node) for node in used.values()), *ways])
    text: bytes = tostring(cut, encoding="utf-8")
    return text


def _parse(path: Path, encoding: str | None) -> Element:
    if path.suffix.lower() == ".pbf":
        raise InputError.at(path, None, "PBF is not read; make XML of it with `osmium cat`")
    text = read_text(path, encoding)
    warn_of_guess(path, text)
    if "<!ENTITY" in text:
        raise InputError.at(path, None, "not an OpenStreetMap file: it defines entities")
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        line = error.position[0] + text[: len(text) - len(text.lstrip())].count("\n")
        raise InputError.at(path, line, f"not XML: {str(error).partition(':')[0]}") from None
    if root.tag != "osm":
        raise InputError.at(path, None, f"not an OpenStreetMap file: it starts with <{root.tag}>")
    return root


def _live(root: Element, kind: str) -> Iterator[Element]:
    """Editors keep what was deleted in the file."""
    return (
        e for e in root.iter(kind) if e.get("action") != "delete" and e.get("visible") != "false"
    )


def _is_drivable(tags: dict[str, str]) -> bool:
    access = next((tags[key] for key in _ACCESS_KEYS if key in tags), "yes")
    return (
        tags.get("highway") in SPEEDS
        and access not in _CLOSED
        and tags.get("area") != "yes"
        and tags.get("service") not in _NO_THOROUGHFARE
        and tags.get("oneway") != "reversible"  # its direction depends on the hour
    )


def _direction(tags: dict[str, str]) -> str:
    stated = tags.get("oneway", "").lower()
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    return _ONEWAY.get(stated, "yes" if implied and stated not in _TWO_WAY else "no")


def _way(number: int, refs: list[str], tags: dict[str, str]) -> Element:
    way = Element("way", id=str(number))
    for ref in refs:
        SubElement(way, "nd", ref=ref)
    kept = {key: tags[key] for key in ("highway", "name", "maxspeed") if key in tags}
    for key, value in (kept | {"oneway": _direction(tags)}).items():
        SubElement(way, "tag", k=key, v=value)
    return way


def _node(path: Path, node: Element) -> Element:
    name, lat, lon = (node.get(key, "") for key in ("id", "lat", "lon"))
    try:
        if is_on_earth((float(lon), float(lat))):
            return Element("node", id=str(int(name)), lat=lat, lon=lon)
    except ValueError:
        pass
    raise InputError.at(path, None, f"node {name!r} lacks a whole id, or a lat and lon on Earth")
