"""OpenStreetMap's conditional tags, such as `hgv:conditional=no @ (weight>7.5)`."""

import operator
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

from deap_mcgrp.maps.sizes import METRES, TONNES, size_of

Bounds: TypeAlias = tuple[float, float]  # the least and the most that a size can be

CONDITIONAL = ":conditional"
PURPOSES = ("destination", "delivery")  # ours, wherever a crew goes

_RULE = re.compile(r"([^@;\s][^@]*?)\s*@\s*((?:\([^()]*\)|[^;()])+)")
_COMPARISON = re.compile(r"(?:max)?(weight|weightrating|height)\s*(<=|>=|<|>)\s*(.+)")
_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OTHER_USERS = ("disabled", "permit_holder", "hazmat")


class Circumstances(NamedTuple):
    weight: Bounds
    height: Bounds
    purposes: Collection[str]
    others: Collection[str]  # purposes that are not ours

    def in_force(self, tags: Mapping[str, str]) -> dict[str, str]:
        """With each condition settled. A tag stays conditional only if, say, the hour decides."""
        settled = dict(tags)
        for key, text in tags.items():
            stem, _, last = key.rpartition(":")
            if stem.startswith("max") and last in PURPOSES:  # maxweight:destination=none
                settled[stem] = text
            elif key.endswith(CONDITIONAL) and (rules := _RULE.findall(text)):
                del settled[key]
                for value, condition in rules:  # the last that holds decides
                    holds = self._holds(condition)
                    if holds is None:
                        settled[key] = f"{settled.get(key, '')};{value} @ {condition}".strip(";")
                    if holds or (holds is None and value.lower() in PURPOSES):
                        settled[stem] = value
        return settled

    def _holds(self, condition: str) -> bool | None:
        """None if that cannot be known."""
        parts = re.split(r"\s+and\s+", re.sub("[()]", "", condition.lower()))
        rulings = {self._holds_any(re.split(";|,(?![0-9])", part)) for part in parts}
        return False if False in rulings else None if None in rulings else True

    def _holds_any(self, terms: list[str]) -> bool | None:
        rulings = {self._holds_one(term.strip()) for term in terms}
        return True if True in rulings else None if None in rulings else False

    def _holds_one(self, term: str) -> bool | None:
        if found := _COMPARISON.fullmatch(term):
            bounds, units = (self.height, METRES) if found[1] == "height" else (self.weight, TONNES)
            if (limit := size_of(found[3], units)) is not None:
                rulings = {_SIGNS[found[2]](size, limit) for size in bounds}
                return rulings.pop() if len(rulings) == 1 else None
        if term in self.purposes:
            return True
        return False if term in self.others or term in _OTHER_USERS else None
