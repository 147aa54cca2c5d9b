"""Plots that compare settings. Each takes its data by the setting's label, and returns a PNG."""

from collections.abc import Mapping, Sequence

import moocore
import numpy as np

from deap_mcgrp.model.plans.front import Point
from deap_mcgrp.report.plots.canvas import as_png, draw_front, label_objectives, new_figure

_LEGEND_POINTS = 7
_MOST_LEVEL_LETTERS = 60  # of all labels on an axis


def overlay(fronts: Mapping[str, Sequence[Point]], title: str, other: str) -> bytes:
    figure, (axes,) = new_figure(title)
    for label, front in fronts.items():
        draw_front(axes, front, label)
    label_objectives(axes, other)
    axes.legend(fontsize=_LEGEND_POINTS, loc="upper right")
    return as_png(figure)


def attainment(fronts: Mapping[str, Sequence[Sequence[Point]]], title: str, other: str) -> bytes:
    figure, (axes,) = new_figure(f"{title}: attainment\nmedian, and dotted the best and the worst")
    for number, (label, runs) in enumerate(fronts.items()):
        owners = np.repeat(np.arange(1, len(runs) + 1), [len(front) for front in runs])
        surfaces = moocore.eaf(np.concatenate(runs), owners, percentiles=[0, 50, 100])
        for level, style in ((50, "-"), (0, ":"), (100, ":")):
            surface = surfaces[surfaces[:, 2] == level]
            costs, balances, _ = surface[surface[:, 0].argsort()].T
            name, marker = (label, ".") if level == 50 else (None, "")
            axes.step(
                costs, balances, f"C{number}{marker}{style}", where="post", label=name, ms=3, lw=1
            )
    label_objectives(axes, other)
    axes.legend(fontsize=_LEGEND_POINTS, loc="upper right")
    return as_png(figure)


def convergence(
    curves: Mapping[str, Sequence[Sequence[tuple[float, float, float]]]], title: str
) -> bytes:
    """A run's curve is (CPU seconds, best cost, hypervolume) at each sample."""
    figure, panels = new_figure(f"{title}: convergence, median over seeds", panels=2)
    for label, runs in curves.items():
        samples = [np.array(curve).T for curve in runs]
        # From when every run has a plan. A run that has ended keeps its last values.
        times = np.unique(np.concatenate([run[0] for run in samples]))
        times = times[times >= max(run[0, 0] for run in samples)]
        states = [run[1:, np.searchsorted(run[0], times, side="right") - 1] for run in samples]
        for axes, values in zip(panels, np.median(states, axis=0), strict=True):
            axes.step(np.maximum(times, 0.001), values, where="post", label=label)
    for axes, name in zip(panels, ("Best cost", "Hypervolume"), strict=True):
        axes.set(xlabel="CPU seconds", ylabel=name, xscale="log")
        axes.tick_params(which="minor", labelbottom=False)
    panels[0].legend(fontsize=_LEGEND_POINTS, loc="upper right")
    return as_png(figure)


def effect(hypervolumes: Mapping[str, Sequence[float]], parameter: str) -> bytes:
    figure, (axes,) = new_figure(f"The effect of {parameter}, over all runs")
    axes.boxplot(list(hypervolumes.values()))
    axes.set_xticks(range(1, len(hypervolumes) + 1), list(hypervolumes))
    if sum(map(len, hypervolumes)) > _MOST_LEVEL_LETTERS:
        axes.tick_params("x", labelrotation=90, labelsize=_LEGEND_POINTS)
    axes.set(xlabel=parameter, ylabel="Hypervolume")
    return as_png(figure)
