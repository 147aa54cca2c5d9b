"""A street's shape as GIS programs write it: well-known text, or well-known binary in hex."""

import math
import re
from collections.abc import Sequence
from typing import TypeAlias

from deap_mcgrp.formats.text.sheet import NOTHING
from deap_mcgrp.model.errors import needing
from deap_mcgrp.model.town.streets import Place

Shape: TypeAlias = tuple[Place, ...]

_SRID = re.compile(r"srid\s*=\s*([0-9]{1,9})\s*;\s*", re.I)
_LINES = re.compile(r"(multi)?linestring\s*(?:zm|z|m)?\s*(?:empty|\((.*)\))", re.I | re.S)
_EMPTY = re.compile(r"geometrycollection\s*(?:zm|z|m)?\s*empty", re.I)
_PART = re.compile(r"\(([^()]*)\)")
_BINARY = re.compile(r"(?:\\x)?(0[01](?:[0-9a-f]{2}){8,})", re.I)


def as_text(text: str) -> tuple[str, int | None]:
    """Plain WKT, and the code of its CRS if it states one."""
    if binary := _BINARY.fullmatch(text):
        return _from_binary(binary[1])
    if stated := _SRID.match(text):
        return text[stated.end() :], int(stated[1]) or None
    return text, None


def parse_parts(text: str) -> tuple[list[Shape], int | None]:
    """Its lines, without heights and measures, and the code of its CRS if it states one."""
    text, code = as_text(written := text)
    if text.casefold() in NOTHING or _EMPTY.fullmatch(text):
        return [], code
    try:
        if not (found := _LINES.fullmatch(text)):
            raise ValueError
        if (body := found[2]) is None:
            return [], code
        if found[1] and _PART.sub("", body).upper().replace("EMPTY", "").strip(", \t\n") == "":
            return list(map(_line, _PART.findall(body))), code
        return [_line(body)], code
    except ValueError:
        cause = f"geometry must be like 'LINESTRING (0 0, 3 4)', not {written[:40]!r}"
        raise ValueError(cause) from None


def parse_line(text: str) -> Shape:
    """Several parts are joined in their order, each turned to go on from the one before."""
    parts = parse_parts(text)[0]
    line = list(parts[0]) if parts else []
    if len(parts) > 1 and _gap(line[0], parts[1]) < _gap(line[-1], parts[1]):
        line.reverse()
    for part in parts[1:]:
        onward = (
            part[::-1] if math.dist(line[-1], part[-1]) < math.dist(line[-1], part[0]) else part
        )
        line += onward[onward[0] == line[-1] :]
    return tuple(line)


def render_line(line: Sequence[Place]) -> str:
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})"


def _line(body: str) -> Shape:
    points = (tuple(map(float, point.split())) for point in body.split(","))
    line = tuple((x, y) for x, y, *_ in points)
    if len(line) < 2 or not all(math.isfinite(x + y) for x, y in line):
        raise ValueError
    return line


def _gap(place: Place, part: Shape) -> float:
    return min(math.dist(place, part[0]), math.dist(place, part[-1]))


def _from_binary(digits: str) -> tuple[str, int | None]:
    with needing("a geometry in hex", "maps"):
        import shapely
    try:
        shape = shapely.from_wkb(digits, on_invalid="ignore")
    except NotImplementedError:  # a curve
        shape = None
    if shape is None:
        return digits, None
    return shapely.to_wkt(shape, -1, output_dimension=2), int(shapely.get_srid(shape)) or None
