"""Classes of street: OpenStreetMap's, and what councils and agencies call them."""

import re
from functools import lru_cache

_WITH_LINKS = "motorway", "trunk", "primary", "secondary", "tertiary"
ROADS = (
    *(kind + link for kind in _WITH_LINKS for link in ("", "_link")),
    *("unclassified", "residential", "road", "living_street", "service"),
)
PATHS = ("pedestrian", "footway", "path", "steps", "track", "corridor")
# Those with doors along them. A slip road has none.
SERVED = (*_WITH_LINKS[2:], "unclassified", "residential", "road", "living_street", "pedestrian")
PRIVATE = "private"  # which some layers have as a class

_OTHERS = (
    *("cycleway", "bridleway", "busway", "bus_guideway", "bus_stop", "platform", "raceway"),
    *("construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "escape"),
    *("elevator", "ladder", "via_ferrata", "services", "rest_area", "emergency_bay", "crossing"),
)
# The first that is found decides. S1400 and A41 are codes of the US Census Bureau.
_WORDS = {
    "proposed": "proposed|planned|paper|future|unbuilt|not built|pending|vacated|abandoned",
    "construction": "construction",
    "no": "rail(way|road)?|river|creek|stream|shoreline|boundary|hydro line|geostatistical|ferry",
    "busway": "busway|transitway|bus only",
    PRIVATE: "private?|restricted|s1740",
    "motorway_link": "ramps?|slip|bretelle|s1630|a63",
    "motorway": "interstate|freeways?|expressways?|motorway|turnpike|tollway|limited access|"
    "autobahn|autoroute|s1100|a1[0-9]",
    "steps": "steps|stairs?|stairways?|escalier|s1720|a72",
    "cycleway": "bike(way)?|bicycle|cycle(way|path)?|radweg|s1820",
    "footway": "trails?|path(way)?s?|walk(way)?s?|foot(way|path)?s?|sidewalk|sentier|gehweg|"
    "s1710|a71",
    "track": "track|s1500|a5[0-9]",
    "pedestrian": "pedestrian|fußgängerzone",
    "service": "alley(way)?s?|laneways?|service|driveways?|parking|s1640|s17[3-8]0|a7[34]",
    "trunk": "^highways?$|trunk",
    "tertiary": "collectors?|tertiary|distributor|kreisstraße",
    "secondary": "minor arterials?|secondary|b road|landesstraße|s1200|a3[0-9]",
    "primary": "arterials?|primary|principal|major|a road|bundesstraße|a2[0-9]",
    "residential": "local|residential|minor|neighbou?rhood|gemeindestraße|s1400|a4[0-9]",
    "unclassified": "unclassified",
}
_PATTERNS = {kind: re.compile(rf"(?<!non )\b({words})\b") for kind, words in _WORDS.items()}


def as_in_osm(word: str) -> str | None:
    """Geofabrik grades its tracks."""
    word = word.strip().lower().partition("_grade")[0]
    return word if word in ROADS or word in PATHS or word in _OTHERS else None


@lru_cache(maxsize=1000)
def class_of(word: str) -> str | None:
    """None if it is not known."""
    text = re.sub(r"[\W_]+", " ", word.lower()).strip()
    kinds = (kind for kind, pattern in _PATTERNS.items() if pattern.search(text))
    return as_in_osm(word) or next(kinds, None)
