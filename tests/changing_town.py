"""A made-up town before and after roadworks, as a map or a layer, and who serves which place."""

import json
import random
from itertools import pairwise, product
from pathlib import Path

_BLOCK = 0.001  # degrees
DEPOT = "0.002,0.002"


def versions(seed, size=5, is_regular=False, is_named=True):
    """Two lists of ways, each an id, its tags and its places.

    Some ways are closed, which joins those that they met, and some that are new cut others.
    """
    rng = random.Random(seed)
    noise = 0 if is_regular else 0.2

    def near(x, y):
        return tuple(round(_BLOCK * (at + rng.uniform(-noise, noise)), 7) for at in (x, y))

    corners = {at: near(*at) for at in product(range(size), repeat=2)}
    corners[2, 2] = 2 * _BLOCK, 2 * _BLOCK  # the depot
    ways, middles = [], []
    for (x, y), (east, north) in product(corners, [(1, 0), (0, 1)]):
        if (far := (x + east, y + north)) in corners:
            tags = {"highway": "residential"}
            tags |= {"name": f"Row {y}" if east else f"Lane {x}"} if is_named else {}
            tags |= {"oneway": "yes"} if east and y == 1 else {}
            middles.append((x + east / 2, y + north / 2, near(x + east / 2, y + north / 2)))
            ways.append((len(ways) + 1, tags, [corners[x, y], middles[-1][2], corners[far]]))
    closed = rng.sample(range(len(ways)), 2)
    after = [way for at, way in enumerate(ways) if at not in closed]
    for at in rng.sample([at for at in range(len(ways)) if at not in closed], 2):
        x, y, middle = middles[at]
        tags = {"highway": "residential"} | ({"name": f"Close {at}"} if is_named else {})
        end = near(x + 0.3 * (x % 1 == 0), y + 0.3 * (y % 1 == 0))
        after.insert(rng.randrange(len(after)), (1000 + at, tags, [middle, end]))
    return ways, after


def as_map(ways, path):
    """A node's number follows from its place, and so lasts, as in OpenStreetMap."""
    numbers = {
        at: round((at[0] + 0.01) * 1e7) * 10**6 + round((at[1] + 0.01) * 1e7)
        for *_, line in ways
        for at in line
    }
    parts = [
        f'<node id="{n}" lon="{x:.7f}" lat="{y:.7f}"/>' for (x, y), n in sorted(numbers.items())
    ]
    for key, tags, line in sorted(ways):
        parts.append(f'<way id="{key}">')
        parts += [f'<nd ref="{numbers[at]}"/>' for at in line]
        parts += [f'<tag k="{name}" v="{value}"/>' for name, value in tags.items()] + ["</way>"]
    (path := Path(f"{path}.osm")).write_text("\n".join(["<osm>", *parts, "</osm>"]))
    return path


def as_layer(ways, path, has_ids=False):
    features = [
        {
            "type": "Feature",
            "properties": {"oneway": "no"} | tags | ({"id": f"w{key}"} if has_ids else {}),
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for key, tags, line in ways
    ]
    path = Path(f"{path}.geojson")
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def segments(instance, task):
    """Its straight parts. Only those of a one-way task have a direction."""
    line = instance.shapes.get(task.id) or [instance.coordinates[node] for node in task[1:3]]
    return [tuple(sorted(pair)) if task.two_way else pair for pair in pairwise(line)]


def misplaced(before, plan, after, start):
    """The tasks on a route that served none of them, and those without one though a route did."""
    crews = {
        part: number
        for number, route in zip(plan.numbers, plan.routes, strict=True)
        for visit in route.visits
        for part in segments(before, visit.task)
    }
    given = {task: route.number for route in start.routes for task in route.tasks}
    right = {task.id: {crews.get(part) for part in segments(after, task)} for task in after.tasks}
    wrong = [task for task in right if given.get(task) not in right[task]]
    return [task for task in wrong if task in given], [task for task in wrong if task not in given]
