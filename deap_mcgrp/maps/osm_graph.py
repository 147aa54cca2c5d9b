"""A map's streets as a graph, through OSMnx. Nothing here downloads."""

import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from deap_mcgrp.maps.osm_xml import SPEEDS, drivable_map
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.streets import Place

_LEAST_KMH = 5


class Street(NamedTuple):
    start: int
    end: int
    metres: float
    seconds: float
    oneway: bool
    name: str
    highway: str
    shape: tuple[Place, ...]


class StreetMap:
    """It has a node for every bend, so that a place is matched closely."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        try:
            import networkx
            import osmnx
        except ImportError:
            raise InputError(
                "convert needs OSMnx: install this package with its [maps] extra"
            ) from None
        self._nx, self._ox = networkx, osmnx
        with tempfile.TemporaryDirectory() as folder:
            cut = Path(folder, "drivable.osm")
            cut.write_bytes(drivable_map(path, encoding))
            graph = osmnx.graph_from_xml(cut, simplify=False, retain_all=True)
        self._graph: Any = osmnx.add_edge_speeds(graph, hwy_speeds=dict(SPEEDS))
        for *_, edge in self._graph.edges(data=True):
            edge["travel_time"] = 3.6 * edge["length"] / max(_LEAST_KMH, edge["speed_kph"])
        self.places: dict[int, Place] = {
            node: (data["x"], data["y"]) for node, data in self._graph.nodes(data=True)
        }

    def districts(self) -> list[list[int]]:
        """The sets of nodes that can all reach each other, largest first."""
        parts = map(sorted, self._nx.strongly_connected_components(self._graph))
        return sorted(
            (part for part in parts if len(part) > 1), key=lambda part: (-len(part), part)
        )

    def reached_from(self, node: int) -> set[int]:
        return {node, *self._nx.descendants(self._graph, node)}

    def nearest(self, places: list[Place], nodes: list[int]) -> list[tuple[int, float]]:
        """For each place, the nearest of these nodes and the metres to it."""
        lons, lats = np.array([self.places[node] for node in nodes]).T
        found = []
        for lon, lat in places:
            metres = np.asarray(self._ox.distance.great_circle(lat, lon, lats, lons))
            found.append((nodes[metres.argmin()], float(metres.min())))
        return found

    def streets(self, stops: Collection[int]) -> Iterator[Street]:
        """From junction to junction, and cut at the `stops`. A two-way street comes once."""
        self._nx.set_node_attributes(self._graph, dict.fromkeys(stops, True), "is_stop")
        simple = self._ox.simplify_graph(
            self._graph,
            node_attrs_include=["is_stop"],
            edge_attrs_differ=["name", "highway", "oneway"],
            remove_rings=False,
        )
        seen = set()
        for start, end, edge in sorted(simple.edges(data=True), key=lambda edge: edge[:2]):
            ends = self.places[start], self.places[end]
            shape = tuple(edge["geometry"].coords) if "geometry" in edge else ends
            if (start, end, shape, edge["oneway"]) not in seen:
                seen.add((start, end, shape, edge["oneway"]))
                if not edge["oneway"]:
                    seen.add((end, start, shape[::-1], False))
                figures = edge["length"], edge["travel_time"], edge["oneway"]
                yield Street(start, end, *figures, edge.get("name", ""), edge["highway"], shape)
