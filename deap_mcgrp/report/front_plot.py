"""front.png."""

from collections.abc import Sequence

from deap_mcgrp.model.plan import Plan
from deap_mcgrp.report.canvas import as_png, draw_front, new_figure


def front_png(plans: Sequence[Plan], title: str) -> bytes:
    figure, (axes,) = new_figure(title)
    draw_front(axes, [(plan.cost, plan.balance) for plan in plans])
    return as_png(figure)
