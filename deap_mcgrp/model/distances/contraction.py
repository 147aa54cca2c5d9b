"""A contraction hierarchy with a core (Geisberger et al. 2008), which makes many searches cheap.

Most states of a street network have few edges. Each is taken out, and shortcuts join its
neighbours. A search then visits little more than the core that is left, and one sweep down the
hierarchy gives the other states their costs (Delling et al. 2013, PHAST).
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

Edges: TypeAlias = Sequence[tuple[int, int]]  # states, each at a cost

_MOST_SHORTCUTS = 100  # for one state


class Hierarchy(NamedTuple):
    upwards: list[Edges]  # by state: its edges to those that were taken out later, or never
    descent: list[tuple[int, Edges]]  # from the top down: a state, and the edges into it from above


def contracted(edges: Sequence[Edges]) -> Hierarchy:
    """There may be one edge at most from one state to another."""
    leaving = [{to: cost for to, cost in own if to != state} for state, own in enumerate(edges)]
    entering: list[dict[int, int]] = [{} for _ in edges]
    for state, own in enumerate(leaving):
        for to, cost in own.items():
            entering[to][state] = cost

    def shortcuts(state: int) -> int:
        return len(entering[state]) * len(leaving[state])

    heapify(waiting := [(shortcuts(state), state) for state in range(len(edges))])
    taken: list[tuple[int, Edges]] = []
    while waiting and waiting[0][0] <= _MOST_SHORTCUTS:
        expected, state = heappop(waiting)
        if shortcuts(state) > expected:
            heappush(waiting, (shortcuts(state), state))
            continue
        for to in leaving[state]:
            del entering[to][state]
        for source, first in entering[state].items():
            onwards = leaving[source]
            del onwards[state]
            for to, second in leaving[state].items():
                if to != source and (to not in onwards or first + second < onwards[to]):
                    onwards[to] = entering[to][source] = first + second
        taken.append((state, list(entering[state].items())))
    return Hierarchy([list(own.items()) for own in leaving], taken[::-1])
