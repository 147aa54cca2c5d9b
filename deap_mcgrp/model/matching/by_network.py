"""Finds streets again without coordinates: by their names and figures, and how they are joined.

Ids and node numbers may both have shifted, so neither is believed until the streets bear it out.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import TypeAlias

from deap_mcgrp.model.matching.anchors import corners, crossroads
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.matching.trace import Trace, by_key
from deap_mcgrp.model.matching.trace_chains import Pairing, TraceChain, Unmatched

_COUNTED_ID = re.compile(r"([SPN][0-9]+(\.[0-9]+)*)?")  # as we give them, so that they shift
_LONGEST_CHAIN = 8  # streets that one was cut into, or joined from
_FEW_LOOKALIKES, _MOST_LOOKALIKES = 2, 0.03  # the second is a share of the tasks


_Stage: TypeAlias = tuple[int, Callable[[Pairing], bool]]  # the longest chain, and what must hold


class NetworkMatch:
    """Nodes are learnt from the surest signs first, and streets are followed on from them."""

    def __init__(self, old: Sequence[Trace], new: Sequence[Trace]) -> None:
        self._old, self._new = Unmatched(old), Unmatched(new)
        self.overlaps: list[Overlap] = []
        self.nodes: dict[str, str] = {}  # the new name of each old node that is known
        self._taken: set[str] = set()
        self._learn(corners(old, new, _marks))
        self._learn(crossroads(old, new))
        self._is_distinctive = 2 * len(self._old.left) < len(old)  # unlike a grid without names
        by_number = {node: node for trace in old for node in trace[2:4]}
        by_id = corners(old, new, lambda trace: [trace.id] if trace.id else [])
        guess = max(by_number, by_id, key=lambda nodes: len(self._borne_out(nodes, _looks)))
        agreed = [self.nodes[node] == guess[node] for node in guess if node in self.nodes]
        if 2 * sum(agreed) >= len(agreed):
            sure = (node for trace in self._borne_out(guess, _marks) for node in trace[2:4])
            self._learn({node: guess[node] for node in sure if node in guess})
            self._learn(guess)
        self._grow([*_ALIKE, (1, self._has_changed), (_LONGEST_CHAIN, self._has_changed)])
        self._take_unique(
            lambda trace: [(trace.id, trace.name)] * (not _COUNTED_ID.fullmatch(trace.id))
        )
        # A point may have been moved, and a row may have had no ends.
        self._take_unique(lambda trace: trace.marks[:1] * bool(trace.name), only_loops=True)
        pairs = ((old[one.old], new[one.new]) for one in self.overlaps)
        if {before.id == now.id for before, now in pairs if len(before.ends) == 1} == {True}:
            self._take_unique(lambda trace: [(trace.id, trace.figures[0])], only_loops=True)
        self.overlaps += self._remnants()

    @property
    def is_doubtful(self) -> bool:
        """Whether too many tasks seem to be gone, though one just like each seems to be new."""
        marks = {m for trace in self._new.left.values() if trace.is_task for m in _looks(trace)}
        gone = (trace for trace in self._old.left.values() if trace.is_task)
        lookalikes = sum(not marks.isdisjoint(trace.marks or [trace.name]) for trace in gone)
        tasks = sum(trace.is_task for trace in self._old.traces)
        return lookalikes > max(_FEW_LOOKALIKES, _MOST_LOOKALIKES * tasks * self._is_distinctive)

    def _learn(self, nodes: dict[str, str]) -> None:
        there = {node for trace in self._new.traces for node in trace.ends}
        for old, new in nodes.items():
            if old not in self.nodes and new in there and new not in self._taken:
                self.nodes[old] = new
                self._taken.add(new)
        self._grow(_ALIKE)

    def _borne_out(
        self, nodes: dict[str, str], facts: Callable[[Trace], Iterable[object]]
    ) -> list[Trace]:
        """The old traces that are left, once for each fact that would agree with these nodes."""
        nodes = nodes | self.nodes
        there = {(trace.ends, fact) for trace in self._new.left.values() for fact in facts(trace)}
        return [
            trace
            for trace in self._old.left.values()
            for fact in facts(trace)
            if (frozenset(map(nodes.get, trace.ends)), fact) in there
        ]

    def _grow(self, stages: Sequence[_Stage]) -> None:
        """A later stage is less sure, and so is tried only when the earlier find no more."""
        while any(self._accept(list(filter(holds, self._pairs(most)))) for most, holds in stages):
            pass

    def _pairs(self, most: int) -> Iterator[Pairing]:
        ends = (node for trace in self._old.left.values() for node in trace[2:4])
        for node in filter(self.nodes.__contains__, dict.fromkeys(ends)):
            olds = self._old.chains(node, most, self.nodes.__contains__)
            news = self._new.chains(self.nodes[node], most, self._taken.__contains__)
            for old, new in product(olds, news):
                is_closed = self.nodes.get(old.end) == new.end
                if is_closed or not (old.end in self.nodes or new.end in self._taken):
                    yield Pairing(old, new, is_closed)

    def _accept(self, pairs: list[Pairing]) -> bool:
        """One that leads to an unknown node must be the only one of its rank."""
        ranked = [(pair.rank, pair.members, pair) for pair in pairs]
        rivals = defaultdict(set)
        for rank, members, _ in ranked:
            for member in members:
                rivals[member, rank].add(members)
        ranked.sort(key=lambda one: (one[0], _has_one_id(one[2])), reverse=True)
        count, barred = len(self.overlaps), set[int]()
        for rank, members, pair in ranked:
            if not barred.isdisjoint(members):
                continue
            is_free = pair.old.end not in self.nodes and pair.new.end not in self._taken
            if pair.is_closed or (is_free and all(len(rivals[m, rank]) == 1 for m in members)):
                self._take(pair)
            barred |= members
        return len(self.overlaps) > count

    def _take(self, pair: Pairing) -> None:
        self.overlaps += (one for one in pair.overlaps() if one.counts)
        for side, chain in (self._old, pair.old), (self._new, pair.new):
            for at, _ in chain.steps:
                del side.left[at]
        self.nodes[pair.old.end] = pair.new.end
        self._taken.add(pair.new.end)

    def _take_unique(
        self, keys: Callable[[Trace], Iterable[object]], only_loops: bool = False
    ) -> None:
        """Those that a key tells from all others, wherever they are."""
        olds, news = (by_key(side.traces, keys) for side in (self._old, self._new))
        for key, (old, *others) in olds.items():
            trace, (new, *rivals) = self._old.traces[old], news.get(key, [-1])
            is_left = old in self._old.left and new in self._new.left
            if is_left and not (others or rivals or (only_loops and trace.start != trace.end)):
                self.overlaps.append(Overlap(old, new, trace.end == self._new.traces[new].start))
                del self._old.left[old], self._new.left[new]

    def _remnants(self) -> list[Overlap]:
        """What is left at its ends of a named street, such as one whose middle was closed."""
        found: list[Overlap] = []
        for at, trace in list(self._old.left.items()):
            for node in (node for node in trace[2:4] if node in self.nodes and trace.name):
                old = TraceChain(((at, node == trace.start),), (trace,), "")
                news = self._new.chains(self.nodes[node], 1, self._taken.__contains__)
                pairs = [Pairing(old, new, False) for new in news if new.end not in self._taken]
                pairs = [pair for pair in pairs if _is_remnant(pair)]
                if len(pairs) == 1:
                    (one,) = pairs[0].overlaps()
                    found.append(one._replace(position=float(node != trace.start)))
                    del self._new.left[one.new]
                    self._old.left.pop(at, None)
        return found

    def _has_changed(self, pair: Pairing) -> bool:
        """Between the same places it has other figures, or a new name, and is not elsewhere."""
        if not (pair.is_closed and (pair.has_one_name or pair.agreement or _has_one_id(pair))):
            return False
        trace = pair.old.traces[0]
        facts = set(trace.marks if pair.has_one_name else _looks(trace))
        return not any(
            other.is_task == trace.is_task and facts.intersection(_looks(other))
            for other in self._new.left.values()
            if other.name == trace.name and other.ends != pair.new.traces[0].ends
        )


def _is_alike(pair: Pairing) -> bool:
    agrees = pair.is_closed if pair.agreement is None else pair.agreement > 0
    return pair.has_one_name and agrees and pair.is_legal


_ALIKE: list[_Stage] = [(1, _is_alike), (_LONGEST_CHAIN, _is_alike)]


def _is_remnant(pair: Pairing) -> bool:
    is_served = pair.old.traces[0].is_task and pair.new.traces[0].is_task
    return is_served and pair.has_one_name and pair.is_legal


def _has_one_id(pair: Pairing) -> bool:
    return pair.old.traces[0].id == pair.new.traces[0].id


def _marks(trace: Trace) -> Sequence[object]:
    return trace.marks


def _looks(trace: Trace) -> list[object]:
    return [trace.name, *trace.marks]
