"""instance.json: a run folder's own copy of its instance."""

import hashlib
import json
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Link, Node, Task
from deap_mcgrp.model.units import Amount

# Format 2 adds these. An instance that has none of them is still written as format 1.
_ADDED = ("reverse_costs", "counts_service", "fixed_cost", "turns", "turn_costs")
_NEWEST = 2


def render_instance(instance: Instance) -> str:
    places = [[node, x, y] for node, (x, y) in instance.coordinates.items()]
    atlas = {
        "coordinates": places,
        "is_geographic": instance.is_geographic,
        "names": instance.names,
        "shapes": instance.shapes,
        "credit": instance.credit,
    }
    content = {"name": instance.name, **_problem(instance), **atlas}
    return render_stored(content, version=_NEWEST if content.keys() & _ADDED else 1)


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
                **{name: content[name] for name in _ADDED if name in content},
            )
        except InputError as error:
            raise InputError.at(path, None, error) from None


def read_depot_and_capacity(path: Path) -> tuple[Node, Amount]:
    with open_stored(path, _NEWEST) as content:
        return content["depot"], content["capacity"]


def checksum(instance: Instance) -> str:
    """SHA-256 of what a search depends on, so renaming or resaving the file does not change it."""
    content = _problem(instance)
    if instance.turn_costs:  # which makes the angles count
        content["angles"] = list(instance.coordinates.items()), instance.shapes
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _problem(instance: Instance) -> dict[str, Any]:
    return {
        "depot": instance.depot,
        "capacity": instance.capacity,
        "vehicles": instance.vehicles,
        "links": instance.links,
        "tasks": instance.tasks,
        **{name: value for name in _ADDED if (value := getattr(instance, name))},
    }
