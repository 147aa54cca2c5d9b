"""The table of turns: what each costs, or that it is banned."""

from collections.abc import Sequence

from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.model.town.streets import Link, Node
from deap_mcgrp.model.town.turns import ALLOWED, AS_U_TURN, BANNED, Turn, TurnCost

SEPARATOR = " > "  # between the ids in the column of streets
TURNS = Schema(
    "turns",
    required={
        "from": ("from_node",),
        "via": ("via_node", "at"),
        "to": ("to_node",),
        "cost": ("penalty",),
    },
    optional={"streets": (), "note": (), "time": ()},
    numeric=("cost", "time"),
    most_rows=1_000_000,
)
_WORDS: dict[str, TurnCost] = {
    **dict.fromkeys((BANNED, "ban", "forbidden", "prohibited", "inf", "infinity"), BANNED),
    ALLOWED: ALLOWED,
    **dict.fromkeys((AS_U_TURN, "u turn", "uturn", "u"), AS_U_TURN),
}


def read_turns(sheet: Sheet, names: NodeNames, links: Sequence[Link]) -> dict[int, Turn]:
    """By row. One that is listed again is left out."""
    by_id = {link.id: link for link in links}
    joined = {pair for link in links for pair in (link[1:3], link[2:0:-1])}
    columns = [sheet.texts(name) for name in ("from", "via", "to", "streets")]
    costs = sheet.numbers_or_words("cost", _WORDS)
    turns: dict[tuple[object, ...], tuple[int, Turn]] = {}
    for row, (*words, listed) in enumerate(zip(*columns, strict=True)):
        nodes = []
        for word in words:
            if (node := names.find(word)) is None:
                raise sheet.error(row, names.unknown(word))
            nodes.append(node)
        streets = tuple(name.strip() for name in listed.split(SEPARATOR.strip()) if listed)
        try:
            path = _along(nodes, streets, by_id) if streets else _between(nodes, joined)
        except ValueError as error:
            raise sheet.error(row, error) from None
        turn = Turn(path, costs[row], streets)
        if turns.setdefault((path, streets), (row, turn))[1] != turn:
            raise sheet.error(row, "this turn is listed before, with another cost")
    return dict(turns.values())


def _between(nodes: list[Node], joined: set[tuple[Node, Node]]) -> tuple[Node, ...]:
    for pair in (nodes[0], nodes[1]), (nodes[1], nodes[2]):
        if pair not in joined:
            raise ValueError(f"no street joins the nodes {pair[0]} and {pair[1]}")
    return tuple(nodes)


def _along(nodes: list[Node], streets: tuple[str, ...], links: dict[str, Link]) -> tuple[Node, ...]:
    path = nodes[:1]
    for name in streets:
        if name not in links:
            raise ValueError(f"no street has the id {name!r}")
        if path[-1] not in (ends := links[name][1:3]):
            raise ValueError(f"street {name} does not go on from node {path[-1]}")
        path.append(ends[ends[0] == path[-1]])
    if len(path) < 3 or nodes[1] not in path[1:-1] or path[-1] != nodes[2]:
        raise ValueError(f"these streets do not lead from {nodes[0]} via {nodes[1]} to {nodes[2]}")
    return tuple(path)
