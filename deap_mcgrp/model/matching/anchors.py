"""The nodes that can be told at once in both networks, from which the others are found."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product

from deap_mcgrp.model.matching.trace import Trace, by_key


def corners(
    old: Sequence[Trace], new: Sequence[Trace], keys: Callable[[Trace], Iterable[object]]
) -> dict[str, str]:
    """Streets that a key tells from all others give the nodes at which two of them meet."""
    olds, news = (
        {key: {traces[at].ends for at in own} for key, own in by_key(traces, keys).items()}
        for traces in (old, new)
    )
    unique = {
        (*olds[key], *news[key]) for key in olds if len(olds[key]) == len(news.get(key, ())) == 1
    }
    votes = Counter(pair for before, now in unique for pair in product(before, now))
    sure = sorted(pair for pair, count in votes.items() if count > 1)
    uses = Counter(node for node, _ in sure), Counter(node for _, node in sure)
    return {before: now for before, now in sure if uses[0][before] == uses[1][now] == 1}


def crossroads(old: Sequence[Trace], new: Sequence[Trace]) -> dict[str, str]:
    """The nodes that are the only ones at which streets of two names meet."""

    def by_names(traces: Sequence[Trace]) -> dict[tuple[str, str], list[str]]:
        nodes = defaultdict(list)
        for node, own in by_key(traces, lambda trace: trace[2:4]).items():
            for names in combinations(sorted({traces[at].name for at in own} - {""}), 2):
                nodes[names].append(str(node))
        return nodes

    before, now = by_names(old), by_names(new)
    unique = (names for names in before if len(before[names]) == len(now.get(names, ())) == 1)
    return {before[names][0]: now[names][0] for names in unique}
