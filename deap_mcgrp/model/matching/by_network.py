"""Finds streets again without coordinates: by their names and figures, and how they are joined.

Ids and node numbers may both have shifted, so neither is believed until the streets bear it out.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, combinations, islice, pairwise, product
from typing import NamedTuple, TypeAlias

from deap_mcgrp.model.matching.overlap import Overlap

_LONGEST_CHAIN = 8  # streets that one was cut into, or joined from
_MOST_CHAINS = 100  # from one node
_ROUNDING, _ROUNDING_OF_SUMS = 1e-6, 0.01


class Edge(NamedTuple):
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


class _Chain(NamedTuple):
    steps: tuple[tuple[int, bool], ...]  # each edge, and whether it is walked from its start
    edges: tuple[Edge, ...]
    end: str

    @property
    def figures(self) -> list[float]:
        columns = zip(*(edge.figures for edge in self.edges), strict=True)
        return [sum(column) * all(column) for column in columns]

    def spans(self) -> list[tuple[float, float]]:
        columns = zip(*(edge.figures for edge in self.edges), strict=True)
        sizes = next(filter(all, columns), [1] * len(self.edges))
        return list(pairwise(total / sum(sizes) for total in accumulate(sizes, initial=0)))


class _Side:
    """The edges of one network that have no match yet."""

    def __init__(self, edges: Sequence[Edge]) -> None:
        self.edges = edges
        self.left = dict(enumerate(edges))
        self._at: dict[str, list[int]] = defaultdict(list)
        for at, edge in enumerate(edges):
            for node in edge.ends:
                self._at[node].append(at)

    def chains(self, node: str, most: int, is_known: Callable[[str], bool]) -> list[_Chain]:
        """Of like edges, from this node on through nodes that are not known."""

        def onward(chain: _Chain, passed: frozenset[str]) -> Iterator[_Chain]:
            for at in (at for at in self._at.get(chain.end, ()) if at in self.left):
                edge = self.edges[at]
                step = at, edge.start == chain.end
                end = edge.end if step[1] else edge.start
                if end not in passed and _goes_on(chain, edge, step):
                    yield (longer := _Chain((*chain.steps, step), (*chain.edges, edge), end))
                    if len(longer.steps) < most and not is_known(end):
                        yield from onward(longer, passed | {end})

        return list(islice(onward(_Chain((), (), node), frozenset()), _MOST_CHAINS))


def _goes_on(chain: _Chain, edge: Edge, step: tuple[int, bool]) -> bool:
    return all(
        at != step[0]
        and (one.name, one.is_task) == (edge.name, edge.is_task)
        and not (one.is_directed and edge.is_directed and is_forwards != step[1])
        for (at, is_forwards), one in zip(chain.steps, chain.edges, strict=True)
    )


class _Pair(NamedTuple):
    """Two chains from the same place."""

    old: _Chain
    new: _Chain
    is_closed: bool  # whether they are known to end at the same place too

    @property
    def agreement(self) -> int | None:
        """How many figures are the same. None if there are none to compare."""
        is_sum = len(self.old.edges) + len(self.new.edges) > 2
        known = [both for both in zip(self.old.figures, self.new.figures, strict=True) if all(both)]
        slack = _ROUNDING_OF_SUMS if is_sum else _ROUNDING
        return sum(math.isclose(*both, rel_tol=slack) for both in known) if known else None

    @property
    def has_one_name(self) -> bool:
        return self.old.edges[0].name == self.new.edges[0].name

    @property
    def is_legal(self) -> bool:
        """Whether the new streets can be served as the old were."""
        return not any(
            self.new.edges[0].is_directed and old != new
            for (_, old), (_, new) in product(self.old.steps, self.new.steps)
        )

    @property
    def rank(self) -> tuple[int, ...]:
        size = len(self.old.edges) + len(self.new.edges)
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


_Stage: TypeAlias = tuple[int, Callable[[_Pair], bool]]  # the longest chain, and what must hold


class NetworkMatch:
    def __init__(
        self, old: Sequence[Edge], new: Sequence[Edge], is_lasting: Callable[[str], bool]
    ) -> None:
        """An id that `is_lasting` is the town's own, and so never means another street."""
        self._old, self._new = _Side(old), _Side(new)
        self.overlaps: list[Overlap] = []
        self.nodes: dict[str, str] = {}  # the new name of each old node that is known
        self._taken: set[str] = set()
        self._learn(_corners(old, new, lambda edge: edge.marks))
        self._grow([(1, _is_alike), (_LONGEST_CHAIN, _is_alike)])
        self._learn(_crossroads(old, new))
        by_number = {node: node for edge in old for node in edge.ends}
        by_id = _corners(old, new, lambda edge: [edge.id] if edge.id else [])
        self._learn(max(by_number, by_id, key=self._support))
        changed = [(1, self._has_changed), (_LONGEST_CHAIN, self._has_changed)]
        self._grow([(1, _is_alike), (_LONGEST_CHAIN, _is_alike), *changed])
        self._take_unique(lambda edge: [(edge.id, edge.name)] * is_lasting(edge.id))
        # A point may have been moved, and a row may have had no ends.
        self._take_unique(lambda edge: edge.marks[:1] * bool(edge.name), only_loops=True)
        self.overlaps += self._remnants()

    def lookalikes(self) -> int:
        """How many tasks seem to be gone, though one just like each seems to be new."""
        marks = {m for edge in self._new.left.values() if edge.is_task for m in _looks(edge)}
        gone = (edge for edge in self._old.left.values() if edge.is_task)
        return sum(not marks.isdisjoint(edge.marks or [edge.name]) for edge in gone)

    def _learn(self, nodes: dict[str, str]) -> None:
        there = {node for edge in self._new.edges for node in edge.ends}
        for old, new in nodes.items():
            if old not in self.nodes and new in there and new not in self._taken:
                self.nodes[old] = new
                self._taken.add(new)

    def _support(self, nodes: dict[str, str]) -> int:
        """How far the streets that are left would bear out these nodes."""
        nodes = nodes | self.nodes
        facts = {(edge.ends, fact) for edge in self._new.left.values() for fact in _looks(edge)}
        return sum(
            (frozenset(map(nodes.get, edge.ends)), fact) in facts
            for edge in self._old.left.values()
            for fact in _looks(edge)
        )

    def _grow(self, stages: Sequence[_Stage]) -> None:
        """A later stage is less sure, and so is tried only when the earlier find no more."""
        while any(self._accept(list(filter(holds, self._pairs(most)))) for most, holds in stages):
            pass

    def _pairs(self, most: int) -> Iterator[_Pair]:
        ends = (node for edge in self._old.left.values() for node in edge[2:4])
        for node in filter(self.nodes.__contains__, dict.fromkeys(ends)):
            olds = self._old.chains(node, most, self.nodes.__contains__)
            news = self._new.chains(self.nodes[node], most, self._taken.__contains__)
            for old, new in product(olds, news):
                is_closed = self.nodes.get(old.end) == new.end
                if is_closed or not (old.end in self.nodes or new.end in self._taken):
                    yield _Pair(old, new, is_closed)

    def _accept(self, pairs: list[_Pair]) -> bool:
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

    def _take(self, pair: _Pair) -> None:
        self.overlaps += (one for one in pair.overlaps() if one.counts)
        for side, chain in (self._old, pair.old), (self._new, pair.new):
            for at, _ in chain.steps:
                del side.left[at]
        self.nodes[pair.old.end] = pair.new.end
        self._taken.add(pair.new.end)

    def _take_unique(
        self, keys: Callable[[Edge], Iterable[object]], only_loops: bool = False
    ) -> None:
        """Those that a key tells from all others, wherever they are."""
        olds, news = (_by_key(side.edges, keys) for side in (self._old, self._new))
        for key, (old, *others) in olds.items():
            edge, (new, *rivals) = self._old.edges[old], news.get(key, [-1])
            is_left = old in self._old.left and new in self._new.left
            if is_left and not (others or rivals or (only_loops and edge.start != edge.end)):
                self.overlaps.append(Overlap(old, new, edge.end == self._new.edges[new].start))
                del self._old.left[old], self._new.left[new]

    def _remnants(self) -> list[Overlap]:
        """What is left at its ends of a named street, such as one whose middle was closed."""
        found: list[Overlap] = []
        for at, edge in list(self._old.left.items()):
            for node in (node for node in edge[2:4] if node in self.nodes and edge.name):
                old = _Chain(((at, node == edge.start),), (edge,), "")
                news = self._new.chains(self.nodes[node], 1, self._taken.__contains__)
                pairs = [_Pair(old, new, False) for new in news if new.end not in self._taken]
                pairs = [pair for pair in pairs if _is_remnant(pair)]
                if len(pairs) == 1:
                    (one,) = pairs[0].overlaps()
                    found.append(one._replace(position=float(node != edge.start)))
                    del self._new.left[one.new]
                    self._old.left.pop(at, None)
        return found

    def _has_changed(self, pair: _Pair) -> bool:
        """Between the same places, it has other figures or else a name that is new."""
        if not pair.is_closed or pair.has_one_name:
            return pair.is_closed
        name, left = pair.old.edges[0].name, self._new.left.values()
        is_elsewhere = any(edge.name == name and edge.is_task for edge in left)
        return (bool(pair.agreement) or _has_one_id(pair)) and not is_elsewhere


