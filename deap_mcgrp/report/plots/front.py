"""front.png."""

from collections.abc import Sequence

from deap_mcgrp.model.plan import Plan
from deap_mcgrp.report.plots.canvas import as_png, draw_front, label_objectives, new_figure


def front_png(plans: Sequence[Plan], title: str) -> bytes:
    figure, (axes,) = new_figure(title)
    draw_front(axes, [(plan.cost, plan.balance) for plan in plans])
    if padded := [plan for plan in plans if plan.padding]:
        balances, costs = [plan.balance for plan in padded], [plan.cost for plan in padded]
        trimmed = [plan.cost - plan.padding for plan in padded]
        label = "Padding: what the best order within each route would save"
        axes.hlines(balances, trimmed, costs, color="C1", linewidth=1.2, label=label, zorder=1)
        axes.legend(loc="upper right", fontsize=8)
    label_objectives(axes, plans[0])
    return as_png(figure)
