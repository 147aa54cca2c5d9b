"""instance.json: a run folder's own copy of its instance."""

import hashlib
import json
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.stored_terms import read_terms, render_terms
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.fleet import VehicleType
from deap_mcgrp.model.town.guidance import Guidance
from deap_mcgrp.model.town.streets import Link, Node, Task
from deap_mcgrp.model.town.turns import AS_U_TURN

# What each format adds. An instance is written in the first format that holds all that it has.
_ADDED = {
    **dict.fromkeys(("reverse_costs", "counts_service", "fixed_cost", "turns", "turn_costs"), 2),
    **dict.fromkeys(("tips", "refills", "fleet", "max_route_cost"), 3),
}
# 4 adds lost_share, and turns that count as U-turns. 5 adds guidance, and 6 the clock and matrices.
# 7 adds closures, allowed vehicles, penalties, passes and days.
_NEWEST = 7


def render_instance(instance: Instance) -> str:
    places = [[node, x, y] for node, (x, y) in instance.coordinates.items()]
    atlas = {
        "coordinates": places,
        "is_geographic": instance.is_geographic,
        "names": instance.names,
        "shapes": instance.shapes,
        "credit": instance.credit,
        **({"units": instance.units} if any(instance.units) else {}),
        **({"lost_share": instance.lost_share} if instance.lost_share else {}),
    }
    content = {"name": instance.name, **_problem(instance), **atlas}
    if guidance := {name: one for name, one in instance.guidance._asdict().items() if one}:
        content["guidance"] = guidance
    if (terms := render_terms(instance)) or guidance:
        version = 7 if _has_terms_of_7(instance) else 6 if terms else 5
        return render_stored(content | terms, version=version)
    if instance.lost_share or any(turn.cost == AS_U_TURN for turn in instance.turns):
        return render_stored(content, version=4)
    return render_stored(content, version=max(_ADDED.get(name, 1) for name in content))


def read_stored_instance(path: Path) -> Instance:
    with open_stored(path, _NEWEST) as content:
        try:
            return Instance(
                content["name"],
                content["depot"],
                content["capacity"],
                content["vehicles"],
                tuple(Link(*link) for link in content["links"]),
                tuple(Task(*task) for task in content["tasks"]),
                {node: (x, y) for node, x, y in content["coordinates"]},
                content.get("is_geographic", False),
                content.get("names", {}),
                content.get("shapes", {}),
                content.get("credit", ""),
                units=content.get("units", ()),
                lost_share=content.get("lost_share", 0),
                guidance=Guidance(**content.get("guidance", {})),
                **{name: content[name] for name in _ADDED if name in content},
                **read_terms(content),
            )
        except InputError as error:
            raise InputError.at(path, None, error) from None


def read_depot_and_capacity(path: Path) -> tuple[Node | None, Amount]:
    """Without the depot where each vehicle has a start of its own."""
    with open_stored(path, _NEWEST) as content:
        starts = [VehicleType(*kind).start for kind in content.get("fleet", ())]
        return None if starts and None not in starts else content["depot"], content["capacity"]


def checksum(instance: Instance) -> str:
    """SHA-256 of what a search depends on, so renaming or resaving the file does not change it."""
    content = _problem(instance)
    if instance.turn_costs:  # which makes the angles count
        content["angles"] = list(instance.coordinates.items()), instance.shapes
    if instance.has_clock or instance.duties or instance.matrix or _has_terms_of_7(instance):
        content |= render_terms(instance, is_packed=False)
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _has_terms_of_7(instance: Instance) -> bool:
    has_penalty = instance.penalty is not None or bool(instance.penalties)
    return has_penalty or instance.is_site_dependent or instance.has_passes or bool(instance.days)


def _problem(instance: Instance) -> dict[str, Any]:
    return {
        "depot": instance.depot,
        "capacity": instance.capacity,
        "vehicles": instance.vehicles,
        "links": instance.links,
        "tasks": instance.tasks,
        **{name: value for name in _ADDED if (value := getattr(instance, name))},
        **({"max_route_cost": 0} if instance.max_route_cost == 0 else {}),
    }
