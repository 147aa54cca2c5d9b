"""What turns cost, and which are banned: listed one by one, or by their angle."""

from collections.abc import Mapping
from typing import Final, Literal, NamedTuple, Self, TypeAlias

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.amounts.validators import is_amount
from deap_mcgrp.model.town.streets import Node

BANNED: Final = "banned"
ALLOWED: Final = "allowed"  # priced by its angle, and never barred for it: as at a turning circle
AS_U_TURN: Final = "u-turn"  # whatever its angle: as the way round through a median
TurnCost: TypeAlias = Amount | Literal["banned", "allowed", "u-turn"]

_FORM = "like straight=0,right=5,left=10,u=40, or with u=banned"


class Turn(NamedTuple):
    """A turn that has a cost of its own, or is banned."""

    nodes: tuple[Node, ...]
    """The three nodes that it drives through in a row, or more, as some bans need."""
    cost: TurnCost
    """An amount, or "banned". "allowed" prices it by its angle but never bars it, and "u-turn"
    treats it as one whatever its angle.
    """
    streets: tuple[str, ...] = ()
    """The ids of the links between the nodes, where parallel links must be told apart."""


class TurnCosts(NamedTuple):
    """What the turns that are not listed cost, by their angle. Left and right need coordinates."""

    straight: Amount = 0
    """Of going on, within 45 degrees."""
    right: Amount = 0
    """Of turning right."""
    left: Amount = 0
    """Of turning left."""
    u: Amount | Literal["banned"] = 0
    """Of a U-turn. "banned" bars those that the streets do not force."""

    @classmethod
    def of(cls, given: object) -> Self:
        # From text, a mapping or all four. A ValueError says what it should have been.
        if isinstance(given, str):
            pairs = [word.partition("=")[::2] for word in given.split(",")]
        elif isinstance(given, Mapping):
            pairs = list(given.items())
        elif isinstance(given, list | tuple) and len(given) == len(cls._fields):
            pairs = list(zip(cls._fields, given, strict=True))
        else:
            raise ValueError(_FORM)
        values = {str(kind).strip().lower(): _cost(value) for kind, value in pairs}
        is_known = values.keys() <= set(cls._fields) and len(values) == len(pairs)
        if not is_known or any(cost == BANNED for kind, cost in values.items() if kind != "u"):
            raise ValueError(_FORM)
        return cls(**values)  # type: ignore[arg-type]

    @property
    def amounts(self) -> list[Amount]:
        return [cost for cost in self if not isinstance(cost, str)]

    def __str__(self) -> str:
        return ",".join(f"{kind}={cost}" for kind, cost in self._asdict().items())


def _cost(given: object) -> Amount | str:
    if (word := str(given).strip().lower()) == BANNED:
        return word
    try:
        if is_amount(value := float(word)):
            return int(value) if value.is_integer() else value
    except ValueError:
        pass
    raise ValueError(_FORM)
