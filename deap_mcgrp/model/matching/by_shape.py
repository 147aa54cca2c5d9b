"""Finds streets and points again by their coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_mcgrp.model.matching.outline import Outline
from deap_mcgrp.model.matching.overlap import Overlap
from deap_mcgrp.model.town.geometry import METRES_A_DEGREE, length, near_longitude
from deap_mcgrp.model.town.streets import Place

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

_REACH_METRES = 10  # how far a street may have been redrawn
_REACH_ON_A_PLANE = 0.1  # of the median street, since the unit is not known
_CLOSE = 0.1  # of the reach. So near, it is the same street under any name and in any direction
_POINT_REACHES = 20  # how far a point may have moved, if its id and name are the same
_NAMED_POINT_REACHES = 500  # and if it has a name. `convert` moves one so far from a closed street
_PARALLEL = math.cos(math.radians(35))
_NEIGHBOURS = 16
_MOST_PIECES = 500_000


class Plane:
    """Places in metres, near these outlines, and the distance within which they are alike."""

    def __init__(self, outlines: Sequence[Outline], is_geographic: bool) -> None:
        self._origin = outlines[0].line[0] if is_geographic and outlines else None
        self.reach: float = _REACH_METRES
        if not is_geographic:
            lengths = [length(one.line, False) for one in outlines if len(one.line) > 1]
            self.reach = _REACH_ON_A_PLANE * float(np.median(lengths or [1]))

    def points(self, places: Iterable[Place]) -> Floats:
        points = np.array(list(places), dtype=np.float64).reshape(-1, 2)
        if self._origin:
            points[:, 0] = near_longitude(points[:, 0], self._origin[0])
            points *= METRES_A_DEGREE * np.array([math.cos(math.radians(self._origin[1])), 1])
        return points

    def distance(self, one: Place, other: Place) -> float:
        return 0 if one == other else math.dist(*self.points([one, other]))


def overlaps(old: Sequence[Outline], new: Sequence[Outline], is_geographic: bool) -> list[Overlap]:
    plane = Plane(old, is_geographic)
    same = _one_to_one(_identical_lines(old, new))
    points = _one_to_one(_near_points(old, new, plane))
    return [*same, *points, *(one for one in _alongside(old, new, plane, same) if one.counts)]


_Ranked: TypeAlias = tuple[tuple[float, ...], Overlap]


def _one_to_one(candidates: Iterable[_Ranked]) -> list[Overlap]:
    found, olds, news = [], set(), set()
    for _, one in sorted(candidates):
        if one.old not in olds and one.new not in news:
            found.append(one)
            olds.add(one.old)
            news.add(one.new)
    return found


def _identical_lines(old: Sequence[Outline], new: Sequence[Outline]) -> Iterator[_Ranked]:
    """The two kerbs of a street have one line, and differ only in direction."""
    alike: dict[tuple[Place, ...], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, outlines in enumerate((old, new)):
        for at, line in enumerate(one.line for one in outlines):
            if len(line) > 1:
                alike[min(line, line[::-1])][side].append(at)
    for before, now in chain.from_iterable(product(*sides) for sides in alike.values()):
        one, other = old[before], new[now]
        is_reversed = one.line != other.line
        is_opposed = is_reversed and one.is_directed and other.is_directed
        rank = is_opposed, one.name != other.name, one.id != other.id, is_reversed
        yield rank, Overlap(before, now, is_reversed)


def _near_points(old: Sequence[Outline], new: Sequence[Outline], plane: Plane) -> Iterator[_Ranked]:
    from scipy.spatial import KDTree

    olds, news = ([at for at, one in enumerate(own) if len(one.line) == 1] for own in (old, new))
    if not (olds and news):
        return
    here, there = (
        plane.points(old[at].line[0] for at in olds),
        plane.points(new[at].line[0] for at in news),
    )
    namesakes = {new[now][:2]: [at] for at, now in enumerate(news)}
    tree = KDTree(there)
    for at, place in enumerate(here):
        one, near = old[olds[at]], tree.query_ball_point(place, plane.reach)
        for candidate in {*near, *namesakes.get(one[:2], ())}:
            other, gap = new[news[candidate]], math.dist(place, there[candidate]) / plane.reach
            is_renamed = one.name != other.name
            most = _NAMED_POINT_REACHES if one.name else _POINT_REACHES
            if gap <= (_CLOSE if is_renamed else most):
                unlike = (
                    one.faces_away(other),
                    is_renamed,
                    one.demand != other.demand,
                    one.id != other.id,
                )
                rank = gap > _POINT_REACHES, is_renamed and bool(one.name), gap, *unlike
                yield rank, Overlap(olds[at], news[candidate])


class _Pieces:
    """Lines chopped into short, straight pieces."""

    def __init__(self, outlines: Sequence[Outline], plane: Plane) -> None:
        from scipy.spatial import KDTree

        corners = plane.points(chain.from_iterable(one.line for one in outlines))
        owners = np.repeat(np.arange(len(outlines)), [len(one.line) for one in outlines])
        steps = np.diff(corners, axis=0)
        sizes = np.hypot(*steps.T) * (owners[1:] == owners[:-1])
        counts = np.ceil(sizes / max(plane.reach / 3, sizes.sum() / _MOST_PIECES)).astype(np.intp)
        segments = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(segments)) - (counts.cumsum() - counts)[segments] + 0.5) / counts[
            segments
        ]
        self.owners: Indices = owners[segments]
        self.middles: Floats = corners[segments] + shares[:, None] * steps[segments]
        self.headings: Floats = steps[segments] / sizes[segments, None]
        self.sizes: Floats = sizes[segments] / counts[segments]
        self.totals = np.bincount(self.owners, self.sizes, len(outlines))
        before = (self.totals.cumsum() - self.totals)[self.owners]
        self.positions = (self.sizes.cumsum() - self.sizes / 2 - before) / self.totals[self.owners]
        self.names = np.array([one.name for one in outlines], dtype=object)
        self.is_directed = np.array([one.is_directed for one in outlines])
        self._tree = KDTree(self.middles)

    def near(self, places: Floats, headings: Floats) -> tuple[Indices, Floats, Floats]:
        """Each place's nearest pieces, the gaps to those that run its way, and the cosines."""
        count = min(_NEIGHBOURS, len(self.middles))
        pieces = np.reshape(self._tree.query(places, count)[1], (-1, count))
        away, own = places[:, None] - self.middles[pieces], self.headings[pieces]
        beyond = np.maximum(np.abs((away * own).sum(axis=2)) - self.sizes[pieces] / 2, 0)
        aside = away[..., 0] * own[..., 1] - away[..., 1] * own[..., 0]
        cosines = (own * headings[:, None]).sum(axis=2)
        return (
            pieces,
            np.where(np.abs(cosines) > _PARALLEL, np.hypot(beyond, aside), np.inf),
            cosines,
        )


