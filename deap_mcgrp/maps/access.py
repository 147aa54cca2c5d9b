"""Who may use a way, and in which direction, by the OpenStreetMap wiki's rules for its tags."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.guidance import RINGS
from deap_mcgrp.formats.instances.street_classes import PATHS, ROADS
from deap_mcgrp.maps import speeds
from deap_mcgrp.maps.conditions import CONDITIONAL, PURPOSES, Circumstances
from deap_mcgrp.maps.sizes import METRES, TONNES, size_of
from deap_mcgrp.maps.street_map import Road
from deap_mcgrp.model.amounts.yes_no import PLAIN_WORDS

Tags: TypeAlias = Mapping[str, str]
_Items: TypeAlias = tuple[tuple[str, str], ...]

# The access keys of each mode. The narrowest comes first, and decides.
MODES = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "truck": ("hgv", "motorcar", "motor_vehicle", "vehicle", "access"),
    "foot": ("foot", "access"),
}
ACCESS_KEYS = tuple(dict.fromkeys(key for keys in MODES.values() for key in keys))
FERRY = "ferry"
HEAVIEST_CAR = 3.5  # tonnes
BY_CLASS = "closed by its class"
TIMED, UNSIZED = "timed", "unsized"  # rules of an open way that could not be applied
OPEN = (
    *("yes", "designated", "permissive", "official", "public", "discouraged"),
    *(*PURPOSES, "customers", "residents"),  # a crew has business there
)
CLOSED = (
    *("no", "private", "permit", "military", "emergency", "agricultural", "forestry"),
    *("psv", "bus", "taxi", "use_sidepath", "restricted"),
)
LIMITS = {"weight": ("maxweight", "maxweightrating"), "height": ("maxheight", "maxheight:physical")}
RULING = re.compile(  # how the keys that are read here begin
    "highway|route|ferry|area|service|junction|bridge|tunnel|motorroad|oneway|max|construction|"
    + "|".join(ACCESS_KEYS)
)

_PATHS_IF_ALLOWED = ("cycleway", "bridleway")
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
_BESIDE_THE_ROAD = ("highway", "crossing", "railway", "amenity")  # a node's access is theirs
_SIDES = {"forward": Direction.FORWARD, "backward": Direction.BACKWARD}


class Ruling(NamedTuple):
    road: Road  # as it is drawn
    direction: Direction
    cause: str = ""  # of being closed
    unapplied: tuple[str, ...] = ()


@dataclass(frozen=True)
class Traveller:
    mode: str = "car"
    weight: float | None = None  # tonnes
    height: float | None = None  # metres
    opened: tuple[str, ...] = ()  # access values that do not close a way to us

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return MODES[self.mode]

    @cached_property
    def circumstances(self) -> Circumstances:
        light, heavy = (0, HEAVIEST_CAR), (math.nextafter(HEAVIEST_CAR, math.inf), math.inf)
        weight = (self.weight,) * 2 if self.weight else heavy if self.mode == "truck" else light
        height = (self.height,) * 2 if self.height else (0, math.inf)
        return Circumstances(weight, height, (*PURPOSES, *self.opened), CLOSED)

    def judge(self, tags: Tags) -> Ruling:
        found = self._unnamed(tuple(tag for tag in tags.items() if RULING.match(tag[0])))
        name, ref = (plain_name(tags.get(key, "")) for key in ("name", "ref"))
        return Ruling(found.road._replace(name=name, ref=ref), *found[1:])

    def obstacle(self, tags: Tags) -> str:
        """The tag by which a node bars the way. Blank if none does."""
        tags = self.circumstances.in_force(tags)
        barrier = tags.get("barrier")
        if barrier and tags.get("locked") == "yes":
            return "locked=yes"
        if limit := self._limit_broken(tags, ""):
            return limit
        is_open, tag = self._access(tags)
        if not barrier:
            return tag if is_open is False and tags.keys().isdisjoint(_BESIDE_THE_ROAD) else ""
        if is_open is None and self.mode == "foot":
            is_open = barrier not in _IMPASSABLE_ON_FOOT
        elif is_open is None:
            is_open = barrier in _PASSABLE and tags.get("kerb") != "raised"
        return "" if is_open else f"barrier={barrier}, {tag}".strip(", ")

    @cached_property
    def _unnamed(self) -> Callable[[_Items], Ruling]:
        """Most of a map's ways differ in no tag that matters."""
        in_force = self.circumstances.in_force
        return lru_cache(maxsize=10_000)(lambda items: self._judged(in_force(dict(items))))

    def _judged(self, tags: Tags) -> Ruling:
        highway, cause = tags.get("highway", ""), self._class_closed(tags)
        if cause and tags.get("route") == FERRY and self._is_carried(tags):
            highway, cause = FERRY, ""
        direction = Direction.CLOSED if cause else self._oneway(tags)
        cause = cause or "closed, since its direction changes with the hour"
        for side, flag in _SIDES.items():
            if flag in direction and (closure := self._closure(tags, side)):
                direction, cause = direction & ~flag, closure
        if direction == Direction.CLOSED:
            if highway == "construction" and tags.get(highway) in ROADS:
                highway, cause = tags[highway], "closed, since it is under construction"
            return Ruling(Road("", highway, False, 1, 1, False), direction, cause)
        forward, backward = (self._kmh(highway, tags, side) / 3.6 for side in _SIDES)
        is_aloft = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel", "motorroad"))
        has_kerb = not (is_aloft or highway.startswith(("motorway", FERRY)))
        is_oneway, is_ring = direction != Direction.BOTH, tags.get("junction") in RINGS
        road = Road("", highway, is_oneway, forward, backward, has_kerb, is_ring)
        return Ruling(road, direction, "", tuple(self._unapplied(tags)))

    def _closure(self, tags: Tags, side: str) -> str:
        is_open, tag = self._access(tags, side)
        if is_open is False:
            return f"closed by {tag}"
        return (limit := self._limit_broken(tags, side)) and f"closed by its limit {limit}"

    def _access(self, tags: Tags, side: str = "") -> tuple[bool | None, str]:
        """With the tag that says so. Of a list of values, one that opens the way is enough."""
        for key in (name for own in self.keys for name in (f"{own}:{side}", own) if name in tags):
            words = {word.strip() for word in tags[key].lower().split(";")}
            is_open = not (words.isdisjoint(OPEN) and words.isdisjoint(self.opened))
            if is_open or not words.isdisjoint(CLOSED):
                return is_open, f"{key}={plain_name(tags[key])}"
        return None, ""

    def _class_closed(self, tags: Tags) -> str:
        highway = tags.get("highway", "")
        if self.mode == "foot":
            is_for_motors = highway.startswith("motorway") or tags.get("motorroad") == "yes"
            is_taken = highway in ROADS or highway in PATHS
            if highway in _PATHS_IF_ALLOWED or (is_for_motors and highway in ROADS):
                is_taken = tags.get("foot") in OPEN
        elif tags.get("service") in _NO_THOROUGHFARE:
            is_taken, highway = False, tags["service"]
        else:
            is_open, tag = self._access(tags)
            takes_deliveries = highway == "pedestrian" and is_open and tag != "access=yes"
            is_taken = bool(highway in ROADS or takes_deliveries) and tags.get("area") != "yes"
        return "" if is_taken else f"{BY_CLASS}, {plain_name(highway)}".strip(", ")

    def _is_carried(self, tags: Tags) -> bool:
        """A ferry takes vehicles only if its tags say so."""
        named = {key: tags[key] for key in self.keys[:-1] if key in tags}
        return self.mode == "foot" or bool(self._access(named)[0]) or tags.get(FERRY) in ROADS

    def _oneway(self, tags: Tags) -> Direction:
        keys = [f"oneway:{key}" for key in self.keys[:-1]] + ["oneway"] * (self.mode != "foot")
        for key in keys:
            if (direction := _ONEWAY.get(tags.get(key, "").lower())) is not None:
                return direction
        # A slip road is nearly always one-way, and a wrong guess the other way is the worse one.
        is_implied = tags.get("junction") in RINGS or tags.get("highway", "").startswith("motorway")
        return Direction.FORWARD if is_implied and self.mode != "foot" else Direction.BOTH

    def _limit_broken(self, tags: Tags, side: str) -> str:
        limits = self._limits(tags, side)
        return next((tag for size, limit, tag in limits if size and size > limit), "")

    def _limits(self, tags: Tags, side: str) -> Iterator[tuple[float | None, float, str]]:
        """Our size if it is known, a limit on it, and its tag."""
        own = self.keys[0]
        for size, what, units in (self.weight, "weight", TONNES), (self.height, "height", METRES):
            for key in LIMITS[what]:
                names = f"{key}:{own}:{side}", f"{key}:{own}", f"{key}:{side}", key
                name = next((name for name in names if name in tags), "")
                for value in tags[name].split(";") if name else ():
                    if limit := size_of(value, units):  # a layer has 0 for none
                        yield size, limit, f"{name}={plain_name(value)}"

    def _unapplied(self, tags: Tags) -> Iterator[str]:
        ours = *self.keys, *(("oneway", "maxweight", "maxheight") if self.mode != "foot" else ())
        if any(key.endswith(CONDITIONAL) and key.startswith(ours) for key in tags):
            yield TIMED
        if self.mode == "truck" and any(not size for size, *_ in self._limits(tags, "")):
            yield UNSIZED

    def _kmh(self, highway: str, tags: Tags, side: str) -> float:
        if highway == FERRY:
            return speeds.FERRY
        if self.mode == "foot":
            return speeds.WALKING
        limit = speeds.speed_limit(tags, self.keys[0], side) or speeds.SPEEDS[highway]
        return min(limit, speeds.TRUCK) if self.mode == "truck" else limit


def mode_of(weight: float | None) -> str:
    return "truck" if (weight or 0) > HEAVIEST_CAR else "car"


def plain_name(name: str) -> str:
    """Without line ends and control codes, which would act in a terminal or split a row."""
    return re.sub(r"[\0-\x1f\x7f-\x9f]+", " ", name).strip()
