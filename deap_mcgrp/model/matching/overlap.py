"""What a street of before has in common with one of now. Cuts and joins give several each."""

from typing import NamedTuple

LEAST_SHARE = 1 / 3  # of the shorter of the two. Less is only a junction that has moved


class Overlap(NamedTuple):
    old: int
    new: int
    is_reversed: bool = False  # whether the two are written from opposite ends
    of_old: float = 1  # the share of its length
    of_new: float = 1
    position: float = 0.5  # of the common part's middle, as a share of the way along the old

    @property
    def counts(self) -> bool:
        return max(self.of_old, self.of_new) >= LEAST_SHARE