def _is_alike(pair: _Pair) -> bool:
    agrees = pair.is_closed if pair.agreement is None else pair.agreement > 0
    return pair.has_one_name and agrees and pair.is_legal


def _is_remnant(pair: _Pair) -> bool:
    is_served = pair.old.edges[0].is_task and pair.new.edges[0].is_task
    return is_served and pair.has_one_name and pair.is_legal


def _has_one_id(pair: _Pair) -> bool:
    return pair.old.edges[0].id == pair.new.edges[0].id


def _looks(edge: Edge) -> list[object]:
    return [edge.name, *edge.marks]


def _by_key(
    edges: Sequence[Edge], keys: Callable[[Edge], Iterable[object]]
) -> dict[object, list[int]]:
    found = defaultdict(list)
    for at, edge in enumerate(edges):
        for key in keys(edge):
            found[key].append(at)
    return found


def _corners(
    old: Sequence[Edge], new: Sequence[Edge], keys: Callable[[Edge], Iterable[object]]
) -> dict[str, str]:
    """Streets that a key tells from all others give the nodes at which two of them meet."""
    olds, news = (
        {key: {edges[at].ends for at in own} for key, own in _by_key(edges, keys).items()}
        for edges in (old, new)
    )
    unique = {
        (*olds[key], *news[key]) for key in olds if len(olds[key]) == len(news.get(key, ())) == 1
    }
    votes = Counter(pair for before, now in unique for pair in product(before, now))
    sure = sorted(pair for pair, count in votes.items() if count > 1)
    uses = Counter(node for node, _ in sure), Counter(node for _, node in sure)
    return {before: now for before, now in sure if uses[0][before] == uses[1][now] == 1}


def _crossroads(old: Sequence[Edge], new: Sequence[Edge]) -> dict[str, str]:
    """The nodes that are the only ones at which streets of two names meet."""

    def by_names(edges: Sequence[Edge]) -> dict[tuple[str, str], list[str]]:
        nodes = defaultdict(list)
        for node, own in _by_key(edges, lambda edge: edge[2:4]).items():
            for names in combinations(sorted({edges[at].name for at in own} - {""}), 2):
                nodes[names].append(str(node))
        return nodes

    before, now = by_names(old), by_names(new)
    unique = (names for names in before if len(before[names]) == len(now.get(names, ())) == 1)
    return {before[names][0]: now[names][0] for names in unique}
