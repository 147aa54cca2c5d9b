"""The columns of a town's tables that are only for the directions."""

from collections.abc import Mapping, Sequence

from deap_mcgrp.formats.instances.edge_list import Edge, street_name
from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.instances.street_columns import listed
from deap_mcgrp.formats.text.sheet import Sheet, folded
from deap_mcgrp.model.town.guidance import FERRY, PATH, ROUNDABOUT, SIDES, STEPS, Guidance

RINGS = ROUNDABOUT, "circular"  # the values of `junction`, as in OpenStreetMap
ON_FOOT = "foot"

_WALKING = ON_FOOT, "onfoot", "walk", "walking"
_KINDS = {"steps": STEPS, "ferry": FERRY, "service": "service road", "track": "track"}
_KINDS |= dict.fromkeys(("footway", "path", "cycleway", "bridleway"), PATH)
_SPELLINGS = {word: side for side in SIDES for word in (side, side[0], f"{side} side")}


def read_guidance(
    streets: Sheet, edges: Sequence[Edge], sites: Sites, point_notes: Mapping[str, str]
) -> Guidance:
    def by_id(cells: Sequence[str]) -> dict[str, str]:
        return {edge.id: cells[edge.row] for edge in edges if cells[edge.row]}

    kinds = map(_kind, streets.texts("junction"), streets.texts("highway"))
    return Guidance(
        notes=by_id(streets.remarks("note")) | dict(point_notes),
        refs=by_id(list(map(street_name, streets.remarks("ref")))),
        kinds=by_id(list(kinds)),
        sides=by_id(_sides(streets)),
        depot_names={str(node): name for node, name in sites.depots.items() if name},
        site_notes={str(node): note for node, note in sites.notes.items()},
        on_foot=_is_walked(streets),
    )


def _kind(junction: str, highway: str) -> str:
    if any(word in RINGS for word in listed(junction.casefold())):
        return ROUNDABOUT
    return "slip road" if highway.endswith("_link") else _KINDS.get(highway, "")


def _is_walked(streets: Sheet) -> bool:
    cells = streets.remarks("mode")
    others = [row for row, cell in enumerate(cells) if cell and folded(cell) not in _WALKING]
    if others and any(folded(cell) in _WALKING for cell in cells):
        cause = f"the mode is {cells[others[0]]!r} here, but foot in other rows"
        streets.warn(others[0], f"{cause}, so the directions will say to drive")
    return any(cells) and not others


def _sides(streets: Sheet) -> list[str]:
    """Another program's column of this name may mean something else, so it is never refused."""
    cells = [cell.casefold().removesuffix("s") for cell in streets.remarks("side")]
    if odd := [row for row, cell in enumerate(cells) if cell and cell not in _SPELLINGS]:
        cell = streets.texts("side")[odd[0]]
        streets.warn(odd[0], f"the side {cell!r} is not left, right or both, so it is NOT USED")
    return [_SPELLINGS.get(cell, "") for cell in cells]
