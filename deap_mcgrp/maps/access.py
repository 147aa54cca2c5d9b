"""Who may use a way, and in which direction, by the OpenStreetMap wiki's rules for its tags."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.maps import speeds
from deap_mcgrp.maps.street_map import Way
from deap_mcgrp.model.yes_no import PLAIN_WORDS

Tags: TypeAlias = Mapping[str, str]
_Items: TypeAlias = tuple[tuple[str, str], ...]

# The access keys of each mode. The narrowest comes first, and decides.
MODES = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "truck": ("hgv", "motorcar", "motor_vehicle", "vehicle", "access"),
    "foot": ("foot", "access"),
}
PATHS = ("pedestrian", "footway", "path", "steps", "track", "corridor")
FERRY = "ferry"

_RULING = re.compile(  # how the keys that are read here begin
    "highway|route|ferry|area|service|junction|bridge|tunnel|motorroad|oneway|max|"
    + "|".join({key for keys in MODES.values() for key in keys})
)
_PATHS_IF_ALLOWED = ("cycleway", "bridleway")
_OPEN = {
    *("yes", "designated", "permissive", "official", "public", "discouraged"),
    *("destination", "delivery", "customers", "residents"),  # a crew has business there
}
_CLOSED = {
    *("no", "private", "permit", "military", "emergency", "agricultural", "forestry"),
    *("psv", "bus", "taxi", "use_sidepath", "restricted"),
}
_NO_THOROUGHFARE = ("driveway", "parking_aisle", "emergency_access", "drive-through")
_ONEWAY = {
    **{word: Direction.FORWARD if yes else Direction.BOTH for word, yes in PLAIN_WORDS.items()},
    **dict.fromkeys(("-1", "reverse"), Direction.BACKWARD),
    "alternating": Direction.BOTH,
    "reversible": Direction.CLOSED,  # its direction depends on the hour
}
_PASSABLE = {  # barriers that let a vehicle through, unless their tags say otherwise
    *("no", "entrance", "arch", "sally_port", "cattle_grid", "height_restrictor", "kerb"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"),
    *("toll_booth", "border_control", "checkpoint"),
}
_IMPASSABLE_ON_FOOT = {"fence", "wall", "hedge", "retaining_wall", "city_wall"}
_SIDES = {"forward": Direction.FORWARD, "backward": Direction.BACKWARD}
_MEASURE = re.compile(r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)\s*([a-z]*)")
_FEET = re.compile(r"([0-9]{1,2})\s*'\s*(?:([0-9]{1,2})\s*(?:\"|'')?)?")
_TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.90718, "lt": 1.01605, "lbs": 0.000453592}
_METRES = {"": 1, "m": 1, "ft": 0.3048}


@dataclass(frozen=True)
class Traveller:
    mode: str = "car"
    weight: float | None = None  # tonnes
    height: float | None = None  # metres

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return MODES[self.mode]

    def way(self, tags: Tags) -> tuple[Way, Direction] | None:
        """The way as it is drawn, with the directions that are open. None if neither is."""
        found = self._unnamed_way(tuple(tag for tag in tags.items() if _RULING.match(tag[0])))
        return found and (Way(plain_name(tags.get("name", "")), *found[0][1:]), found[1])

    @cached_property
    def _unnamed_way(self) -> Callable[[_Items], tuple[Way, Direction] | None]:
        """Most of a map's ways differ in no tag that matters."""
        return lru_cache(maxsize=10_000)(lambda items: self._judged(dict(items)))

    def _judged(self, tags: Tags) -> tuple[Way, Direction] | None:
        highway = tags.get("highway", "")
        if not self._takes(highway, tags):
            if tags.get("route") != FERRY or not self._is_carried(tags):
                return None
            highway = FERRY
        direction = self._oneway(tags)
        for side, flag in _SIDES.items():
            if self.allowed(tags, side) is False or not self._fits(tags, side):
                direction &= ~flag
        if direction == Direction.CLOSED:
            return None
        forward, backward = (self._kmh(highway, tags, side) / 3.6 for side in _SIDES)
        is_aloft = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel", "motorroad"))
        has_kerb = not (is_aloft or highway.startswith(("motorway", FERRY)))
        return Way("", highway, direction != Direction.BOTH, forward, backward, has_kerb), direction

    def allowed(self, tags: Tags, side: str = "") -> bool | None:
        """None if no tag says. Of a list of values, one that opens the way is enough."""
        for key in self.keys:
            for value in tags.get(f"{key}:{side}"), tags.get(key):
                words = {word.strip() for word in value.lower().split(";")} if value else set()
                if words & _OPEN or words & _CLOSED:
                    return bool(words & _OPEN)
        return None

    def passes(self, tags: Tags) -> bool:
        """Whether a node with a barrier lets the traveller through."""
        if tags.get("locked") == "yes" or not self._fits(tags, ""):
            return False
        if (is_allowed := self.allowed(tags)) is not None:
            return is_allowed
        if self.mode == "foot":
            return tags["barrier"] not in _IMPASSABLE_ON_FOOT
        return tags["barrier"] in _PASSABLE and tags.get("kerb") != "raised"

    def _takes(self, highway: str, tags: Tags) -> bool:
        if self.mode != "foot":
            is_street = tags.get("area") != "yes" and tags.get("service") not in _NO_THOROUGHFARE
            return highway in speeds.SPEEDS and is_street
        is_for_motors = highway.startswith("motorway") or tags.get("motorroad") == "yes"
        if highway in _PATHS_IF_ALLOWED or (is_for_motors and highway in speeds.SPEEDS):
            return tags.get("foot") in _OPEN
        return highway in speeds.SPEEDS or highway in PATHS

    def _is_carried(self, tags: Tags) -> bool:
        """A ferry takes vehicles only if its tags say so."""
        named = {key: tags[key] for key in self.keys[:-1] if key in tags}
        return self.mode == "foot" or bool(self.allowed(named)) or tags.get(FERRY) in speeds.SPEEDS

    def _oneway(self, tags: Tags) -> Direction:
        keys = [f"oneway:{key}" for key in self.keys[:-1]] + ["oneway"] * (self.mode != "foot")
        for key in keys:
            if (direction := _ONEWAY.get(tags.get(key, "").lower())) is not None:
                return direction
        # A slip road is nearly always one-way, and a wrong guess the other way is the worse one.
        is_ring = tags.get("junction") in ("roundabout", "circular")
        is_implied = is_ring or tags.get("highway", "").startswith("motorway")
        return Direction.FORWARD if is_implied and self.mode != "foot" else Direction.BOTH

    def _fits(self, tags: Tags, side: str) -> bool:
        for size, keys, units in (
            (self.weight, ("maxweight", "maxweightrating"), _TONNES),
            (self.height, ("maxheight", "maxheight:physical"), _METRES),
        ):
            if size and any(size > limit for limit in self._limits(tags, keys, side, units)):
                return False
        return True

    def _limits(
        self, tags: Tags, keys: tuple[str, ...], side: str, units: Mapping[str, float]
    ) -> Iterator[float]:
        for key in keys:
            names = (f"{key}:{self.keys[0]}:{side}", f"{key}:{self.keys[0]}", f"{key}:{side}", key)
            for value in next((tags[name] for name in names if name in tags), "").split(";"):
                if feet := _FEET.fullmatch(value.strip()):
                    yield (int(feet[1]) + int(feet[2] or 0) / 12) * _METRES["ft"]
                elif (found := _MEASURE.fullmatch(value.strip().lower())) and found[2] in units:
                    yield float(found[1].replace(",", ".")) * units[found[2]]

    def _kmh(self, highway: str, tags: Tags, side: str) -> float:
        if highway == FERRY:
            return speeds.FERRY
        if self.mode == "foot":
            return speeds.WALKING
        return speeds.speed_limit(tags, self.keys[0], side) or speeds.SPEEDS[highway]


def plain_name(name: str) -> str:
    """Without line ends and control codes, which would act in a terminal or split a row."""
    return re.sub(r"[\0-\x1f\x7f-\x9f]+", " ", name).strip()
