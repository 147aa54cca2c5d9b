"""The town that is to be updated. Its folder is only read."""

from pathlib import Path

from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.updating.cells import Town
from deap_mcgrp.maps.updating.edits import is_point, node_edits, street_edits
from deap_mcgrp.maps.updating.record import flags_of, read_record
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS
from deap_mcgrp.model.errors import InputError, warn_at

AGAIN = "give the flags that it was converted with"


class OldTown:
    def __init__(self, folder: Path, has_points: bool) -> None:
        self.folder, self.town, self.record = folder, Town.of_folder(folder), read_record(folder)
        self.written = self.record.town if self.record else None
        self.as_converted = self.written or self.town  # as far as that is known
        self.streets = street_edits(self.town, self.written)
        self.nodes = node_edits(self.town, self.written, has_points)
        towns = self.town, self.as_converted
        self._rows = [row for town in towns for row in (*town.streets.rows, *town.nodes.rows)]

    @property
    def ids(self) -> set[str]:
        """All that it has ever had."""
        retired = self.record.retired if self.record else ()
        return {row["id"] for row in self._rows if row.get("id")}.union(retired)

    @property
    def node_names(self) -> set[str]:
        return {row[end] for row in self._rows for end in ("from", "to", "node") if end in row}

    def check_flags(self, request: Request) -> None:
        if not self.record:
            return
        if any(map(is_point, self.record.town.nodes.rows)) and not request.points:
            raise InputError.at(self.folder, None, f"it has points of --points; {AGAIN}")
        before, now = self.record.flags, flags_of(request)
        if flags := [flag for flag in before | now if before.get(flag) != now.get(flag)]:
            warn_at(self.folder, None, f"it was converted with other flags: {', '.join(flags)}")

    def check_units(self, fresh: Town) -> None:
        """Typed costs would be mixed with others of another kind."""
        before, now = (town.streets.first("cost_unit") for town in (self.as_converted, fresh))
        if {before, now} == {METRES, SECONDS}:
            cause = f"its costs are in {before}, but these would be in {now}"
            raise InputError.at(self.folder, None, f"{cause}; {AGAIN}")
