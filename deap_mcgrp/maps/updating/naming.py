"""Gives a fresh conversion the ids and the node numbers of the town before."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.model.matching.by_shape import Outline, Plane
from deap_mcgrp.model.matching.overlap import Overlap

_COUNTED = re.compile(r"([SP])([0-9]+)")


def kept_ids(
    old: Sequence[Outline], new: Sequence[Outline], found: Sequence[Overlap], used: set[str]
) -> list[str]:
    """For each new one. It adds them to the ids that are `used`, and gives none of those again.

    The parts of a street that was cut get .1, .2 and so on, so that its id stands for them all.
    """
    parents = {one.new: one for one in sorted(found, key=lambda one: one.of_new)}
    heirs, ids = defaultdict(list), dict[int, str]()
    for one in sorted(parents.values(), key=lambda one: (one.of_old < 0.99, one.position)):
        heirs[one.old].append(one)
    for at, own in heirs.items():
        is_whole = len(own) == 1 or own[0].of_old >= 0.99  # the others are then its other kerb
        ids |= {own[0].new: old[at].id} if is_whole else {}
        ids |= {one.new: _part_of(old[at].id, used) for one in own[is_whole:]}
    highest = Counter[str]()
    for letter, number in (one.groups() for one in map(_COUNTED.match, used) if one):
        highest[letter] = max(highest[letter], int(number))
    for at, (key, *_) in enumerate(new):
        if at not in ids:
            if match := _COUNTED.fullmatch(key):
                highest[match[1]] += 1
                key = f"{match[1]}{highest[match[1]]}"
            ids[at] = _part_of(key, used) if key in used else key
            used.add(ids[at])
    return [ids[at] for at in range(len(new))]


def _part_of(stem: str, used: set[str]) -> str:
    used.add(key := next(key for n in count(1) if (key := f"{stem}.{n}") not in used))
    return key


def kept_nodes(
    old: Sequence[tuple[Row, Outline]],
    new: Sequence[tuple[Row, Outline]],
    found: Iterable[Overlap],
    plane: Plane,
    used: set[str],
) -> dict[str, str]:
    """For each new node. It is the old one at which its streets ended, if that is near."""
    gaps, votes = dict[tuple[str, str], float](), Counter[tuple[str, str]]()
    for one in found:
        (before, old_line), (now, new_line) = old[one.old], new[one.new]
        ends = [(now["from"], new_line.line[0]), (now["to"], new_line.line[-1])]
        olds = (before["from"], old_line.line[0]), (before["to"], old_line.line[-1])
        for (node, place), (was, old_place) in zip(
            ends[:: -1 if one.is_reversed else 1], olds, strict=True
        ):
            gaps[node, was] = plane.distance(place, old_place)
            votes[node, was] += 1
    names, taken = dict[str, str](), set[str]()
    for node, was in sorted(
        gaps, key=lambda pair: (round(gaps[pair] / plane.reach, 2), -votes[pair])
    ):
        if gaps[node, was] <= plane.reach and node not in names and was not in taken:
            names[node] = was
            taken.add(was)
    nodes = dict.fromkeys(row[end] for row, _ in new for end in ("from", "to"))
    spare = count(1 + max(int(node) for node in (*nodes, *used, "0") if node.isdecimal()))
    return {node: names.get(node) or (str(next(spare)) if node in used else node) for node in nodes}
