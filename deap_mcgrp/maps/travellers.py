"""All the kinds of vehicle that a town is made for. A way is kept if any of them may use it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.fleet import FLEET, drop_sums, kind_names
from deap_mcgrp.formats.instances.town_units import column_unit
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.formats.text.sheet_source import Source, read_sheet
from deap_mcgrp.maps.access import MODES, Ruling, Tags, Traveller, mode_of
from deap_mcgrp.maps.sizes import METRES, TONNES, size_of

_SIZES = {"weight": ("tonnes", TONNES, 500), "height": ("metres", METRES, 10)}  # and the most
_UNITS = {"tonnes": "t", "tonne": "t", "metres": "m", "meters": "m", "lb": "lbs", "feet": "ft"}
_MODES = {"van": "car", "lorry": "truck", "hgv": "truck", "walk": "foot"}


class Travellers(dict[str, Traveller]):
    """By the name of each kind. Without a fleet there is one, whose name is blank."""

    @classmethod
    def of_fleet(cls, fleet: Source, encoding: str | None, flags: Traveller) -> Self:
        """The `flags` fill its blank cells."""
        drop_sums(sheet := read_sheet(fleet, FLEET, encoding))
        if not sheet.rows:
            raise sheet.error(None, "there is no vehicle under the header")
        found, cells = cls(), (_modes(sheet), _sizes(sheet, "weight"), _sizes(sheet, "height"))
        for name, mode, weight, height in zip(kind_names(sheet), *cells, strict=True):
            mode = mode or (mode_of(weight) if weight and flags.mode != "foot" else flags.mode)
            weight, height = weight or flags.weight, height or flags.height
            found[name] = replace(flags, mode=mode, weight=weight, height=height)
        if len({one.mode == "foot" for one in found.values()}) > 1:
            cause = "a town has one time and one direction for each street"
            sheet.warn(None, f"{cause}, so those on foot GO BY THE VEHICLES' where both may go")
        return found

    @property
    def are_on_foot(self) -> bool:
        return all(one.mode == "foot" for one in self.values())

    @property
    def trucks(self) -> tuple[str, ...]:
        return tuple(name for name, one in self.items() if one.mode == "truck")

    @cached_property
    def distinct(self) -> list[Traveller]:
        return list(dict.fromkeys(self.values()))

    def judge(self, tags: Tags) -> Ruling:
        return self.joint([one.judge(tags) for one in self.distinct])

    def joint(self, rulings: Sequence[Ruling]) -> Ruling:
        """Of one for each that is `distinct`.

        A street has one direction, which is the freest that a vehicle has, and one speed, which is
        the slowest's. It is closed to a kind that may not use all of that direction.
        """
        if len(rulings) == 1:
            return rulings[0]
        own = dict(zip(self.distinct, rulings, strict=True))
        users = [one for one in own if own[one].direction]
        if not (users := [one for one in users if one.mode != "foot"] or users):
            return rulings[0]
        freest = max(map(own.__getitem__, users), key=lambda one: one.direction == Direction.BOTH)
        admitted = {one for one in own if freest.direction in own[one].direction}
        roads = [own[one].road for one in users if one in admitted]
        road = freest.road._replace(
            speed=min(one.speed for one in roads),
            reverse_speed=min(one.reverse_speed for one in roads),
            closed_to=tuple(name for name, one in self.items() if one not in admitted),
        )
        unapplied = dict.fromkeys(rule for one in admitted for rule in own[one].unapplied)
        return Ruling(road, freest.direction, "", tuple(sorted(unapplied)))

    def stopped(self, tags: Tags) -> dict[str, str]:
        """The kinds whose way a node bars, each with the tag that does."""
        found = {one: one.obstacle(tags) for one in self.distinct}
        return {name: found[one] for name, one in self.items() if found[one]}

    def ordered(self, names: Iterable[str]) -> tuple[str, ...]:
        known: Collection[str] = dict.fromkeys(names)
        return (*(name for name in self if name in known), *(x for x in known if x not in self))


def _modes(sheet: Sheet) -> list[str]:
    words = ["" if word in NOTHING else word for word in map(str.casefold, sheet.texts("mode"))]
    for row, word in enumerate(words):
        if word and _MODES.get(word, word) not in MODES:
            raise sheet.error(row, f"mode must be one of {', '.join(MODES)}, not {word!r}")
    return [_MODES.get(word, word) for word in words]


def _sizes(sheet: Sheet, name: str) -> list[float | None]:
    """A cell may have a unit, as a tag may, and so may the heading."""
    (usual, units, most), unit = _SIZES[name], column_unit(sheet, name).casefold()
    if (unit := _UNITS.get(unit, unit)) not in units:
        raise sheet.error(None, f"{name} is in {unit}; give it in {usual}")
    sizes: list[float | None] = []
    for row, cell in enumerate(sheet.texts(name)):
        size = size_of(cell, {**units, "": units[unit]})
        if not (size or cell.casefold() in NOTHING):
            raise sheet.error(row, f"{name} must be a number above 0, in {usual}, not {cell!r}")
        if size and size > most:
            raise sheet.error(row, f"a {name} of {cell} is too much; give it in {usual}")
        sizes.append(size)
    return sizes
