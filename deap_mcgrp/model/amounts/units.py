"""Amounts are in the user's units. Sums are made in ticks of the last decimal, to be exact."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, Self, TypeAlias

Amount: TypeAlias = int | float

MOST_DECIMALS = 9
_MOST_TICKS = 10**15  # a float prints this many digits truly


class Unit(NamedTuple):
    """How finely amounts are counted, so that their sums are exact."""

    decimals: int = 0
    """How many are kept. A tick is one in the last of them."""

    @classmethod
    def of(cls, amounts: Iterable[Amount], total: Amount = 0) -> Self:
        """The decimals that the amounts have, or as many as leave room for the `total`."""
        decimals = 0
        for amount in amounts:
            while round(amount, decimals) != round(amount, MOST_DECIMALS):
                decimals += 1
        while decimals and total * 10**decimals >= _MOST_TICKS:
            decimals -= 1
        return cls(decimals)

    def ticks(self, amount: Amount) -> int:
        return int(round(amount * 10**self.decimals))  # noqa: RUF046 (it may be a numpy number)

    def ticks_within(self, limit: Amount) -> int:
        return math.floor(Decimal(str(limit)).scaleb(self.decimals))

    def amount(self, ticks: Amount) -> Amount:
        scale: int = 10**self.decimals
        return ticks / scale if self.decimals else ticks

    def sum(self, amounts: Iterable[Amount]) -> Amount:
        return self.amount(sum(map(self.ticks, amounts)))
