"""A plan as GeoJSON: a line a route, and a point for the depot and for each task at a node."""

import json
from collections.abc import Sequence
from typing import Any

from deap_mcgrp.model.angles import STRAIGHT
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.itinerary import Leg, trace
from deap_mcgrp.model.plan import Plan
from deap_mcgrp.model.streets import Node


def geojson(instance: Instance, plan: Plan, routes: Sequence[Sequence[Leg]]) -> str:
    def point(node: Node, **properties: object) -> dict[str, Any]:
        return _feature("Point", instance.coordinates[node], node=node, **properties)

    lines, points = [], [point(instance.depot, kind="depot")]
    for number, (route, legs) in enumerate(zip(plan.routes, routes, strict=True), 1):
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
            )
        )
        points += [
            point(leg.start, kind="task", route=number, id=leg.id, name=instance.names.get(leg.id))
            for leg in served
            if not leg.link
        ]
    content = {"type": "FeatureCollection", "features": lines + points}
    credit = {"attribution": instance.credit} if instance.credit else {}
    return json.dumps(content | credit, ensure_ascii=False) + "\n"


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
