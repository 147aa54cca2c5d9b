"""Each route in GPX 1.1: waypoints, a route of points with the directions, and the exact track."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from deap_mcgrp.formats.text.markup import xml_text
from deap_mcgrp.model.audit.itinerary import Leg, trace
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.town.angles import STRAIGHT
from deap_mcgrp.model.town.streets import Node, Place
from deap_mcgrp.report.calls import calls, facility_label
from deap_mcgrp.report.directions.instructions import Directions

CREATOR = "deap_mcgrp"


def gpx_files(
    navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]], title: str
) -> list[str]:
    directions = Directions(navigator)
    return [
        _gpx(navigator, directions, route, legs, f"{title}, route {label}")
        for route, legs, label in zip(plan.routes, routes, plan.labels, strict=True)
    ]


def _gpx(
    navigator: Navigator, directions: Directions, route: Route, legs: Sequence[Leg], title: str
) -> str:
    instance, title = navigator.instance, f"{title} ({route.vehicle})" if route.vehicle else title
    root = Element("gpx", version="1.1", creator=CREATOR, xmlns="http://www.topografix.com/GPX/1/1")
    metadata = SubElement(root, "metadata")
    _text(metadata, "name", title)
    _text(metadata, "desc", instance.credit)

    def waypoint(node: Node, name: str, note: str = "") -> None:
        _text(point := _point(root, "wpt", instance.coordinates[node]), "name", name)
        _text(point, "desc", note)

    waypoint(legs[0].start, "Depot")
    stops = calls(navigator, route, legs)
    for leg in legs:
        if leg.facility:
            waypoint(leg.start, facility_label(instance, leg.facility), next(stops).text)
        elif leg.is_point_task:
            waypoint(leg.start, directions.landmarks.point(leg))
    if legs[-1].end != legs[0].start:
        waypoint(legs[-1].end, "End")
    _text(points := SubElement(root, "rte"), "name", title)
    for one in directions.instructions(route, legs):
        point = _point(points, "rtept", instance.coordinates[one.node])
        _text(point, "name", f"{one.number}. {one.sentence}")
        _text(point, "desc", one.text)
    track = SubElement(root, "trk")
    _text(track, "name", title)
    served = dict.fromkeys(instance.names.get(leg.id) for leg in legs if leg.task)
    _text(track, "desc", "; ".join(filter(None, served)))
    segment = SubElement(track, "trkseg")
    for place, turn in trace(instance, legs):
        _text(_point(segment, "trkpt", place), "desc", "" if turn == STRAIGHT else turn)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _point(parent: Element, tag: str, place: Place) -> Element:
    lon, lat = (f"{degrees:.7f}" for degrees in place)
    # The schema has only -180 for that meridian.
    return SubElement(parent, tag, lat=lat, lon="-" * lon.startswith("180.") + lon)


def _text(parent: Element, tag: str, text: str) -> None:
    if text:
        SubElement(parent, tag).text = xml_text(text)
