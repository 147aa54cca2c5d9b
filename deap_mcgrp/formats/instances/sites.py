"""The depots, tips and refills that the table of nodes marks, and how other tables name them."""

from collections import defaultdict

from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.town.fleet import ONE_KIND, REFILL, TIP, Facility
from deap_mcgrp.model.town.streets import Node

MARKS = ("depot", TIP, REFILL)


def site_rows(sheet: Sheet) -> list[bool]:
    return [any(flags) for flags in zip(*map(sheet.flags, MARKS), strict=True)]


class Sites:
    def __init__(self, sheet: Sheet | None, nodes: NodeNames) -> None:
        self.nodes = nodes
        self.depots: dict[Node, str] = {}  # with their names
        self.facilities: dict[str, dict[Node, Facility]] = {TIP: {}, REFILL: {}}
        self.notes: dict[Node, str] = {}
        self.depot_rows: dict[Node, int] = {}
        self.facility_rows: dict[Node, list[int]] = defaultdict(list)
        self._labelled: dict[str, set[Node]] = defaultdict(set)
        if sheet:
            self._read(sheet)

    def find(self, given: object) -> Node | None:
        """By its own name, or else by the id or the name of its row."""
        if (node := self.nodes.find_given(given)) is not None:
            return node
        found = self._labelled.get(str(given).strip().casefold(), ())
        return next(iter(found)) if len(found) == 1 else None

    def _read(self, sheet: Sheet) -> None:
        texts = zip(*map(sheet.texts, ("node", "id", "name")), strict=True)
        marks = zip(*map(sheet.flags, MARKS), sheet.numbers("stop_cost"), strict=True)
        idle, notes = [], sheet.remarks("note")
        for row, ((word, key, name), (is_depot, is_tip, is_refill, cost)) in enumerate(
            zip(texts, marks, strict=True)
        ):
            idle += [row] if cost and not (is_tip or is_refill) else []
            if (node := self.nodes.find(word)) is None:
                if is_depot or is_tip or is_refill:
                    raise sheet.error(row, self.nodes.unknown(word))
                continue
            for label in filter(None, (key, name)):
                self._labelled[label.casefold()].add(node)
            if notes[row] and (is_depot or is_tip or is_refill):
                self.notes[node] = notes[row]
            if is_depot:
                self.depots[node] = self.depots.get(node) or name
                self.depot_rows.setdefault(node, row)
            for kind in [TIP] * bool(is_tip) + [REFILL] * bool(is_refill):
                facility = Facility(node, cost or 0, name)
                self.facility_rows[node].append(row)
                if self.facilities[kind].setdefault(node, facility).cost != facility.cost:
                    raise sheet.error(row, f"node {word} was given another stop_cost before")
            if all(self.facilities.values()):
                raise sheet.error(row, ONE_KIND)
        if idle:
            sheet.warn(idle[0], "this stop_cost is NOT USED, since the node is no tip or refill")
