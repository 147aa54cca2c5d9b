"""What a reader is told beside the file. Flags, keywords and TOML keys share these names."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Self

from deap_mcgrp.formats.text.sheet import CODES
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.errors import InputError, suggestion
from deap_mcgrp.model.town.streets import Node

FOR_TABLES = ("depot", "capacity", "nodes", "columns", "turns", "fleet")


class Options(NamedTuple):
    depot: Node | tuple[float, float] | None = None
    capacity: float | str | None = None
    nodes: "Source | None" = None
    encoding: str | None = None
    columns: Mapping[str, str] | str | None = None
    drop_unreachable: bool | None = None
    turns: "Source | None" = None
    fleet: "Source | None" = None
    # These are parameters of a run too. A reader needs them to know which tasks to refuse.
    penalty: float | None = None
    split_heavy: bool | None = None
    days: int | str | Sequence[str] | None = None

    def filled_from(self, defaults: Self | None) -> Self:
        given = {name: value for name, value in self._asdict().items() if value is not None}
        return defaults._replace(**given) if defaults else self


def chosen_columns(given: object, known: Collection[str]) -> dict[str, str]:
    """The user's headings by our names, from a mapping or from text such as "from=A,to=B"."""
    if isinstance(given, str):
        pairs = [pair.partition("=") for pair in given.split(",") if pair.strip()]
        if all(sign for _, sign, _ in pairs):
            given = {name: heading for name, _, heading in pairs}
    if not isinstance(given, Mapping | None):
        raise InputError(f"columns must be like from=A,to=B,cost=C, not {given!r}")
    chosen = {str(name).strip().lower(): str(own).strip() for name, own in (given or {}).items()}
    for name in chosen:
        if name not in (*known, *CODES):
            hint = suggestion(name, known) or f"; ours come first, and are {', '.join(known)}"
            raise InputError(f"columns: we have no column {name!r}{hint}")
    return chosen
