"""The sheets as HTML without a script: a file for each route, and one of all behind a cover."""

from collections.abc import Iterable, Sequence
from html import escape
from string import Template

from deap_mcgrp.formats.text.markup import xml_text
from deap_mcgrp.model.amounts.quantities import SECONDS, base_of, clock, counted
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.doubts import loss_note
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route, trip_loads
from deap_mcgrp.model.town.week import on_day
from deap_mcgrp.report.days import WorkingDay
from deap_mcgrp.report.directions import figures
from deap_mcgrp.report.directions.instructions import Directions, Instruction
from deap_mcgrp.report.page.drawing import Drawing
from deap_mcgrp.report.page.html import asset
from deap_mcgrp.report.sheets.lettering import ems
from deap_mcgrp.report.sheets.maps import Maps
from deap_mcgrp.report.sheets.paging import pages

_COMPUTED = "The map is laid out from the costs, for want of coordinates."
_BOTH_SIDES = "both sides"
_EMS_OF_HEADING = 20  # a longer one is set smaller, or it would push the page over
# In dots.
_OVERVIEW_HEIGHT, _COVER_ROOM, _COVER_ROW = 1700, 2150, 56
_COVER_HEIGHTS = 1000, 1600


def sheets(
    navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]], title: str
) -> list[str]:
    """Each route's, and last the one of all. That has a cover for each day."""
    press, frame = _Press(navigator, routes, title), Template(asset("sheet.html"))
    names = [f"Route {label}" for label in plan.labels]
    printed = [press.route(*one) for one in zip(names, plan.routes, routes, strict=True)]
    bodies = [body for body, _ in printed]
    style, whole = asset("sheet.css"), ""
    for day in sorted({route.day for route in plan.routes}) or [0]:
        own = [at for at, route in enumerate(plan.routes) if route.day == day]
        listed = [(plan.names[at], routes[at], printed[at][1]) for at in own]
        whole += press.cover(plan, day, listed) + "".join(bodies[at] for at in own)
    return [
        frame.substitute(title=_text(name), style=style, pages=body)
        for name, body in zip([*names, title], [*bodies, whole], strict=True)
    ]


