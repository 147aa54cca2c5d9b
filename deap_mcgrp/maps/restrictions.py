"""OpenStreetMap's turn restrictions, as paths through the map's nodes."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from deap_mcgrp.maps.access import Tags, Traveller
from deap_mcgrp.maps.street_map import Restriction

CONDITIONAL, BROKEN = "conditional", "broken"

_KIND = re.compile(r"(?:^|;)\s*(no|only)_(?!\w*on_red)")
_ROLES = "from", "via", "to"
_HOURS = ("day_on", "hour_on", "time")  # an older way to say when


class Member(NamedTuple):
    role: str
    kind: str  # n, w or r
    id: int


class OsmWay(NamedTuple):
    nodes: list[int]
    ahead: bool = True  # whether it may be driven as it is drawn
    back: bool = True


class Relation(NamedTuple):
    tags: Tags
    members: list[Member]

    def ids(self, role: str, kind: str) -> list[int]:
        return list(dict.fromkeys(one.id for one in self.members if one[:2] == (role, kind)))


def resolve(
    relations: Sequence[Relation], ways: Mapping[int, OsmWay], travellers: Sequence[Traveller]
) -> tuple[list[Restriction], Counter[str]]:
    """Those that bind any of the travellers, and how many were conditional or broken."""
    restrictions, counts = [], Counter[str]()
    for relation in relations:
        try:
            said = [_kinds(relation.tags, traveller) for traveller in travellers]
            kinds = sorted({kind for own, _ in said for kind in own})
            found = [one for kind in kinds for one in _paths(relation, ways, kind == "only")]
        except LookupError:
            counts[BROKEN] += 1
            continue
        restrictions += found
        counts[CONDITIONAL] += any(is_conditional for _, is_conditional in said) and bool(found)
    return restrictions, counts


def _kinds(tags: Tags, traveller: Traveller) -> tuple[list[str], bool]:
    """Of "no" and "only", what it says to this traveller at any hour."""
    names = traveller.keys[:-1]
    exempt = {word.strip() for word in re.split("[;,]", tags.get("except", ""))}
    # A truck is bound by what binds a car, but not excused with it.
    if exempt & {names[0], *names[-2:]}:
        return [], False
    if not any(key.startswith("restriction") for key in tags):
        raise LookupError
    tags = traveller.circumstances.in_force(tags)
    keys = [f"restriction:{name}" for name in names]
    bound = tags["type"].partition(":")[2]
    if bound in names or (not bound and traveller.mode != "foot"):
        keys.append("restriction")
    always = next((tags[key] for key in keys if key in tags), "")
    at_times = ";".join(tags.get(f"{key}:conditional", "") for key in keys)
    kinds = sorted(set(_KIND.findall(f"{always};{at_times}".lower())))
    return kinds, "@" in at_times or any(key in tags for key in _HOURS)


def _paths(relation: Relation, ways: Mapping[int, OsmWay], is_only: bool) -> Iterator[Restriction]:
    """Raises LookupError if its members are missing or do not join."""
    starts, vias, ends = ([ways[at] for at in relation.ids(role, "w")] for role in _ROLES)
    via_nodes = relation.ids("via", "n")
    if not (starts and ends) or len(via_nodes) != (not vias):
        raise LookupError
    middles = [via_nodes] if via_nodes else _chains([way.nodes for way in vias])
    for start in starts:
        joined = [
            (before, middle, afters)
            for middle in middles
            for before in _neighbours(start, middle[0], start.back, start.ahead)
            if (afters := [n for to in ends for n in _neighbours(to, middle[-1], *to[1:])])
        ]
        if not joined:
            raise LookupError
        for before, middle, afters in joined:
            yield Restriction((before, *middle), frozenset(afters), is_only)


def _neighbours(way: OsmWay, node: int, is_next_open: bool, is_last_open: bool) -> list[int]:
    """The nodes beside this one. A line that runs on through it must be one-way to tell which."""
    nodes = way.nodes
    places = [at for at, other in enumerate(nodes) if other == node]
    nexts = [nodes[at + 1] for at in places if at + 1 < len(nodes)]
    lasts = [nodes[at - 1] for at in places if at]
    if nexts and lasts and is_next_open != is_last_open:
        return nexts if is_next_open else lasts
    return nexts + lasts if node in (*nodes[:1], *nodes[-1:]) else []


def _chains(ways: list[list[int]]) -> list[list[int]]:
    """The lines end to end, in both directions. They may be listed in any order."""
    chain, *left = ways
    while left:
        ends = chain[0], chain[-1]
        if not (way := next((one for one in left if {one[0], one[-1]} & {*ends}), None)):
            raise LookupError
        left.remove(way)
        chain = chain if chain[-1] in (way[0], way[-1]) else chain[::-1]
        chain = chain + (way if way[0] == chain[-1] else way[::-1])[1:]
    return [chain, chain[::-1]]
