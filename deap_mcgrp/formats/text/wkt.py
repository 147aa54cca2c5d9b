"""A street's shape as well-known text, as QGIS and GeoPandas write it."""

import math
import re
from collections.abc import Sequence

from deap_mcgrp.model.streets import Place

_LINE = re.compile(r"(?:multi)?linestring\s*(?:z\s*)?\(\(?([^()]*)\)\)?", re.I)


def parse_line(text: str) -> tuple[Place, ...]:
    found = _LINE.fullmatch(text)
    try:
        points = (
            [tuple(map(float, point.split())) for point in found[1].split(",")] if found else []
        )
        line = tuple((x, y) for x, y, *_ in points)
    except ValueError:
        line = ()
    if len(line) < 2 or not all(math.isfinite(x + y) for x, y in line):
        raise ValueError(f"geometry must be like 'LINESTRING (0 0, 3 4)', not {text[:40]!r}")
    return line


def render_line(line: Sequence[Place]) -> str:
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})"
