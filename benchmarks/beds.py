"""The test beds on which two versions or settings of `plus` are compared, and their scores."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple

import moocore
import numpy as np

from deap_mcgrp import Result
from deap_mcgrp.datasets.catalogue import locate
from deap_mcgrp.datasets.reference import reference_point

from common import SHARED, require


class Case(NamedTuple):
    name: str  # of a public instance, or in TOWNS
    seconds: float
    rules: Mapping[str, Any] = {}


# What `convert` gets, and the capacity.
TOWNS = {
    "Monaco": ("osm/monaco.osm", 6000),
    "Bayreuth": ("osm/north-bayreuth.osm.pbf --service-speed 6", 12_000),
    "Cambridge": (
        "layers/TRANS_Centerlines.geojson --columns oneway=Direction,name=Street "
        "--points layers/cambridge-sites.csv --service-speed 4 --both-sides",
        9000,
    ),
}
_BY_TRUCK = {"turn_costs": "u=banned", "service_cost": True}
_IN_DISTRICTS = {"compact": True, "padding": False}
BEDS = {
    "small": [Case(f"CBMix{number}", 1.5) for number in (1, 12, 14, 22)],
    "middling": [
        *(Case(f"CBMix{number}", 3) for number in (4, 7, 10, 19)),
        Case("DI-NEARP-n442-Q4k", 3),
    ],
    "brief": [Case(f"CBMix{number}", 1) for number in range(1, 24)],
    "long": [Case(f"CBMix{number}", 8) for number in (1, 12, 14, 22)],
    "cities": [Case("Hefei-10", 12), Case("Beijing-10", 20)],
    "turns": [Case("CBMix19-TP", 3), Case("Monaco", 5, {"turn_costs": "left=20,u=banned"})],
    "tips": [Case("Lpr_IF-c-03", 4), Case("Act-IF-b", 4)],
    "towns": [
        Case("Monaco", 5, {"turn_costs": "u=banned"} | _IN_DISTRICTS),
        Case("Bayreuth", 5, _BY_TRUCK | {"max_route_cost": 18_000, "padding": False}),
    ],
    "city-job": [Case("Cambridge", 45, _BY_TRUCK | _IN_DISTRICTS | {"max_route_cost": 27_000})],
}


def source_of(name: str, towns: Path = Path(), convert: Any = None) -> dict[str, Any]:
    """The arguments of `read`. A town is made in that folder, by calling `convert` with words."""
    if name not in TOWNS:
        require([name])
        return {"source": str(locate(name).resolve())}
    words, capacity = TOWNS[name]
    if not (towns / name).exists():
        convert(
            *(SHARED / word if "/" in word else word for word in words.split()),
            "--out",
            towns / name,
        )
    return {"source": str(towns / name), "capacity": capacity}


def points_of(result: Result) -> list[list[float]]:
    return [list(plan.objectives(result.parameters.compact)) for plan in result.plans]


def scored(
    case: Case, fronts: Sequence[Sequence[Sequence[float]]]
) -> Iterator[tuple[float, float]]:
    """Each front's best cost and hypervolume, as shares of those of all the fronts together."""
    pooled = moocore.filter_dominated(np.concatenate(fronts))
    best, worst = pooled.min(axis=0), pooled.max(axis=0)
    corner = worst + 0.1 * (worst - best)
    corner[0] = max(corner[0], 1.1 * best[0])  # or a narrow front would magnify its costs
    corner = reference_point(case.name) or np.maximum(corner, best + 1)
    whole = moocore.hypervolume(pooled, ref=corner)
    for front in fronts:
        yield front[0][0] / best[0], moocore.hypervolume(front, ref=corner) / whole


def changes(runs: Sequence[Sequence[float]], base: Sequence[Sequence[float]]) -> list[str]:
    """For each score: the mean change in percent, and its standard error."""
    paired = (100 * (np.array(runs) - np.array(base))).T
    return [f"{fmean(own):+.2f} ± {stdev(own) / len(own) ** 0.5:.2f}" for own in paired]
