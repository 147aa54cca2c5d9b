"""What every plot shares. A bare Figure needs no display, and leaves pyplot's state alone."""

import gc
import io
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from textwrap import wrap
from typing import TYPE_CHECKING

from deap_mcgrp.model.plans.front import Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NOTE_WIDTH = 115  # characters
_SECONDS_A_TURN = 5e-5


@contextmanager
def loading_matplotlib() -> Iterator[None]:
    """Meanwhile, on a thread of its own. A search leaves the interpreter free most of the time."""
    with ThreadPoolExecutor(1) as loader:
        if "matplotlib.figure" not in sys.modules:
            loader.submit(_load)
        yield


def _load() -> None:
    """Fonts and the renderer are only loaded by drawing."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SECONDS_A_TURN)  # or each kernel that returns would wait for 5 ms
    # Modules live until the exit. Searching them for garbage would take a quarter of a second.
    gc.disable()
    try:
        as_png(new_figure("", quickly=True)[0])
    finally:
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(usual)


def new_figure(
    title: str, panels: int = 1, *, quickly: bool = False
) -> tuple["Figure", list["Axes"]]:
    """`quickly` has fixed margins. To fit them to the labels, all must be drawn twice."""
    from matplotlib.figure import Figure

    figure = Figure(
        figsize=(3 + 4 * panels, 4.5),
        dpi=120,
        layout=None if quickly else "constrained",
    )
    if quickly:
        figure.subplots_adjust(
            left=0.91 / figure.get_figwidth(), bottom=0.11, right=0.96, top=0.91, wspace=0.3
        )
    figure.suptitle(title, parse_math=False)
    all_axes = [figure.add_subplot(1, panels, panel + 1) for panel in range(panels)]
    for axes in all_axes:
        axes.grid(alpha=0.3)
        axes.ticklabel_format(useOffset=False)
    return figure, all_axes


def add_notes(figure: "Figure", notes: Sequence[str]) -> None:
    """Below the panels of a figure with fixed margins."""
    if lines := [line for note in notes for line in wrap(note, _NOTE_WIDTH)]:
        figure.subplots_adjust(bottom=figure.subplotpars.bottom + 0.01 + 0.032 * len(lines))
        text = "\n".join(lines)
        figure.text(0.02, 0.012, text, fontsize=8, color="0.3", va="bottom", parse_math=False)


def label_objectives(axes: "Axes", other: str) -> None:
    axes.set(xlabel="Total cost", ylabel=other.capitalize())


def draw_front(axes: "Axes", front: Sequence[Point], label: str | None = None) -> None:
    costs, balances = zip(*front, strict=True)
    (points,) = axes.plot(costs, balances, "o", markersize=3.5, label=label)
    axes.step(costs, balances, where="post", color=points.get_color(), linewidth=1, alpha=0.4)


def as_png(figure: "Figure") -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
