"""updates.csv: what an update has changed, and what it could not keep."""

from collections.abc import Iterator
from typing import NamedTuple

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.maps.town_tables import Row
from deap_mcgrp.model.amounts.quantities import first_few

UPDATES = "updates.csv"
NEW, GONE, CUT, JOINED, REDRAWN = "new", "gone", "cut", "joined", "redrawn"
CHANGED = "changed by the map"
OVERRULED = "kept as yours, though the map differs"
DELETED = "left out, as you had deleted it"
LOST = "typed by you, but NOT KEPT"
_KINDS = (NEW, GONE, CUT, JOINED, REDRAWN, CHANGED, OVERRULED, DELETED, LOST)


class Entry(NamedTuple):
    change: str
    id: str
    name: str
    column: str = ""
    before: object = ""
    now: object = ""
    geometry: str = ""


class Log(list[Entry]):
    def add(
        self, change: str, row: Row, column: str = "", before: object = "", now: object = ""
    ) -> None:
        key = row.get("id") or f"node {row.get('node') or row.get('via')}"
        self.append(
            Entry(change, key, row.get("name", ""), column, before, now, row.get("geometry", ""))
        )

    def render(self) -> str:
        entries = sorted(self, key=lambda entry: _KINDS.index(entry.change))
        return render_table(Entry._fields, map(Entry._asdict, entries))

    def summary(self) -> Iterator[str]:
        for kind in _KINDS:
            own = [entry for entry in self if entry.change == kind]
            names = {
                entry.id: f"{entry.name} ({entry.id})" if entry.name else entry.id for entry in own
            }
            columns = ", ".join(filter(None, dict.fromkeys(entry.column for entry in own)))
            if own:
                where = f", in {columns}" * (kind in (CHANGED, OVERRULED, LOST) and bool(columns))
                yield f"{len(names)} {kind}{where}: {first_few(list(names.values()))}"
