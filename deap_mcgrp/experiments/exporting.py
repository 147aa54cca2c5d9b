"""From a run folder alone to the files that planners and drivers use."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from deap_mcgrp.experiments import run_folder
from deap_mcgrp.experiments.checking import check_plans
from deap_mcgrp.formats.hgs import render_solution
from deap_mcgrp.formats.instance_json import read_stored_instance
from deap_mcgrp.formats.writing import encoded, make_writable, write_file
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.model.instance import is_on_earth
from deap_mcgrp.model.itinerary import Leg, itineraries
from deap_mcgrp.model.network import Network
from deap_mcgrp.model.plan import Plan
from deap_mcgrp.report import gpx
from deap_mcgrp.report.geojson import geojson
from deap_mcgrp.report.html import html_report
from deap_mcgrp.report.route_sheet import route_sheet

REPORT = "report.html"
FORMATS = {
    "csv": "routes.csv",
    "geojson": "routes.geojson",
    "gpx": "route-*.gpx",
    "hgs": "solution.txt",
    "html": REPORT,
}


@dataclass(frozen=True)
class FinishedRun:
    folder: Path
    network: Network
    plans: list[Plan]
    shift: float | None

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Every plan is checked again, so that no damaged one reaches a driver."""
        if not (folder / run_folder.RUN).exists():
            unfinished = (folder / run_folder.CHECKPOINT).exists()
            cause = "unfinished; go on with run --resume" if unfinished else "not a run folder"
            raise InputError.at(folder, None, f"{cause}: there is no {run_folder.RUN}")
        parameters = run_folder.read_parameters(folder)
        instance = read_stored_instance(folder / run_folder.INSTANCE)
        network = Network(instance, parameters.service_cost)
        plans, faults = check_plans(network, folder, parameters)
        if faults:
            raise InputError.at(folder / run_folder.PLANS, None, f"damaged: {faults[0]}")
        return cls(folder, network, plans, parameters.max_route_cost)

    def report(self, shown: int) -> str:
        return html_report(self.network, self.plans, shown, self.shift)

    def export(self, index: int, formats: Collection[str] | None, out: Path) -> list[str]:
        """With no `formats`, it writes all that the instance's coordinates allow."""
        routes = itineraries(self.network, self.plans[index].routes)
        chosen = []
        for name in formats or FORMATS:
            if not (obstacle := self._obstacle(name, routes, asked=bool(formats))):
                chosen.append(name)
            elif formats:
                raise InputError.at(self.folder, None, f"no {name} can be written: {obstacle}")
            else:
                warnings.warn(f"no {name} is written: {obstacle}", InputWarning, stacklevel=2)
        files = dict(self._files(index, routes, chosen))
        make_writable(out)
        for name, text in files.items():
            write_file(out / name, text)
        if "gpx" in chosen:
            _remove_other_tracks(out, files)
        if stale := self._stale_files(index, routes, out, files):
            cause = f"{', '.join(stale)} in it are not of this plan"
            warn_at(out, None, f"{cause}; remove them or export again")
        return list(files)

    def _stale_files(
        self, index: int, routes: list[list[Leg]], out: Path, written: Collection[str]
    ) -> list[str]:
        """What an export in other formats left here, unless it agrees with this one."""
        left = {
            path: name
            for name, pattern in FORMATS.items()
            for path in sorted(out.glob(pattern))
            if path.name not in written
        }
        possible = [name for name in set(left.values()) if not self._obstacle(name, routes, False)]
        fresh = dict(self._files(index, routes, possible))
        return [
            path.name for path in left if path.read_bytes() != encoded(fresh.get(path.name, ""))
        ]

    def _files(
        self, index: int, routes: list[list[Leg]], formats: Collection[str]
    ) -> Iterator[tuple[str, str]]:
        instance, plan = self.network.instance, self.plans[index]
        if "csv" in formats:
            yield FORMATS["csv"], route_sheet(self.network, routes)
        if "geojson" in formats:
            yield FORMATS["geojson"], geojson(instance, plan, routes)
        for number, legs in enumerate(routes if "gpx" in formats else [], 1):
            title = f"{instance.name}, plan {index + 1}, route {number}"
            yield FORMATS["gpx"].replace("*", str(number)), gpx.gpx(instance, legs, title)
        if "hgs" in formats:
            seconds = run_folder.read_seconds(self.folder)
            yield FORMATS["hgs"], render_solution(instance, plan, seconds)
        if "html" in formats:
            yield REPORT, self.report(index)

    def _obstacle(self, name: str, routes: list[list[Leg]], asked: bool) -> str | None:
        instance = self.network.instance
        if name not in ("geojson", "gpx"):
            return None
        for node in (instance.depot, *(leg.end for legs in routes for leg in legs)):
            if node not in instance.coordinates:
                return f"node {node} has no coordinates"
        if name == "geojson" or instance.is_geographic:
            return None
        if not (asked and all(map(is_on_earth, instance.coordinates.values()))):
            return "the coordinates are x and y, not lat and lon"
        warnings.warn("x is taken as longitude, and y as latitude", InputWarning, stacklevel=2)
        return None


def _remove_other_tracks(out: Path, written: Collection[str]) -> None:
    """One left from another plan would send a driver on a round that no longer exists."""
    for path in out.glob(FORMATS["gpx"]):
        if path.name not in written and f'creator="{gpx.CREATOR}"'.encode() in path.read_bytes():
            path.unlink()
