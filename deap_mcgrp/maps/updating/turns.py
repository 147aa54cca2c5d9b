"""Carries the turns that a planner has typed, changed or deleted over to a fresh conversion."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from deap_mcgrp.formats.instances.turns import SEPARATOR
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.maps.updating import log as changes
from deap_mcgrp.maps.updating.log import Log
from deap_mcgrp.model.town.turns import ALLOWED, AS_U_TURN, BANNED


def street_ids(turn: Row) -> list[str]:
    return [key.strip() for key in turn.get("streets", "").split(SEPARATOR.strip()) if key.strip()]


class TurnMerger:
    """`heirs` has the new rows of each old street, by its id."""

    def __init__(self, old_streets: Sequence[Row], heirs: Mapping[str, Sequence[Row]]) -> None:
        self._heirs, self._between = heirs, defaultdict(list)
        for row in old_streets:
            self._between[frozenset((row["from"], row["to"]))].append(row["id"])

    def merged(
        self, old: Sequence[Row], written: Sequence[Row] | None, fresh: Sequence[Row], log: Log
    ) -> list[Row]:
        rows = {_key(row): row for row in fresh}
        made = {_key(row): row for row in written or ()}
        for key in made.keys() - set(map(_key, old)):
            rows.pop(_key(self._carried(made[key]) or made[key]), None)
        for row in old:
            if written is None:  # then only `convert` names streets, and allows turns
                is_made = row["cost"] in (ALLOWED, AS_U_TURN) and bool(street_ids(row))
            else:
                is_made = all(row[name] == made.get(_key(row), {}).get(name, "") for name in row)
            if is_made:
                continue
            if not (turn := self._carried(row)):
                if written is not None or row["cost"] != BANNED or not street_ids(row):
                    log.add(changes.LOST, row, "turn", " ".join(map(str, row.values())))
                continue
            if written is None and street_ids(row) and _key(turn) not in rows:
                log.add(changes.OVERRULED, turn, "turn", " ".join(map(str, turn.values())))
            rows[_key(turn)] = turn
        return list(rows.values())

    def _carried(self, turn: Row) -> Row | None:
        """Onto what is left of its streets at its node."""
        ids, via = street_ids(turn), turn["via"]
        if len(ids) > 2:
            return (
                turn
                if all([row["id"] for row in self._heirs.get(key, ())] == [key] for key in ids)
                else None
            )
        ends, heirs = {}, []
        for at, end in enumerate(("from", "to")):
            olds = ids[at : at + 1] or self._between[frozenset((turn[end], via))]
            rows = (row for key in olds for row in self._heirs.get(key, ()))
            if not (row := next((row for row in rows if via in (row["from"], row["to"])), None)):
                return None
            ends[end] = row["to"] if row["from"] == via else row["from"]
            heirs.append(row["id"])
        return turn | ends | ({"streets": SEPARATOR.join(heirs)} if ids else {})


def is_possible(turn: Row, streets: Mapping[str, Row]) -> bool:
    """Whether its streets still lead from its first node to its last."""
    node = turn["from"]
    for key in street_ids(turn):
        if key not in streets or node not in (ends := (streets[key]["from"], streets[key]["to"])):
            return False
        node = ends[ends[0] == node]
    return not street_ids(turn) or node == turn["to"]


def _key(turn: Row) -> tuple[str, ...]:
    return turn["from"], turn["via"], turn["to"], *street_ids(turn)