class _Press:
    def __init__(self, navigator: Navigator, routes: Sequence[Sequence[Leg]], title: str) -> None:
        self._instance, self._title = navigator.instance, title
        self._directions, drawing = Directions(navigator), Drawing.of(navigator, routes)
        self._maps = Maps(self._instance, self._directions, drawing)
        self._credit = f"{_COMPUTED * drawing.is_computed} {self._instance.credit}".strip()
        self._has_loads = bool(self._instance.demand)
        self._key = Template(asset("sheet-key.html")).substitute(
            travel=self._directions.travel,
            stop=self._instance.stop_kind,
            if_stops="" if self._instance.facilities else "hidden",
            if_clock="" if self._instance.has_times else "hidden",
            if_points="" if any(leg.is_point_task for legs in routes for leg in legs) else "hidden",
        )

    def route(self, name: str, route: Route, legs: Sequence[Leg]) -> tuple[str, dict[str, str]]:
        """Its pages, and its figures by their headings."""
        instructions = self._directions.instructions(route, legs)
        details = list(pages(self._maps.atlas, instructions, 2))
        last, facts = details[-1].number, self._facts(route, legs, instructions)
        listed = "".join(f"<div><dt>{key}<dd>{_text(fact)}</div>" for key, fact in facts.items())
        overview = _figure(self._maps.overview(details, _OVERVIEW_HEIGHT))
        bodies = [(f"<dl>{listed}</dl>{overview}{self._key}", "Overview")]
        for page in details:
            first, final = page.instructions[0].number, page.instructions[-1].number
            body = _figure(self._maps.detail(page, page.number == last))
            if position := page.instructions[0].position.words:
                body += f'<p class="position">{_text(position)}</p>'
            body += self._table(route, page.instructions)
            bodies.append((body, f"Steps {first} to {final}" if final > first else f"Step {first}"))
        vehicle = route.vehicle or ("On foot" if self._instance.guidance.on_foot else "Any vehicle")
        printed = (
            self._page(name, vehicle, f"{part} · Page {number} of {last}", body)
            for number, (body, part) in enumerate(bodies, 1)
        )
        return "".join(printed), {"Vehicle": vehicle, **facts, "Pages": str(last)}

    def cover(
        self, plan: Plan, day: int, listed: Sequence[tuple[str, Sequence[Leg], dict[str, str]]]
    ) -> str:
        """Each of the day's routes has its name, its legs and its figures."""
        instance, driven = self._instance, [route for route in plan.routes if route.day == day]
        names, routes = [name for name, _, _ in listed], [legs for _, legs, _ in listed]
        facts = [own for _, _, own in listed]
        heads = list(dict.fromkeys(head for own in facts for head in own))
        rows = "".join(
            f'<tr><td><i class="colour-{at}"></i>{_text(label)}</td>'
            f"{_cells('td', [*(own.get(head, '') for head in heads), ''])}</tr>"
            for at, (label, own) in enumerate(zip(names, facts, strict=True))
        )
        heads = ["Route", *heads, "Crew"]
        cost = figures.figure(plan.cost_on(day) if day else plan.cost, instance.units.cost)
        tasks = sum(len(route.visits) for route in driven)
        summary = (
            f"{counted(len(routes), 'route')} and {tasks:,} {'task' if tasks == 1 else 'tasks'}."
        )
        summary += f" {self._directions.cost_name} in all: {cost}."
        summary += f" Left out: {loss_note(instance.lost_share)}." * bool(instance.lost_share)
        height = sorted([*_COVER_HEIGHTS, _COVER_ROOM - _COVER_ROW * len(routes)])[1]
        colours = "".join(map(_colour, range(len(routes))))
        body = (
            f"<style>{colours}</style>"
            f"<p>{_text(summary)}</p>"
            f"{_figure(self._maps.districts(routes, names, height))}"
            f'<table class="routes"><thead><tr>{_cells("th", heads)}</tr></thead>'
            f"<tbody>{rows}</tbody></table>"
        )
        return self._page(
            f"All routes{on_day(plan.days, day)}", "For the supervisor", "Cover", body
        )

    def _page(self, name: str, vehicle: str, part: str, body: str) -> str:
        kind = ' class="long"' * (ems(name) + ems(vehicle) * 10 / 16 > _EMS_OF_HEADING)
        return (
            f"<section><header{kind}>"
            f"<h1>{_text(name)}</h1><p>{_text(vehicle)}</p><p>{part}</p></header>"
            f"\n{body}\n<footer><p>{_text(self._title)}</p><p>{_text(self._credit)}</p></footer>"
            "</section>\n"
        )

    def _facts(
        self, route: Route, legs: Sequence[Leg], instructions: Sequence[Instruction]
    ) -> dict[str, str]:
        instance = self._instance
        facts = {self._directions.cost_name: figures.figure(route.cost, instance.units.cost)}
        if day := WorkingDay.of(instance, route, legs):
            facts.pop("Time", None)  # which leaves out waits and the break
            facts["Hours"] = f"{day.moment(day.departure)} to {day.moment(day.home)}"
            facts |= {"Break": day.moment(day.rest.start)} if day.rest else {}
        if metres := sum(one.metres or 0 for one in instructions):
            facts.setdefault("Distance", figures.distance(metres))
        served = [leg for one in instructions for leg in one.legs if leg.task]
        if arcs := [leg.arc for leg in served if leg.arc]:
            metres = sum(self._directions.junctions.metres(arc) or 0 for arc in arcs)
            facts["Streets to serve"] = figures.distance(metres) if metres else str(len(arcs))
        if points := len(served) - len(arcs):
            facts["Points to serve"] = str(points)
        if self._has_loads:
            facts["Fullest load"] = self._load(route, max(trip_loads(instance, route)))
        if route.stops:
            facts[f"{instance.stop_kind.capitalize()} stops"] = str(len(route.stops))
        return facts

    def _table(self, route: Route, instructions: Sequence[Instruction]) -> str:
        base, factor = base_of(unit := self._instance.units.cost)
        progress = "At" if self._instance.has_times else f"{self._directions.cost_name} so far"
        heads = ["Step", "Directions", progress]
        heads += [self._directions.load_name] * self._has_loads
        rows = []
        for one in instructions:
            cost = (
                f"{clock(factor * one.cost)} h"
                if base == SECONDS
                else figures.figure(one.cost, unit)
            )
            after = [one.time or cost, *[self._load(route, one.load)] * self._has_loads]
            rows.append(
                f'<tr class="{one.words.action.lower()}"><td><span>{one.number}</span></td>'
                f"<td>{_words(one)}</td>{_cells('td', after)}</tr>\n"
            )
        head = f"<thead><tr>{_cells('th', heads)}</tr></thead>"
        return f'<table class="steps">{head}<tbody>\n{"".join(rows)}</tbody></table>'

    def _load(self, route: Route, load: Amount) -> str:
        capacity = self._instance.vehicle_named[route.vehicle].capacity
        return figures.load(load, self._instance.units.demand, capacity)


def _words(instruction: Instruction) -> str:
    words, metres = instruction.words, instruction.metres
    before, place, after = map(_text, (words.before, words.place, words.after))
    if after.startswith(f", {_BOTH_SIDES}"):
        after = after.replace(_BOTH_SIDES, f"<strong>{_BOTH_SIDES}</strong>", 1)
    after += "" if metres is None else f", <span>{figures.distance(metres)}</span>"
    after += f". {_text(words.remark)}" * bool(words.remark)
    points = "".join(
        f'<label><input type="checkbox"> <b>{_text(name)}</b>'
        f"{_text(f', {where}') * bool(where)} {_note(note)}</label>"
        if name
        else _note(note)
        for name, where, note in instruction.points
    )
    place = f"<b>{place}</b>" * bool(place)
    return f"<p>{before}{place}{after}</p>{_note(words.note)}{points}"


def _colour(at: int) -> str:
    """Hues a golden angle apart stay unlike, however many there are."""
    hue, lightness = (215 + 137.5 * at) % 360, (42, 48, 30)[at % 3]
    return f".colour-{at} {{ --colour: hsl({hue:g} 75% {lightness}%); }}"


def _note(note: str) -> str:
    return f"<em>Note: {_text(note)}</em>" if note else ""


def _figure(svg: str) -> str:
    return f'<figure tabindex="0">{svg}</figure>'


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{_text(text)}</{tag}>" for text in texts)


def _text(text: str) -> str:
    return escape(xml_text(text))
