"""front.png."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of, clock, counted
from deap_mcgrp.model.plans.front import Point, non_dominated
from deap_mcgrp.report.front_view import SAVING, Axis, FrontView
from deap_mcgrp.report.plots.canvas import add_notes, as_png, draw_front, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis as Ruler
    from matplotlib.figure import Figure

_MOST_NAMED_BARS, _LONGEST_NAME = 40, 12
_MILESTONES = 0.5, 0.9  # of the largest saving


def front_png(view: FrontView, title: str) -> bytes:
    return as_png(front_figure(view, title))


def front_figure(view: FrontView, title: str) -> "Figure":
    """It has a panel for each objective that is shown by colour."""
    shades = range(2, len(view.axes))
    figure, panels = new_figure(title, max(1, len(shades)), quickly=True)
    if len(view.axes) == 1:
        _draw_routes(panels[0], view)
        return figure
    add_notes(figure, view.beyond)
    points = np.array([view.point(plan) for plan in view.useful])
    for panel, shade in zip(panels, shades, strict=False):
        axis = view.axes[shade]
        dots = panel.scatter(points[:, 0], points[:, 1], 22, points[:, shade], zorder=3)
        _label(figure.colorbar(dots, ax=panel).ax.yaxis, axis)
    for panel in panels:
        _draw_plans(panel, view)
    return figure


def _draw_routes(panel: "Axes", view: FrontView) -> None:
    """With one objective there is one plan, and no front to draw."""
    plan, today = view.plans[0], view.today
    named = zip(plan.numbers, plan.labels, plan.routes, strict=True)
    routes = sorted(named, key=lambda one: (one[2].day, one[0]))
    panel.bar(range(len(routes)), [route.cost for *_, route in routes], zorder=2)
    names = [label[:_LONGEST_NAME] for _, label, _ in routes if len(routes) <= _MOST_NAMED_BARS]
    turned = 90 * (sum(map(len, names)) > 50)
    panel.set_xticks(range(len(names)), names, parse_math=False, fontsize=8, rotation=turned)
    compared = f". It {today.compared(plan, view.units.cost)}" if today else ""
    figures = view.figures(plan, ("cost", "routes"))
    panel.set_title(f"One plan: {figures}{compared}", fontsize=8, parse_math=False, wrap=True)
    panel.set_xlabel("Route")
    panel.grid(visible=False, axis="x")
    _label(panel.yaxis, Axis("cost", "Cost of the route", view.units.cost))
    panel.figure.set_layout_engine("constrained")  # type: ignore[union-attr]


def _draw_plans(panel: "Axes", view: FrontView) -> None:
    across, up, *_ = view.axes
    sign = -1 if up.name == SAVING else 1
    points = [(x, y) for x, y, *_ in map(view.point, view.useful)]
    draw_front(panel, non_dominated(points, lambda point: (point[0], sign * point[1])))
    padded = [plan for plan in view.useful if plan.padding]
    if padded and across.name == "cost":
        heights, ends = [view.point(plan)[1] for plan in padded], [plan.cost for plan in padded]
        trimmed = [plan.cost - plan.padding for plan in padded]
        label = "Padding: what the best order within each route would save"
        panel.hlines(heights, trimmed, ends, color="C1", linewidth=1.2, label=label, zorder=1)
    _draw_today(panel, view)
    if up.name == SAVING:
        panel.margins(y=0.1)  # for the milestones
        panel.legend(loc="lower right", fontsize=8)
    elif panel.get_legend_handles_labels()[0]:
        panel.legend(loc="best" if view.today else "upper right", fontsize=8)
    _label(panel.xaxis, across)
    _label(panel.yaxis, up)
    if up.name == SAVING and view.today and view.today.plan.cost:
        _add_shares(panel, view.today.plan.cost)
        _mark_milestones(panel, sorted(points), view.point(view.plans[0])[1])


def _draw_today(panel: "Axes", view: FrontView) -> None:
    if not view.today:
        return
    x, y, *_ = view.point(view.today.plan)
    if view.is_today_far:
        x, y = np.clip(x, *panel.get_xlim()), np.clip(y, *panel.get_ylim())
        panel.autoscale(enable=False)
    label, fill = view.today.label.capitalize(), "white" if view.is_today_far else "C3"
    panel.plot(x, y, "D", color="C3", markerfacecolor=fill, label=label, zorder=4, clip_on=False)


def _add_shares(panel: "Axes", whole: float) -> None:
    """The saving again, as a share of today's cost."""
    from matplotlib.ticker import MaxNLocator

    low, high = (100 * end / whole for end in panel.get_ylim())
    near = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
    shares = [share for share in near if low <= share <= high]
    names = [f"{share:.10g}%" for share in shares]
    right = panel.secondary_yaxis("right")
    right.set_ticks([share * whole / 100 for share in shares], names)
    right.set_ylabel("Share of today's cost")
    panel.figure.subplots_adjust(right=0.88)


def _mark_milestones(panel: "Axes", points: Sequence[Point], most: float) -> None:
    """The fewest changes that bring half of the largest saving, and nearly all of it."""
    firsts = (next((p for p in points if p[1] >= share * most), None) for share in _MILESTONES)
    for changes, saving in {point for point in firsts if point and 0 < point[1] < most}:
        text = f"{counted(int(changes), 'change')}: {saving / most:.0%} of the largest saving"
        is_far_right = changes > 0.55 * points[-1][0]
        panel.annotate(
            text,
            (changes, saving),
            (-12, 14) if is_far_right else (16, -20),
            textcoords="offset points",
            fontsize=9,
            horizontalalignment="right" if is_far_right else "left",
            arrowprops={"arrowstyle": "-", "color": "0.4", "relpos": (is_far_right, 0.5)},
        )


def _label(ruler: "Ruler", axis: Axis) -> None:
    """Ticks fall on round numbers of the unit that is shown."""
    from matplotlib.ticker import MaxNLocator

    base, factor = base_of(axis.unit)
    low, high = (factor * end for end in ruler.get_view_interval())
    shown, size = base, 1
    if base == METRES and high >= 2000:
        shown, size = "km", 1000
    elif base == SECONDS and high - low >= 300:
        shown, size = "h:mm", 60
    elif base == SECONDS and high >= 600:
        shown, size = "min", 60
    ruler.set_label_text(f"{axis.label}, {shown}" if shown else axis.label, parse_math=False)
    if axis.is_count:
        ruler.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    elif size * factor > 1:
        steps = [1, 2, 3, 5, 6, 10] if shown == "h:mm" else [1, 2, 5, 10]
        locator = MaxNLocator(8, integer=shown == "h:mm", steps=steps)
        near = locator.tick_values(low / size, high / size)
        ticks = [at for at in near if max(0, low) <= at * size <= high]
        names = [clock(at * size) if shown == "h:mm" else f"{at:.10g}" for at in ticks]
        ruler.set_ticks([at * size / factor for at in ticks], names)
