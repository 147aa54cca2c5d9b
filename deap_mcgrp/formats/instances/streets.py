"""A planner's own tables of streets and nodes, as one instance."""

import math
import re
from numbers import Real

from deap_mcgrp.formats.instances import nodes as nodes_csv
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Schema, Sheet, plain_text
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.model import validators as valid
from deap_mcgrp.model.errors import InputError, TaskError, suggestion
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.limits import MOST, check_size
from deap_mcgrp.model.streets import Link, Node, Place, Task, is_on_earth
from deap_mcgrp.model.units import Amount

STREETS = Schema(
    "streets",
    required={"from": (), "to": (), "cost": ()},
    optional={
        "id": (),
        "demand": (),
        "oneway": (),
        "required": (),
        "service_cost": (),
        "name": (),
        "geometry": ("wkt",),
        "credit": (),
        "highway": (),  # convert writes it for the planner's own use
    },
    numeric=("cost", "demand", "service_cost"),
    most_rows=MOST["streets"],
)
_NEGLIGIBLE_DEGREES = 0.001
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")


def street_instance(
    name: str, streets: Sheet, nodes: Sheet | None, depot: object, capacity: object
) -> Instance:
    drop_sums_row(streets)
    if not streets.rows:
        raise streets.error(None, "there are no streets under the header")
    if nodes:
        drop_sums_row(nodes, {*streets.texts("from"), *streets.texts("to")})
    required = [_required_rows(sheet) if sheet else [] for sheet in (streets, nodes)]
    check_size("tasks", tasks := sum(map(sum, required)), streets.source)
    town = _Town(streets)
    town.add_streets(required[0])
    if nodes:
        town.add_nodes(nodes, required[1])
    town.add_shapes()
    if not tasks:
        streets.warn(None, "nothing needs service: no row has a demand or is required")
    return town.instance(name, town.depot(depot), _capacity(streets, capacity))


def _required_rows(sheet: Sheet) -> list[bool]:
    """A row with a demand above 0 is required unless it says otherwise."""
    stated = zip(sheet.flags("required"), sheet.numbers("demand"), strict=True)
    return [bool(demand) if required is None else required for required, demand in stated]


