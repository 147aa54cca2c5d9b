"""front.png."""

import io
from collections.abc import Sequence

from deap_mcgrp.model.plan import Plan


def front_png(plans: Sequence[Plan], title: str) -> bytes:
    # A bare Figure needs no display, and leaves pyplot's global state alone.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), dpi=120)
    figure.subplots_adjust(left=0.12, right=0.96, bottom=0.12, top=0.92)
    axes = figure.subplots()
    costs, balances = [plan.cost for plan in plans], [plan.balance for plan in plans]
    axes.step(costs, balances, where="post", color="0.75", linewidth=1)
    axes.plot(costs, balances, "o", markersize=4)
    axes.set_title(title, parse_math=False)
    axes.set(xlabel="Total cost", ylabel="Balance (longest route minus shortest)")
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
