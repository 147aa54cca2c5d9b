"""What drivers are told beside the names of streets. No plan depends on it."""

from collections.abc import Mapping
from typing import NamedTuple

from deap_mcgrp.model.town.angles import LEFT, RIGHT

BOTH = "both"
SIDES = LEFT, RIGHT, BOTH
ROUNDABOUT, PATH, STEPS, FERRY = "roundabout", "path", "steps", "ferry"


class Guidance(NamedTuple):
    """What directions say beside the names. No plan depends on it."""

    notes: Mapping[str, str] = {}
    """For the crew, by the id of a link or a task."""
    refs: Mapping[str, str] = {}
    """Road numbers such as "B 85", by link id. A link without a name goes by its number."""
    kinds: Mapping[str, str] = {}
    """What a link is, by id, if no ordinary road: "roundabout", or a noun such as "path"."""
    sides: Mapping[str, str] = {}
    """Which side to serve, by link id: "left", "right" or "both", seen from its start."""
    depot_names: Mapping[str, str] = {}
    """By node, written as text."""
    site_notes: Mapping[str, str] = {}
    """For the crew at a depot, tip or refill, by node, written as text."""
    on_foot: bool = False
    """Whether the routes are walked."""
