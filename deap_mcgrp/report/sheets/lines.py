"""Lines on paper. A spot is x + yj in dots, which are tenths of a millimetre, with y down."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Spots: TypeAlias = NDArray[np.complex128]

_SHARPEST_MITRE = -0.5  # a cosine
_KINK = 10  # dots to either side, within which a bend does not count
_ARROW = np.array([13, -10 + 10j, -5, -10 - 10j])


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, spots: Iterable[complex]) -> Self:
        xs, ys = zip(*((spot.real, spot.imag) for spot in spots), strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.left, self.top), complex(self.right, self.bottom)

    @property
    def size(self) -> complex:
        return complex(self.right - self.left, self.bottom - self.top)


class Line:
    """One that can be walked along."""

    def __init__(self, spots: Sequence[complex] | Spots) -> None:
        self.spots = np.asarray(spots, dtype=np.complex128)
        self._reaches = np.zeros(len(self.spots))
        np.abs(self.spots[1:] - self.spots[:-1]).cumsum(out=self._reaches[1:])
        self.length = float(self._reaches[-1])

    def at(self, reaches: NDArray[np.float64]) -> Spots:
        return np.interp(reaches, self._reaches, self.spots)

    @property
    def middle(self) -> complex:
        return complex(np.interp(self.length / 2, self._reaches, self.spots))

    def direction(self, reaches: NDArray[np.float64]) -> Spots:
        chords = self.at(reaches + _KINK) - self.at(reaches - _KINK)
        return np.asarray(np.exp(1j * np.angle(chords)))

    def spaced(self, gap: float) -> NDArray[np.float64]:
        """Reaches about so far apart, and half as far from its ends. There is at least one."""
        count = max(1, round(self.length / gap))
        return (np.arange(count) + 0.5) * self.length / count

    def arrows(self, gap: float) -> list[Spots]:
        reaches = self.spaced(gap)
        reaches += 0.25 * reaches[0]  # or those of two directions would meet head on
        return list(self.at(reaches)[:, None] + self.direction(reaches)[:, None] * _ARROW)


def in_lanes(lines: Sequence[Sequence[complex]], shifts: Sequence[float]) -> list[list[complex]]:
    """Lines that follow each other, each moved to its right by its shift, and joined again."""
    pieces = [
        (at, start, end, 1j * shift * (end - start) / abs(end - start))
        for at, (line, shift) in enumerate(zip(lines, shifts, strict=True))
        for start, end in pairwise(line)
        if start != end
    ]
    lanes: list[list[complex]] = [[] for _ in lines]
    for at, start, _, shift in pieces[:1]:
        lanes[at].append(start + shift)
    for (at, _, corner, shift), (later, *_, other) in pairwise([*pieces, *pieces[-1:]]):
        cosine = (shift / other).real / abs(shift / other)
        if cosine > _SHARPEST_MITRE:
            lanes[at].append(corner + (shift + other) / (1 + cosine))
        else:
            lanes[at] += corner + shift, corner + other
        if later != at:
            lanes[later].append(lanes[at][-1])
    return [lane or list(line) for lane, line in zip(lanes, lines, strict=True)]


def path(kind: str, lines: Iterable[Sequence[complex] | Spots], end: str = "") -> str:
    """In SVG. An `end` of z closes each line."""
    own = [np.asarray(line, dtype=np.complex128) for line in lines]
    if not own:
        return ""
    form = "".join(f"M%d %d{' %d %d' * (len(line) - 1)}{end}" for line in own)
    numbers = np.concatenate(own).view(np.float64).round().astype(np.int64)
    return f'<path class="{kind}" d="{form % tuple(numbers.tolist())}"/>'
