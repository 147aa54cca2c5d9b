"""Gives a fresh conversion the ids and the node numbers of the town before."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from deap_mcgrp.formats.instances.turns import SEPARATOR
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.maps.updating.cells import Town, line_of, place_of
from deap_mcgrp.maps.updating.old_town import OldTown
from deap_mcgrp.maps.updating.turns import street_ids
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.matching.by_shape import Plane, overlaps
from deap_mcgrp.model.matching.outline import Outline, line_through
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.town.streets import Place

_COUNTED = re.compile(r"([SP])([0-9]+)")
_LEAST_FOUND = 0.25  # of the streets of the smaller town
_WHOLE = 0.99


class Renaming:
    def __init__(self, old: OldTown, fresh: Town, is_geographic: bool) -> None:
        self.used = old.ids  # and so never given again
        rows = [kept.written | {"id": kept.id} for kept in old.streets.kept]
        before, now = list(map(_street, rows)), list(map(_street, fresh.streets.rows))
        self.overlaps = overlaps(before, now, is_geographic)
        if len({one.old for one in self.overlaps}) <= _LEAST_FOUND * min(len(before), len(now)):
            cause = "hardly any of its streets lie where those of the map do"
            raise InputError.at(
                old.folder, None, f"{cause}; is it of another place, or without geometry?"
            )
        self._ids = self._kept_ids(before, now, self.overlaps)
        meetings = _meetings(rows, fresh.streets.rows, self.overlaps, Plane(before, is_geographic))
        self.nodes = _kept_nodes(meetings, fresh.streets.ends(), old.node_names)
        before = _points((kept.written for kept in old.nodes.kept), rows)
        now = _points(fresh.nodes.rows, fresh.streets.rows)
        self._ids |= self._kept_ids(before, now, overlaps(before, now, is_geographic))

    def apply(self, fresh: Town) -> None:
        for row in (row for table in fresh for row in table.rows):
            row |= {
                end: self.nodes[row[end]] for end in ("from", "via", "to", "node") if end in row
            }
            if row.get("id"):
                row["id"] = self._ids[row["id"]]
            if row.get("streets"):
                row["streets"] = SEPARATOR.join(self._ids[key] for key in street_ids(row))

    def _kept_ids(
        self, old: Sequence[Outline], new: Sequence[Outline], found: Sequence[Overlap]
    ) -> dict[str, str]:
        """The parts of a street that was cut get .1, .2 and so on, so its id stands for all."""
        parents = {one.new: one for one in sorted(found, key=lambda one: one.of_new)}
        heirs, ids = defaultdict(list), dict[str, str]()
        for one in sorted(parents.values(), key=lambda one: (one.of_old < _WHOLE, one.position)):
            heirs[old[one.old].id].append(one)
        for key, own in heirs.items():
            if len(own) == 1 or own[0].of_old >= _WHOLE:  # any others are its other kerb
                ids[new[own.pop(0).new].id] = key
            ids |= {new[one.new].id: self._part_of(key) for one in own}
        highest = Counter[str]()
        for letter, number in (one.groups() for one in map(_COUNTED.match, self.used) if one):
            highest[letter] = max(highest[letter], int(number))
        for key in [one.id for one in new if one.id not in ids]:
            ids[key] = key
            if counted := _COUNTED.fullmatch(key):
                highest[counted[1]] += 1
                ids[key] = f"{counted[1]}{highest[counted[1]]}"
            elif key in self.used:
                ids[key] = self._part_of(key)
            self.used.add(ids[key])
        return ids

    def _part_of(self, stem: str) -> str:
        self.used.add(key := next(key for n in count(1) if (key := f"{stem}.{n}") not in self.used))
        return key


def _street(row: Row) -> Outline:
    return Outline(
        row["id"], row.get("name", ""), line_through(line_of(row)), row.get("oneway") == "yes"
    )


def _points(rows: Iterable[Row], streets: Iterable[Row]) -> list[Outline]:
    kerbs = {row["from"]: row for row in streets if row.get("oneway") == "yes"}
    return [
        Outline(
            row["id"],
            row.get("name", ""),
            (place,),
            False,
            row.get("demand") or 0,
            line_of(kerbs.get(row["node"], {})),
        )
        for row in rows
        if row["id"] and (place := place_of(row))
    ]


def _meetings(
    old: Sequence[Row], new: Sequence[Row], found: Iterable[Overlap], plane: Plane
) -> Iterator[tuple[float, str, str]]:
    """Each end of a new street that is near that of its old one: how near, and the two nodes."""

    def ends(row: Row) -> list[tuple[str, Place]]:
        first, *_, last = line_of(row)
        return [(row["from"], first), (row["to"], last)]

    for one in found:
        pairs = zip(
            ends(new[one.new])[:: -1 if one.is_reversed else 1], ends(old[one.old]), strict=True
        )
        for (node, place), (was, old_place) in pairs:
            if (gap := plane.distance(place, old_place) / plane.reach) <= 1:
                yield round(gap, 2), node, was


def _kept_nodes(
    meetings: Iterable[tuple[float, str, str]], nodes: Sequence[str], used: set[str]
) -> dict[str, str]:
    names, taken, votes = dict[str, str](), set[str](), Counter(meetings)
    for _, node, was in sorted(votes, key=lambda one: (one[0], -votes[one])):
        if node not in names and was not in taken:
            names[node] = was
            taken.add(was)
    spare = count(1 + max(int(node) for node in (*nodes, *used, "0") if node.isdecimal()))
    return {node: names.get(node) or (str(next(spare)) if node in used else node) for node in nodes}