def _alongside(
    old: Sequence[Outline], new: Sequence[Outline], plane: Plane, same: list[Overlap]
) -> Iterator[Overlap]:
    """Each piece of the other new lines goes to the old piece that it lies along."""
    left = np.array([len(one.line) > 1 for one in new], dtype=bool)
    left[[one.new for one in same]] = False
    if not (left.any() and any(len(one.line) > 1 for one in old)):
        return
    before, now, close = _Pieces(old, plane), _Pieces(new, plane), _CLOSE * plane.reach
    asked = np.flatnonzero(left[now.owners])
    pieces, gaps, cosines = before.near(now.middles[asked], now.headings[asked])
    olds, news = before.owners[pieces], now.owners[asked, None]
    was_directed, is_directed = before.is_directed[olds], now.is_directed[news]
    is_opposed = (cosines < 0) & was_directed & is_directed
    old_names, new_names = before.names[olds], now.names[news]
    is_renamed = (old_names != new_names) & (old_names != "") & (new_names != "")
    # A line that is still there as it was can only gain its other kerb.
    is_other_kerb = is_directed & (is_opposed | ~was_directed)
    gaps[np.isin(olds, [one.old for one in same]) & ~is_other_kerb] = np.inf
    gaps[gaps > np.where(is_opposed | is_renamed, close, plane.reach)] = np.inf
    misfits = gaps + is_opposed * plane.reach + is_renamed * close
    best = np.arange(len(asked)), misfits.argmin(axis=1)
    pieces, gaps, cosines = pieces[best], gaps[best], cosines[best]
    # A new street beside an old one is not that street, if another lies nearer to it.
    middles, headings = before.middles[pieces], before.headings[pieces]
    feet = middles + headings * ((now.middles[asked] - middles) * headings).sum(axis=1)[:, None]
    rivals, rival_gaps, bearings = now.near(feet, headings)
    is_oncoming = (bearings < 0) & now.is_directed[now.owners[rivals]] & (cosines[:, None] > 0)
    nearest = np.where(is_oncoming, np.inf, rival_gaps).min(axis=1)
    kept = np.isfinite(gaps) & (gaps * _PARALLEL <= nearest + _CLOSE * close)
    asked, pieces, cosines = asked[kept], pieces[kept], cosines[kept]
    pairs, groups = np.unique(
        before.owners[pieces] * len(new) + now.owners[asked], return_inverse=True
    )
    sums = (
        np.bincount(groups, now.sizes[asked] * x) for x in (1, cosines, before.positions[pieces])
    )
    for pair, size, cosine, position in zip(pairs.tolist(), *map(list, sums), strict=True):
        one, other = divmod(pair, len(new))
        shares = min(1.0, size / before.totals[one]), size / now.totals[other], position / size
        yield Overlap(one, other, bool(cosine < 0), *map(float, shares))
