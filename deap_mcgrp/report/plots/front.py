"""front.png."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, Units, base_of, clock
from deap_mcgrp.model.plans.front import non_dominated
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import describe_balance
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.report.plots.canvas import as_png, draw_front, new_figure

if TYPE_CHECKING:
    from matplotlib.axis import Axis


def front_png(
    plans: Sequence[Plan], title: str, units: Units, is_compact: bool, today: Today | None
) -> bytes:
    figure, (axes,) = new_figure(title, quickly=True)
    points = [(plan.cost, plan.balance) for plan in plans]
    draw_front(axes, non_dominated(points, tuple))
    if is_compact:
        costs, balances = zip(*points, strict=True)
        dots = axes.scatter(costs, balances, 22, [plan.overlap for plan in plans], zorder=3)
        figure.colorbar(dots, label="Overlap")
    if padded := [plan for plan in plans if plan.padding]:
        heights, ends = [plan.balance for plan in padded], [plan.cost for plan in padded]
        trimmed = [plan.cost - plan.padding for plan in padded]
        label = "Padding: what the best order within each route would save"
        axes.hlines(heights, trimmed, ends, color="C1", linewidth=1.2, label=label, zorder=1)
    if today:
        label = today.label.capitalize()
        axes.plot(today.plan.cost, today.plan.balance, "D", color="C3", label=label, zorder=4)
    if padded or today:
        axes.legend(loc="best" if today else "upper right", fontsize=8)
    measure, workload = plans[0].measure, plans[0].balance_of
    _label(axes.xaxis, "Total cost", units.cost)
    _label(axes.yaxis, f"Balance ({describe_balance(measure, workload)})", units.of(workload))
    return as_png(figure)


def _label(axis: "Axis", text: str, unit: str) -> None:
    """Ticks fall on round numbers of the unit that is shown."""
    from matplotlib.ticker import MaxNLocator

    base, factor = base_of(unit)
    low, high = (factor * end for end in axis.get_view_interval())
    shown, size = base, 1
    if base == METRES and high >= 2000:
        shown, size = "km", 1000
    elif base == SECONDS and high - low >= 300:
        shown, size = "h:mm", 60
    elif base == SECONDS and high >= 600:
        shown, size = "min", 60
    axis.set_label_text(f"{text}, {shown}" if shown else text)
    if size * factor > 1:
        locator = MaxNLocator(7, integer=shown == "h:mm", steps=[1, 2, 3, 5, 6, 10])
        near = locator.tick_values(low / size, high / size)
        ticks = [at for at in near if max(0, low) <= at * size <= high]
        names = [clock(at * size) if shown == "h:mm" else f"{at:.10g}" for at in ticks]
        axis.set_ticks([at * size / factor for at in ticks], names)