class _Town:
    def __init__(self, streets: Sheet) -> None:
        self._streets = streets
        self._ends = streets.texts("from"), streets.texts("to")
        words = dict.fromkeys(self._ends[0] + self._ends[1])
        check_size("nodes", len(words), streets.source)
        numbered = all(map(_PLAIN_NUMBER.fullmatch, words))
        self._nodes: dict[str, Node] = {word: int(word) if numbered else word for word in words}
        self._links: list[Link] = []
        self._tasks: list[Task] = []
        self._task_rows: list[tuple[Sheet, int]] = []
        self._ids: set[str] = set()
        self._names: dict[str, str] = {}
        self._coordinates: dict[Node, Place] = {}
        self._shapes: dict[str, tuple[Place, ...]] = {}
        self._is_geographic: bool | None = None
        self._marked_depots: set[Node] = set()
        self._warn_of_look_alikes()

    def add_streets(self, required: list[bool]) -> None:
        sheet = self._streets
        ids = [name or f"S{row}" for row, name in enumerate(sheet.texts("id"), 1)]
        columns = zip(ids, *self._ends, sheet.numbers("cost"), sheet.flags("oneway"), strict=True)
        for name, start, end, cost, oneway in columns:
            assert cost is not None
            self._links.append(Link(name, self._nodes[start], self._nodes[end], cost, not oneway))
        self._add_work(sheet, dict(enumerate(self._links)), required)
        seen = set()
        for row in (row for row, is_required in enumerate(required) if is_required):
            if (cells := tuple(sheet.rows[row])) in seen:
                sheet.warn(row, "this row repeats an earlier one, so the street is served twice")
                break
            seen.add(cells)

    def add_nodes(self, sheet: Sheet, required: list[bool]) -> None:
        self._is_geographic = nodes_csv.is_geographic(sheet) or (False if "x" in sheet else None)
        points = {}
        columns = (
            sheet.texts("node"),
            sheet.texts("id"),
            nodes_csv.places(sheet),
            sheet.flags("depot"),
        )
        for row, (word, name, place, is_depot) in enumerate(zip(*columns, strict=True)):
            if word not in self._nodes:
                if is_depot or required[row]:
                    raise sheet.error(row, self._unknown(word))
                continue
            node = self._nodes[word]
            if place and self._coordinates.setdefault(node, place) != place:
                raise sheet.error(row, f"node {word} was given other coordinates before")
            if required[row]:
                points[row] = Link(name or f"N{word}", node, node, 0, False)
            if is_depot:
                self._marked_depots.add(node)
        self._add_work(sheet, points, required)
        strangers = [row for row, word in enumerate(columns[0]) if word not in self._nodes]
        if strangers and len(self._coordinates) < len(self._nodes):
            sheet.warn(strangers[0], self._unknown(columns[0][strangers[0]]))

    def add_shapes(self) -> None:
        """They also place the nodes that have no coordinates of their own."""
        astray = []
        for row, text in enumerate(self._streets.texts("geometry")):
            if not text:
                continue
            try:
                shape, link = wkt.parse_line(text), self._links[row]
            except ValueError as error:
                raise self._streets.error(row, error) from None
            if self._is_geographic and not all(map(is_on_earth, shape)):
                raise self._streets.error(
                    row, "the nodes are in lat and lon, but this geometry is not"
                )
            if self._misfit(link, shape[::-1]) < self._misfit(link, shape):
                shape = shape[::-1]
            length = sum(map(math.dist, shape, shape[1:]))
            if self._misfit(link, shape) > max(length, _NEGLIGIBLE_DEGREES):
                astray.append(row)
            self._shapes[link.id] = shape
            self._coordinates.setdefault(link.start, shape[0])
            self._coordinates.setdefault(link.end, shape[-1])
        if astray:
            cause = "this geometry ends far from its nodes; its points must be 'lon lat' or 'x y'"
            self._streets.warn(astray[0], cause)
        if self._is_geographic is None and self._shapes:
            self._is_geographic = all(map(is_on_earth, self._coordinates.values()))

    def depot(self, given: object) -> Node:
        if given is None:
            if len(self._marked_depots) == 1:
                return next(iter(self._marked_depots))
            raise self._streets.error(None, "streets need one depot: name its node with --depot")
        whole = int(given) if isinstance(given, float) and given.is_integer() else given
        word = plain_text(str(whole).strip())
        alike = [known for known in self._nodes if known.casefold() == word.casefold()]
        if word not in self._nodes and len(alike) != 1:
            raise self._streets.error(None, f"the depot's {self._unknown(word)}")
        return self._nodes[word if word in self._nodes else alike[0]]

    def instance(self, name: str, depot: Node, capacity: Amount) -> Instance:
        credit = "; ".join(filter(None, dict.fromkeys(self._streets.texts("credit"))))
        try:
            return Instance(
                name,
                depot,
                capacity,
                None,
                tuple(self._links),
                tuple(self._tasks),
                self._coordinates,
                bool(self._is_geographic),
                self._names,
                self._shapes,
                credit,
            )
        except TaskError as error:
            sheet, row = self._task_rows[error.index]
            raise sheet.error(row, error) from None
        except InputError as error:
            raise self._streets.error(None, error) from None

    def _add_work(self, sheet: Sheet, links: dict[int, Link], required: list[bool]) -> None:
        demands, services = sheet.numbers("demand"), sheet.numbers("service_cost")
        names = sheet.texts("name")
        for row, link in links.items():
            if link.id in self._ids:
                raise sheet.error(
                    row, f"the id {link.id} is used twice; give each row its own in an id column"
                )
            self._ids.add(link.id)
            if names[row]:
                self._names[link.id] = names[row]
            if required[row]:
                self._tasks.append(Task(*link, demands[row] or 0, services[row] or 0))
                self._task_rows.append((sheet, row))

    def _misfit(self, link: Link, shape: tuple[Place, ...]) -> float:
        ends = (link.start, shape[0]), (link.end, shape[-1])
        return sum(math.dist(self._coordinates.get(node, place), place) for node, place in ends)

    def _unknown(self, word: str) -> str:
        hint = suggestion(word, self._nodes) if len(self._nodes) <= MOST["tasks"] else ""
        return f"node {word!r} is on no street{hint}"

    def _warn_of_look_alikes(self) -> None:
        seen: dict[str, str] = {}
        for word in self._nodes:
            key = " ".join(word.casefold().removesuffix(".0").split())
            if seen.setdefault(key, word) != word:
                row = next(ends.index(word) for ends in self._ends if word in ends)
                self._streets.warn(row, f"{word!r} and {seen[key]!r} count as two different nodes")
                return


def _capacity(streets: Sheet, given: object) -> Amount:
    if given is None:
        raise streets.error(None, "streets need a vehicle's capacity: give --capacity")
    word = str(given).strip()
    number = numeral(word)
    if (
        isinstance(given, str)
        and number.is_ambiguous
        and ("," in word or streets.usual_mark == ",")
    ):
        least, most = sorted(filter(None, number))
        raise InputError(f"the capacity {word!r} could mean {least} or {most}")
    value = number.value() if isinstance(given, Real | str) else None
    if value is None or not valid.is_amount(value):
        raise InputError(f"the capacity must be {valid.AMOUNT}, not {given!r}")
    return value
