"""How fast a way is travelled, by its class and the OpenStreetMap wiki's speed tags."""

import re
from collections.abc import Mapping

# The drivable classes, with km/h for a street that has no maxspeed.
SPEEDS = {
    "motorway": 90,
    "motorway_link": 50,
    "trunk": 70,
    "trunk_link": 40,
    "primary": 50,
    "primary_link": 40,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "living_street": 10,
    "service": 15,
    "pedestrian": 5,
}
WALKING = 5
FERRY = 10
TRUCK = 80  # at most, whatever a car may do

_MILE = 1.609344
_UNITS = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": _MILE, "knots": 1.852}
_NUMBER = re.compile(r"([0-9]{1,3}(?:\.[0-9]+)?)\s*([a-z/]*)")
_ZONE = re.compile(r"([a-z-]+):(?:zone:?)?([0-9]{1,3})")
_IN_MILES = ("gb", "uk", "us")
# By the kind of road, and where a country's law differs from the most common.
_IMPLIED = {
    "walk": WALKING,
    "living_street": WALKING,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "trunk": 100,
    "motorway": 120,
    "nsl_restricted": 30 * _MILE,
    "nsl_single": 60 * _MILE,
    "nsl_dual": 70 * _MILE,
    **dict.fromkeys(("ru:urban", "by:urban", "uz:urban"), 60),
    **dict.fromkeys(("de:rural", "at:rural"), 100),
    **dict.fromkeys(("ch:rural", "dk:rural", "fr:rural", "nl:rural", "no:rural"), 80),
    **dict.fromkeys(("ru:living_street", "fr:living_street", "ch:living_street"), 20),
    **dict.fromkeys(("gb:motorway", "uk:motorway"), 70 * _MILE),
}
_DURATION = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,4})(?::([0-9]{2}))?")
_IN_UNITS = re.compile(  # ISO 8601's PT1H20M, and 1 h 20 min
    r"(?:p(?:([0-9]{1,2})d)?t?)?(?:([0-9]{1,4}(?:\.[0-9]+)?) ?h(?:ours?)? ?)?"
    r"(?:([0-9]{1,4}(?:\.[0-9]+)?) ?m(?:in(?:ute)?s?)? ?)?(?:([0-9]{1,6}) ?s)?"
)


def speed_limit(tags: Mapping[str, str], vehicle: str, direction: str) -> float | None:
    """In km/h. The narrowest key that has a usable value decides."""
    for key in (f"maxspeed:{vehicle}", "maxspeed"):
        for value in tags.get(f"{key}:{direction}"), tags.get(key):
            if value and (limits := list(filter(None, map(_kmh, re.split("[;|]", value.lower()))))):
                return max(WALKING, min(limits))
    return None


def crossing_seconds(duration: str) -> float | None:
    """A ferry's `duration` is mm, hh:mm or hh:mm:ss, or names its units."""
    if found := _DURATION.fullmatch(duration):
        hours, minutes, seconds = map(float, found.groups("0"))
        return 3600 * hours + 60 * minutes + seconds
    if found := _IN_UNITS.fullmatch(duration.lower()):
        days, hours, minutes, seconds = map(float, found.groups("0"))
        return 3600 * (24 * days + hours) + 60 * minutes + seconds
    return None


def _kmh(value: str) -> float | None:
    value = value.strip()
    if found := _NUMBER.fullmatch(value):
        return float(found[1]) * _UNITS.get(found[2], 0)
    if found := _ZONE.fullmatch(value):
        return int(found[2]) * (_MILE if found[1].startswith(_IN_MILES) else 1)
    return _IMPLIED.get(value) or _IMPLIED.get(value.rpartition(":")[2])
