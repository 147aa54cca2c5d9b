"""Keeps a map within the limits as it is read, by cutting a district out of a region."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

from deap_mcgrp.maps.street_map import Closed, MapStreet, StreetMap
from deap_mcgrp.model.errors import InputError, warn_at
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.geometry import METRES_A_DEGREE
from deap_mcgrp.model.town.streets import Place, is_on_earth

Box: TypeAlias = tuple[float, float, float, float]  # west, south, east, north

MARGIN_METRES = 3000


class Focus:
    """A map within the limits is kept whole. Of a larger one, only what is near `places` is."""

    def __init__(self, path: Path, places: Iterable[Place]) -> None:
        self._path, self._places = path, list(places)
        self._box: Box | None = None

    @property
    def is_narrowed(self) -> bool:
        return self._box is not None

    def add(self, town: StreetMap, street: MapStreet, places: Mapping[int, Place]) -> None:
        if self._box is None or any(map(self.holds, places.values())):
            town.streets.append(street)
            town.places.update(places)
            self.keep_within_limits(town)

    def add_closed(self, town: StreetMap, line: Closed) -> None:
        if self._box is None or any(map(self.holds, line.shape)):
            town.closed.append(line)

    def keep_within_limits(self, town: StreetMap) -> None:
        while len(town.streets) > MOST["streets"]:
            self.narrow()
            town.streets = [one for one in town.streets if any(map(self.holds, town.shape(one)))]
            town.closed = [one for one in town.closed if any(map(self.holds, one.shape))]
            town.places = {node: town.places[node] for one in town.streets for node in one.nodes}

    def narrow(self) -> Box:
        """From now on, keep only what is near the places. Raises if that was so already."""
        if self._box is not None or not self._places:
            advice = "a smaller --area" if self._places else "--area, and a polygon around it"
            cause = f"more than the limit of {MOST['streets']} streets"
            raise InputError.at(self._path, None, f"{cause}; choose one district with {advice}")
        xs, ys = zip(*self._places, strict=True)
        across = along = float(MARGIN_METRES)
        if all(map(is_on_earth, self._places)):
            along /= METRES_A_DEGREE
            across = along / max(0.01, math.cos(math.radians(max(map(abs, ys)))))
        self._box = min(xs) - across, min(ys) - along, max(xs) + across, max(ys) + along
        near = f"within {MARGIN_METRES / 1000:g} km of the box around the area and the depot"
        warn_at(self._path, None, f"the map is past the limits, so only streets {near} are kept")
        return self._box

    def holds(self, place: Place) -> bool:
        assert self._box is not None
        west, south, east, north = self._box
        return west <= place[0] <= east and south <= place[1] <= north
