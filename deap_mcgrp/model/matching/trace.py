"""A street or a point, as far as is needed to know it again without coordinates."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Trace(NamedTuple):
    id: str
    name: str
    start: str
    end: str
    figures: tuple[float, ...]  # that add up along a street, such as its demand. 0 is unknown
    is_task: bool
    is_directed: bool  # an old one is written as it was driven, and directed if it has a twin

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.start, self.end))

    @property
    def marks(self) -> list[tuple[str, int, float]]:
        return [(self.name, at, round(x, 6)) for at, x in enumerate(self.figures) if x]


def by_key(
    traces: Sequence[Trace], keys: Callable[[Trace], Iterable[object]]
) -> dict[object, list[int]]:
    found = defaultdict(list)
    for at, trace in enumerate(traces):
        for key in keys(trace):
            found[key].append(at)
    return found
