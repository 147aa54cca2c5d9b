"""converted.json: the tables as `convert` made them, which shows later what a planner has typed."""

from collections.abc import Collection, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.town_tables import DROPPED
from deap_mcgrp.maps.updating.cells import Town

RECORD = "converted.json"


class Conversion(NamedTuple):
    town: Town
    flags: dict[str, str]
    retired: list[str]  # the ids of what is gone, which nothing else may get


def flags_of(request: Request) -> dict[str, str]:
    """Those that were given. Of files it says only that, since they may have new names."""
    given, usual = (one._asdict() | asdict(one.traveller) for one in (request, Request()))
    given |= {name: bool(given[name]) for name in ("points", "area", "fleet")}
    return {
        f"--{name.replace('_', '-')}": str(value)
        for name, value in given.items()
        if name not in ("traveller", "depot", "encoding")
        and value != usual[name]
        and (value or usual[name])
    }


def render_record(files: Mapping[str, str], request: Request, retired: Collection[str] = ()) -> str:
    tables = {name: text.split("\n") for name, text in files.items() if name != DROPPED}
    return render_stored(
        {"flags": flags_of(request), "retired": sorted(retired), "tables": tables}, 0
    )


def read_record(folder: Path) -> Conversion | None:
    """None for a town of a version that kept none."""
    if not (path := folder / RECORD).exists():
        return None
    with open_stored(path) as content:
        files = {name: "\n".join(lines) for name, lines in content["tables"].items()}
        if "streets.csv" not in files:
            raise KeyError("streets.csv")
        return Conversion(
            Town.of_texts(path, files), dict(content["flags"]), list(map(str, content["retired"]))
        )
