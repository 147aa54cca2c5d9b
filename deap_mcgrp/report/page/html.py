"""The report: one HTML page that holds its data, style and script."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template

from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.doubts import GRAVE_LOSS, WHERE_LISTED, loss_note
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.report.front_view import FrontView
from deap_mcgrp.report.page.content import content

# They become one script, in this order. Each uses only those before it, until main.js starts it.
_SCRIPTS = (
    *("dom", "figures", "geometry", "routes"),
    *("front", "chooser", "summary", "table", "timeline", "week"),
    *("camera", "gestures", "painter", "named_lines", "room", "labels", "map", "search"),
    *("draft", "start_table", "editor", "main"),
)


def html_report(
    navigator: Navigator,
    plans: Sequence[Plan],
    shown: int | None,
    rules: Rules,
    today: Today | None,
) -> str:
    """`shown` is the index of the plan that the page opens with: -1 for today's, and None for
    the suggested one."""
    view = FrontView(plans, rules.objectives, navigator.instance, today)
    facts = content(navigator, view, rules) | {"shown": view.suggested if shown is None else shown}
    # Escaped as JSON, so that no name can close the script element.
    data = json.dumps(facts, separators=(",", ":")).replace("<", "\\u003c")
    return Template(asset("report.html")).substitute(
        title=escape(navigator.instance.name),
        credit=escape(navigator.instance.credit),
        loss=_loss(navigator.instance.lost_share),
        style=asset("report.css"),
        data=data,
        script="\n".join(asset(f"{name}.js") for name in _SCRIPTS),
    )


def asset(name: str) -> str:
    return (files("deap_mcgrp.report.page") / "assets" / name).read_text(encoding="utf-8")


def _loss(share: float) -> str:
    kind, text = "grave" if share > GRAVE_LOSS else "", f"{loss_note(share)}. {WHERE_LISTED}."
    return f'<p id="loss" class="{kind}">Left out: {escape(text, False)}</p>' if share else ""
