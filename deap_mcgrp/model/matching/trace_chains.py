"""Chains of like streets from a known node, and how well an old one and a new one agree."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice, pairwise, product
from typing import NamedTuple

from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.matching.trace import Trace

_MOST_CHAINS = 100  # from one node
_ROUNDING, _ROUNDING_OF_SUMS = 1e-6, 0.01


class TraceChain(NamedTuple):
    steps: tuple[tuple[int, bool], ...]  # each trace, and whether it is walked from its start
    traces: tuple[Trace, ...]
    end: str

    @property
    def figures(self) -> list[float]:
        columns = zip(*(trace.figures for trace in self.traces), strict=True)
        return [sum(column) * all(column) for column in columns]

    def spans(self) -> list[tuple[float, float]]:
        columns = zip(*(trace.figures for trace in self.traces), strict=True)
        sizes = next(filter(all, columns), [1] * len(self.traces))
        return list(pairwise(total / sum(sizes) for total in accumulate(sizes, initial=0)))


class Unmatched:
    """The traces of one network that have no match yet."""

    def __init__(self, traces: Sequence[Trace]) -> None:
        self.traces = traces
        self.left = dict(enumerate(traces))
        self._at: dict[str, list[int]] = defaultdict(list)
        for at, trace in enumerate(traces):
            for node in trace.ends:
                self._at[node].append(at)

    def chains(self, node: str, most: int, is_known: Callable[[str], bool]) -> list[TraceChain]:
        """Of like traces, from this node on through nodes that are not known."""

        def onward(chain: TraceChain, passed: frozenset[str]) -> Iterator[TraceChain]:
            for at in (at for at in self._at.get(chain.end, ()) if at in self.left):
                trace = self.traces[at]
                step = at, trace.start == chain.end
                end = trace.end if step[1] else trace.start
                if end not in passed and _goes_on(chain, trace, step):
                    yield (longer := TraceChain((*chain.steps, step), (*chain.traces, trace), end))
                    if len(longer.steps) < most and not is_known(end):
                        yield from onward(longer, passed | {end})

        return list(islice(onward(TraceChain((), (), node), frozenset()), _MOST_CHAINS))


def _goes_on(chain: TraceChain, trace: Trace, step: tuple[int, bool]) -> bool:
    return all(
        at != step[0]
        and (one.name, one.is_task) == (trace.name, trace.is_task)
        and not (one.is_directed and trace.is_directed and is_forwards != step[1])
        for (at, is_forwards), one in zip(chain.steps, chain.traces, strict=True)
    )


class Pairing(NamedTuple):
    """Two chains from the same place."""

    old: TraceChain
    new: TraceChain
    is_closed: bool  # whether they are known to end at the same place too

    @property
    def agreement(self) -> int | None:
        """How many figures are the same. None if there are none to compare."""
        is_sum = len(self.old.traces) + len(self.new.traces) > 2
        known = [both for both in zip(self.old.figures, self.new.figures, strict=True) if all(both)]
        slack = _ROUNDING_OF_SUMS if is_sum else _ROUNDING
        return sum(math.isclose(*both, rel_tol=slack) for both in known) if known else None

    @property
    def has_one_name(self) -> bool:
        return self.old.traces[0].name == self.new.traces[0].name

    @property
    def is_legal(self) -> bool:
        """Whether the new streets can be served as the old were."""
        return not any(
            self.new.traces[0].is_directed and old != new
            for (_, old), (_, new) in product(self.old.steps, self.new.steps)
        )

    @property
    def rank(self) -> tuple[int, ...]:
        size = len(self.old.traces) + len(self.new.traces)
        return self.is_closed, self.has_one_name, self.is_legal, self.agreement or 0, -size

    @property
    def members(self) -> frozenset[int]:
        return frozenset([*(at for at, _ in self.old.steps), *(~at for at, _ in self.new.steps)])

    def overlaps(self) -> Iterator[Overlap]:
        olds, news = (zip(one.steps, one.spans(), strict=True) for one in (self.old, self.new))
        for ((old, way), (low, high)), ((new, its_way), (first, last)) in product(olds, news):
            start, end = max(low, first), min(high, last)
            position = ((start + end) / 2 - low) / (high - low)
            shares = (end - start) / (high - low), (end - start) / (last - first)
            yield Overlap(old, new, way != its_way, *shares, position if way else 1 - position)
