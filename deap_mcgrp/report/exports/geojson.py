"""A plan as GeoJSON: a line a route, and a point for each depot, stop and task at a node."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from deap_mcgrp.model.audit.itinerary import Leg, trace
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.town.angles import STRAIGHT
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.report.calls import calls, depots


def geojson(navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]]) -> str:
    instance = navigator.instance

    def point(node: Node, **properties: object) -> dict[str, Any]:
        return _feature("Point", instance.coordinates[node], node=node, **properties)

    placed = (node for node in depots(instance) if node in instance.coordinates)
    lines, points = [], [point(node, kind="depot") for node in placed]
    for number, label, route, legs in zip(
        plan.numbers, plan.names, plan.routes, routes, strict=True
    ):
        day = {"day": route.day} if route.day else {}
        line = [place for place, _ in trace(instance, legs)]
        served = [leg for leg in legs if leg.task]
        names = dict.fromkeys(instance.names[leg.id] for leg in served if leg.id in instance.names)
        lines.append(
            _feature(
                "LineString",
                line if len(line) > 1 else line * 2,  # a line needs two positions
                kind="route",
                route=number,
                cost=route.cost,
                load=route.load,
                tasks=[leg.id for leg in served],
                names=list(names),
                turns=[
                    {"node": leg.start, "turn": leg.turn, "into": leg.id}
                    for leg in legs
                    if leg.turn not in ("", STRAIGHT)
                ],
                **({"vehicle": route.vehicle} if route.vehicle else {}),
                spans=list(_spans(instance, legs)),
                **({"route_name": label} if route.number else {}),
                **day,
            )
        )
        points += [
            point(
                leg.start,
                kind="task",
                route=number,
                id=leg.id,
                name=instance.names.get(leg.id),
                **day,
            )
            for leg in served
            if leg.is_point_task
        ]
        points += [
            point(
                node,
                kind=kind,
                route=number,
                stop=at,
                name=name,
                amount=moved,
                load_after=after,
                **day,
            )
            for at, (kind, (node, _, name), moved, after, _) in enumerate(
                calls(navigator, route, legs), 1
            )
        ]
    content = {"type": "FeatureCollection", "features": lines + points}
    credit = {"attribution": instance.credit} if instance.credit else {}
    return json.dumps(content | credit, ensure_ascii=False) + "\n"


def _spans(instance: Instance, legs: Sequence[Leg]) -> Iterator[tuple[int, int]]:
    """Each task's first and last position in the line, by which a changed map finds it again."""
    last = 0
    for leg in legs:
        first, last = last, last + len(trace(instance, [leg])) - 1
        if leg.task:
            yield first, last


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
